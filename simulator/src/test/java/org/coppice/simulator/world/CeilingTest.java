package org.coppice.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Family;
import org.coppice.simulator.net.Nat;
import org.junit.jupiter.api.Test;

class CeilingTest {
  private static final Place HOME = new Place("CH", 1);
  private static final long STREAM = 720_000;

  /** The upload that passes on one stream. */
  private static final long ONE = 1_000_000;

  /** Under a source that can feed one. */
  private static double ceiling(double failedPunches, Profile... viewers) {
    World world = new World(new Trial(1, 0, line -> {}), new Setup().stream(STREAM));
    world.network().faults().failPunches(failedPunches);
    world.startSource(new Profile(HOME, ONE).family(Family.BOTH));
    for (Profile viewer : viewers) {
      world.join(viewer);
    }
    return Ceiling.now(world);
  }

  private static Profile home(long upload, Nat nat) {
    return new Profile(HOME, upload).behind(nat);
  }

  @Test
  void aSymmetricNatTradesOnlyWithNodesThatHaveNone() {
    assertThat(ceiling(0, home(ONE, Nat.SYMMETRIC), home(0, Nat.NONE))).isEqualTo(1);
    assertThat(ceiling(0, home(ONE, Nat.SYMMETRIC), home(ONE, Nat.PORT_RESTRICTED))).isEqualTo(0.5);
  }

  @Test
  void pairsThatCannotPunchOrShareNoFamilyGiveEachOtherNothing() {
    Nat nat = Nat.PORT_RESTRICTED;
    assertThat(ceiling(0, home(ONE, nat), home(0, nat))).isEqualTo(1);
    assertThat(ceiling(1, home(ONE, nat), home(0, nat))).isEqualTo(0.5);
    assertThat(ceiling(0, home(ONE, nat), home(0, nat).family(Family.IPV6))).isEqualTo(0.5);
  }

  @Test
  void theTrueLineCountsBothWays() {
    Profile boaster = home(ONE / 2, Nat.NONE).claim(10 * ONE);
    assertThat(ceiling(0, boaster, home(0, Nat.NONE))).isCloseTo(0.75, within(1e-6));
    assertThat(ceiling(0, home(0, Nat.NONE).downlink(ONE / 4))).isCloseTo(0.25, within(1e-6));
  }
}
