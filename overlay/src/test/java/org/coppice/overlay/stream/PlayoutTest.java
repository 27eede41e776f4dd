package org.coppice.overlay.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Drops;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Blocks 0 to 7, 100 ms apart. Playback can start at 0 and at 5, and the viewer joins at 2. */
class PlayoutTest {
  private final Timers timers = new Timers(0);
  private final Window window = new Window();
  private final StreamClock clock = new StreamClock(Nanos.SECOND, () -> 0);
  private final List<Digest> digests = new ArrayList<>();
  private final List<byte[][]> coded = new ArrayList<>();
  private final List<Delivery> played = new ArrayList<>();
  private Playout playout;

  @BeforeEach
  void publishAndJoin() {
    Epoch epoch = Golden.epoch(false);
    Privacy privacy = new Privacy(epoch, null);
    Timers source = new Timers(0);
    Publisher publisher =
        new Publisher(
            context(epoch, source),
            new BroadcastConfig(Golden.KEY, epoch.layout(), "", false, false, 100_000),
            privacy,
            (digest, fragments, bytes) -> {
              if (bytes > 0) {
                digests.add(digest);
                coded.add(fragments);
              }
            });
    for (int block = 0; block < 8; block++) {
      if (block == 5) {
        publisher.markStart(new byte[] {1});
      }
      publisher.publish(new byte[Broadcast.PACKET_BYTES], 0, Broadcast.PACKET_BYTES);
      source.setNow(Nanos.millis(100L * (block + 1)));
      source.runDue();
    }
    playout =
        new Playout(
            context(epoch, timers),
            window,
            clock,
            new BlockCounts(0),
            privacy,
            new PublicTap(window, privacy),
            played::add);
    bring(2);
    playout.start();
  }

  @Test
  void aLateJoinerPlaysNothingUntilItHasAllBackToTheStart() {
    bring(0, 3);
    assertThat(played).isEmpty();

    bring(1);
    assertThat(playedBlocks()).containsExactly(0, 1, 2, 3);
  }

  @Test
  void meanwhileItPreviewsWhatFollowsFromTheStart() {
    List<Delivery> previewed = new ArrayList<>();
    playout.setPreviewer(previewed::add);
    bring(3);
    assertThat(previewed).isEmpty();

    bring(0, 4);
    assertThat(previewed).map(Delivery::block).containsExactly(digests.get(0).header().block());
    assertThat(previewed.get(0).preamble()).isNotNull();

    bring(1);
    assertThat(previewed).hasSize(1);
    assertThat(playedBlocks()).containsExactly(0, 1, 2, 3, 4);
  }

  @Test
  void theNextStartEndsTheWaitWithoutAGap() {
    bring(0, 3, 4, 5, 1, 6);

    assertThat(playedBlocks()).containsExactly(5, 6);
    assertThat(played).noneMatch(Delivery::afterGap);
  }

  @Test
  void aBlockThatItWouldNotPlayDoesNotHoldUpTheNextStart() {
    bring(4, 5);

    assertThat(playedBlocks()).containsExactly(5);
  }

  @Test
  void aMissingBlockIsGivenUpAtItsDeadlineAndAnnounced() {
    bring(0, 1, 4);
    assertThat(playedBlocks()).containsExactly(0, 1, 2);

    timers.setNow(playout.dueNs(window.at(digests.get(3).header().block())));
    timers.runDue();
    assertThat(playedBlocks()).containsExactly(0, 1, 2, 4);
    assertThat(played.get(3).afterGap()).isTrue();
  }

  @Test
  void aViewerThatGetsItsPlaceBackRepeatsNothing() {
    bring(0, 1);
    playout.stop();
    bring(3);
    playout.start();
    bring(4, 5);

    assertThat(playedBlocks()).containsExactly(0, 1, 2, 5);
  }

  private void bring(int... blocks) {
    for (int at : blocks) {
      Digest digest = digests.get(at);
      timers.setNow(Math.max(timers.nowNs(), Nanos.millis(digest.header().closedMs())));
      boolean isNewest = window.isAhead(digest.header().block());
      long inputNs = clock.onDigest(digest.header(), isNewest, timers.nowNs());
      Block block = window.describe(digest, inputNs, timers.nowNs());
      List.of(coded.get(at)).forEach(block::add);
      playout.advance();
    }
  }

  private List<Integer> playedBlocks() {
    return played.stream().map(one -> one.block() - digests.get(0).header().block()).toList();
  }

  private static Context context(Epoch epoch, Timers timers) {
    Pacer pacer = new Pacer(8_000_000, (to, datagram) -> {}, timers, new Drops());
    Uplink uplink = new Uplink(8_000_000, pacer, timers);
    return new Context(epoch, null, timers, new Random(1), uplink, new Drops(), Inspector.NONE);
  }
}
