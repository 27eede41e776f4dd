package org.coppice.simulator.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.coppice.simulator.TakesLong;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.world.Control;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** A channel just large enough for a committee, on a thin stream. */
@Execution(ExecutionMode.CONCURRENT)
class CommitteeTest {
  private static final int WATCHING = 70;
  private static final int CROWD = 40;

  private final World world =
      new World(new Trial(1, WATCHING, line -> {}), new Setup().stream(100_000));

  private Profile home() {
    return world.drawViewer().upload(2_000_000);
  }

  private List<Peer> members() {
    return world.watching().stream().filter(it -> it.channelStatus().isOnCommittee()).toList();
  }

  private void gather() {
    world.joinOver(Stream.generate(this::home).limit(WATCHING).toList(), 2);
    world.run(10);
    assertThat(members()).hasSizeBetween(10, 14);
  }

  private void assertThatACrowdIsReferredAndPlays(Peer root) {
    Control before = Control.of(root);
    List<Peer> crowd = world.joinOver(Stream.generate(this::home).limit(CROWD).toList(), 1);
    world.run(Standard.START_SECONDS);
    world.finish();

    assertThat(Control.of(root).since(before).referrals()).isBetween(100L * CROWD, 250L * CROWD);
    assertThat(crowd).allMatch(peer -> peer.viewing().startSeconds() <= Standard.START_SECONDS);
    assertThat(world.report(new Result()).violations()).isEmpty();
  }

  @Test
  void itAnswersACrowdAndReplacesItsDead() {
    Peer source = world.startSource(world.drawSource().upload(5_000_000));
    gather();
    int size = members().size();
    members().subList(0, 3).forEach(world::crash);

    assertThatACrowdIsReferredAndPlays(source);
    assertThat(members()).hasSizeGreaterThanOrEqualTo(size);
  }

  @Test
  @TakesLong
  void aSourceBehindANatSeatsItThroughAMirror() {
    Peer mirror = world.startMirror(world.drawSource().upload(5_000_000));
    world.startSource(world.drawSource().upload(2_000_000).behind(Nat.SYMMETRIC));
    world.run(1);
    gather();

    assertThatACrowdIsReferredAndPlays(mirror);
  }

  @Test
  @TakesLong
  void aCrowdPlaysThoughAThirdOfItLies() {
    Peer source = world.startSource(world.drawSource().upload(5_000_000));
    gather();
    Traitors traitors = new Traitors(world);
    traitors.recruit();
    assertThat(traitors.count()).isGreaterThan(3);

    assertThatACrowdIsReferredAndPlays(source);
  }
}
