package org.coppice.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.UnaryOperator;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;
import org.junit.jupiter.api.Test;

/** The measures, against faults whose effect is known. */
class WorldTest {
  private static final Place HOME = new Place("CH", 1);
  private static final Address NOWHERE = Address.ipv4(0x0A000001, 1);

  private static World start(long seed, int plannedViewers) {
    World world = new World(new Trial(seed, plannedViewers, line -> {}), new Setup());
    world.startSource(new Profile(HOME, world.streams(8)));
    return world;
  }

  private final World world = start(1, 0);

  private Peer join(UnaryOperator<Profile> change) {
    Peer peer = world.join(change.apply(new Profile(HOME, 0)));
    world.run(2);
    return peer;
  }

  private List<String> violations() {
    world.finish();
    return world.report(new Result()).violations();
  }

  @Test
  void oneSeedGivesOneTraceAndAnotherSeedAnother() {
    assertThat(trace(1)).isEqualTo(trace(1)).isNotEqualTo(trace(2));
  }

  private static long trace(long seed) {
    return troubled(start(seed, 0)).network().trace();
  }

  private static World troubled(World world) {
    world.network().faults().lose(0.05).reorder(0.1);
    List<Peer> viewers = world.joinOver(world.drawViewers(30), 2);
    world.run(2);
    viewers.subList(0, 5).forEach(world::crash);
    world.run(5);
    return world;
  }

  @Test
  void theStandInForKeyAgreementChangesTheBytesAndNoOutcome() {
    World real = troubled(start(1, 0));
    World quick = troubled(start(1, 1000));
    assertThat(quick.network().trace()).isNotEqualTo(real.network().trace());
    assertThat(quick.network().fates()).isEqualTo(real.network().fates());
    assertThat(quick.peers().stream().map(Peer::status).toList())
        .isEqualTo(real.peers().stream().map(Peer::status).toList());
  }

  @Test
  void aNeighboursDelayIsABlocksSpanAndOneHop() {
    join(profile -> profile);
    GroupResult tally = world.tally();
    world.run(5);
    assertThat(violations()).isEmpty();
    assertThat(tally.continuity()).isEqualTo(1);
    assertThat(tally.delaySeconds(0.5)).isBetween(0.100, 0.150);
  }

  @Test
  void blocksThatReachedNobodyAreMissed() {
    Peer viewer = join(profile -> profile);
    GroupResult tally = world.tally();
    world.run(5);
    long cutNs = world.nowNs();
    world.network().faults().block((from, to, datagram) -> true);
    world.run(5);
    world.finish();
    assertThat(tally.continuity()).isCloseTo(0.5, within(0.03));
    assertThat(tally.delaySeconds(0.99)).isInfinite();
    assertThat(viewer.viewing().recoverySeconds(cutNs)).isInfinite();
  }

  @Test
  void aViewerPlaysAgainOnlyAfterItsOutage() {
    Peer viewer = join(profile -> profile);
    long cutNs = world.nowNs();
    world.network().faults().block((from, to, datagram) -> true);
    world.run(4);
    world.network().faults().heal();
    world.run(8);
    assertThat(viewer.viewing().recoverySeconds(cutNs)).isBetween(4.0, 9.0);
  }

  @Test
  void nothingIsDueToAViewerBeforeItPlaysOrAfterItCrashes() {
    GroupResult tally = world.tally();
    world.run(3.5);
    world.crash(join(profile -> profile));
    world.run(3);
    world.finish();
    assertThat(tally.continuity()).isEqualTo(1);
  }

  @Test
  void aNodeThatSendsPastItsLimitIsCaught() {
    Host socket = socketOfAViewer();
    world.every(0.02, () -> socket.send(NOWHERE, new byte[1000]));
    assertThat(violations()).singleElement().asString().startsWith("a node exceeds its upload");
  }

  @Test
  void aNodeThatKeepsForwardingOnAnotherTreeIsCaught() {
    byte[] fragment = new byte[20];
    fragment[0] = Wire.FRAGMENT;
    Host socket = socketOfAViewer();
    world.every(0.1, () -> socket.send(NOWHERE, fragment));
    world.run(2.5);
    assertThat(world.report(new Result()).violations()).isEmpty();
    assertThat(violations()).singleElement().asString().startsWith("a node forwards on a second");
  }

  @Test
  void aViewerThatNeverPlaysIsUnservedFromThreeSecondsOnAndListedThoughItCrashed() {
    world.network().faults().block((from, to, datagram) -> to.index() == 2);
    world.join(new Profile(HOME, 0));
    Peer shutOut = world.join(new Profile(HOME, 0));
    GroupResult tally = world.tally();
    world.run(9);
    world.crash(shutOut);
    world.run(4);
    world.finish();
    // One had 10 s. The other was owed what had its deadline between 4 s and 9 s.
    assertThat(world.served().value()).isCloseTo(10.0 / 15, within(0.02));
    assertThat(tally.continuity()).isEqualTo(1);
    assertThat(world.report(new Result()).tables())
        .filteredOn(table -> table.title().equals("Viewers that fared worst"))
        .map(table -> table.rows().get(0).get(0))
        .containsExactly("2");
  }

  @Test
  void shortBlocksThatReachedNobodyWeighAsMuchAsThoseThatCame() {
    World fast = new World(new Trial(1, 0, line -> {}), new Setup().stream(4_000_000).keyframes());
    fast.startSource(new Profile(HOME, fast.streams(8)));
    fast.join(new Profile(HOME, 0));
    fast.run(7);
    fast.network().faults().block((from, to, datagram) -> true);
    fast.run(4);
    fast.finish();
    assertThat(fast.served().value()).isCloseTo(0.5, within(0.04));
  }

  private Host socketOfAViewer() {
    Host[] socket = new Host[1];
    join(profile -> profile.disguise(host -> socket[0] = host));
    return socket[0];
  }
}
