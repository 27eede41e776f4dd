package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.net.Family;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.world.Ceiling;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.World;

/** The honest nodes of a {@code random} run, before they start. */
final class Cast {
  /** The ceiling must hold for a stream this much faster. */
  private static final double HEADROOM = 1.25;

  private static final double LEAST_SCALE = 0.4;
  private static final double SCALE_STEP = 1.05;

  /**
   * A node whose upload is still to be scaled.
   *
   * @param streams its line at a scale of 1; 0 if it forwards nothing
   * @param claim its limit, as a multiple of its line
   */
  private record Part(Profile profile, Family family, double streams, double claim) {}

  private final World world;
  private final Conditions conditions;
  private final RandomGenerator random;
  private final Place home;
  private final List<Part> roots = new ArrayList<>();
  private final List<Part> viewers = new ArrayList<>();

  Cast(World world, Conditions conditions, RandomGenerator random) {
    this.world = world;
    this.conditions = conditions;
    this.random = random;
    this.home = world.geography().draw(random);
    for (int i = 0; i < Math.max(1, conditions.mirrors()); i++) {
      Profile root = housed().family(rootFamily()).role(Role.MIRROR);
      roots.add(new Part(root, rootFamily(), Conditions.logUniform(random, 2, 6), 1));
    }
    for (int i = 0; i < conditions.viewers(); i++) {
      viewers.add(drawViewer());
    }
  }

  /** Those that the link names: the source, or else its mirrors. */
  List<Profile> roots() {
    return roots.stream().map(Part::profile).toList();
  }

  List<Profile> viewers() {
    return viewers.stream().map(Part::profile).toList();
  }

  /** A source that only its mirrors can reach, with the upload to send each all the trees. */
  Profile hiddenSource() {
    long upload = world.streams(4 * conditions.mirrors());
    return housed().family(rootFamily()).upload(upload).behind(Nat.SYMMETRIC);
  }

  /** Somebody in one of the run's places, with an address and no upload. */
  Profile housed() {
    Place place =
        switch (conditions.spread()) {
          case ONE_AS -> home;
          case ONE_COUNTRY ->
              Stream.generate(() -> world.geography().draw(random))
                  .filter(drawn -> drawn.country().equals(home.country()))
                  .findFirst()
                  .orElseThrow();
          case THE_WORLD -> world.geography().draw(random);
        };
    return new Profile(place, 0).at(world.network().plan().newPrefix(place));
  }

  Family rootFamily() {
    return conditions.mix().dualStack() > 0 ? Family.BOTH : Family.IPV4;
  }

  private Part drawViewer() {
    Conditions.Mix mix = conditions.mix();
    Nat nat = pick(mix.open(), Nat.NONE, mix.symmetric(), Nat.SYMMETRIC, Nat.PORT_RESTRICTED);
    Family family = pick(mix.dualStack(), Family.BOTH, mix.ipv6Only(), Family.IPV6, Family.IPV4);
    long downlink = world.streams(Conditions.logUniform(random, 4, 40));
    double streams = random.nextDouble() < mix.idle() ? 0 : Conditions.logUniform(random, 1, 4);
    double claim = random.nextDouble() < mix.overclaiming() ? random.nextDouble(1.5, 4) : 1;
    return new Part(housed().behind(nat).family(family).downlink(downlink), family, streams, claim);
  }

  private <T> T pick(double chance, T first, double nextChance, T second, T rest) {
    double drawn = random.nextDouble();
    return drawn < chance ? first : drawn < chance + nextChance ? second : rest;
  }

  /** Raises all uploads together, until those who stay have a ceiling with a quarter to spare. */
  void provide(List<Profile> stayers) {
    long stripe = conditions.bitsPerSecond() / conditions.layout().neededTrees();
    long rate = world.streams(HEADROOM);
    // The flow does not ask where a giver gets the stream. Viewers with no family in common may
    // each need it from a root.
    long apart =
        viewers.stream()
            .map(Part::family)
            .filter(family -> family != Family.BOTH)
            .distinct()
            .count();
    long leastOfRoot = Ceiling.uploadFor((double) rate * Math.max(1, apart));
    double scale = LEAST_SCALE;
    do {
      for (Part root : roots) {
        root.profile().upload(Math.max(leastOfRoot, world.streams(scale * root.streams())));
      }
      for (Part viewer : viewers) {
        double line = scale * viewer.streams();
        viewer.profile().upload(world.streams(line)).claim(world.streams(line * viewer.claim()));
      }
      scale *= SCALE_STEP;
    } while (!Ceiling.affords(world.network(), stayers, rate, stripe));
  }
}
