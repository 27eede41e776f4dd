package org.coppice.simulator.stream;

import java.util.function.Consumer;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.World;

/** Ordinary homes with default flags, and the network between them. */
final class HomeAudience {
  private static final long SOURCE_UPLOAD = 20_000_000;
  private static final long UPLOAD = 10_000_000;

  /** The default, less WebRTC's headers. */
  private static final long PAGE_UPLOAD = 9_300_000;

  private static final long THIN_LINE = 3_000_000;
  private static final long THIN_DOWNLINK = 3_000_000;
  private static final double MEAN_STAY_SECONDS = 300;

  private final World world;
  private final double pages;
  private final double thin;

  /**
   * Sets the network's faults.
   *
   * @param pages the share of viewers in a browser
   * @param thin the share with a thin downlink
   */
  HomeAudience(World world, double pages, double thin) {
    this.world = world;
    this.pages = pages;
    this.thin = thin;
    world.network().faults().lose(0.005).loseInBursts(0.005).failPunches(0.3);
  }

  Peer startSource() {
    return world.startSource(world.drawSource().upload(SOURCE_UPLOAD));
  }

  /** A viewer comes, and when it crashes another takes its place. */
  void arrive() {
    arrive(home -> {});
  }

  /** The same, with a last word on each viewer's profile. */
  void arrive(Consumer<Profile> adjust) {
    Profile home = draw();
    adjust.accept(home);
    Peer viewer = world.join(home);
    world.after(
        MEAN_STAY_SECONDS * world.random().nextExponential(),
        () -> {
          world.crash(viewer);
          arrive(adjust);
        });
  }

  private Profile draw() {
    Profile home = new Profile(world.geography().draw(world.random()), 0);
    double line = world.random().nextDouble();
    if (line < 0.85) {
      home.claim(UPLOAD).line(line < 0.7 ? 2 * UPLOAD : THIN_LINE);
    }
    if (pages > 0 && world.random().nextDouble() < pages) {
      home.page().claim(line < 0.85 ? PAGE_UPLOAD : 0);
    }
    if (thin > 0 && world.random().nextDouble() < thin) {
      home.downlink(THIN_DOWNLINK);
    }
    double reach = world.random().nextDouble();
    return home.behind(
        reach < 0.15 ? Nat.NONE : reach < 0.85 ? Nat.PORT_RESTRICTED : Nat.SYMMETRIC);
  }
}
