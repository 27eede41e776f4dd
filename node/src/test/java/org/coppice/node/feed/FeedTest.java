package org.coppice.node.feed;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.api.Delivery;
import org.junit.jupiter.api.Test;

class FeedTest {
  private final Feed feed = new Feed();

  @Test
  void aLateReaderStartsAtTheLastKeyframeWithItsPreambleAndNoOther() {
    publish("a", "", false);
    publish("B", "<", false);
    publish("c", null, false);
    Tap tap = new Tap(feed);
    publish("D", "<", false);

    assertThat(rest(tap)).isEqualTo("<BcD");
  }

  @Test
  void afterASilenceANewReaderGetsNoOldPicture() {
    publish("A", "<", false);
    feed.forgetKept();
    publish("b", null, true);
    Tap tap = new Tap(feed);
    publish("C", "<", false);

    assertThat(rest(tap)).isEqualTo("<C");
  }

  @Test
  void aLossAddsNothingButANewEpochRepeatsThePreamble() {
    Tap tap = new Tap(feed);
    publish("A", "<", false);
    publish("c", null, true);
    publish("N", "{", true);

    assertThat(rest(tap)).isEqualTo("<Ac{N");
  }

  @Test
  void aStalledReaderSkipsToAKeyframeAndTheOthersLoseNothing() {
    Tap stalled = new Tap(feed);
    Tap prompt = new Tap(feed);
    byte[] block = new byte[Tap.MAX_BYTES / 4];
    for (int i = 0; i < 6; i++) {
      feed.publish(new Delivery(i, block, i == 0 ? new byte[0] : null, false, 0), 0);
      assertThat(prompt.take().bytes()).isSameAs(block);
    }
    publish("K", "<", false);

    assertThat(rest(stalled)).isEqualTo("<K");
    assertThat(stalled.skips()).isOne();
    assertThat(rest(prompt)).isEqualTo("K");
  }

  @Test
  void withKeyframesTooFarApartToKeepANewReaderWaitsForTheNext() {
    publish("A", "<", false);
    feed.publish(new Delivery(0, new byte[Feed.MAX_KEPT_BYTES], null, false, 0), 0);
    publish("b", null, false);
    assertThat(feed.keptBytes()).isZero();

    Tap tap = new Tap(feed);
    publish("c", null, false);
    publish("D", "<", false);

    assertThat(rest(tap)).isEqualTo("<D");
  }

  @Test
  void aChunkKnowsWhenItReachedTheSource() {
    Tap tap = new Tap(feed);
    feed.publish(new Delivery(0, new byte[1], new byte[0], false, 1900), 5000);

    assertThat(tap.take().inputNs()).isEqualTo(3100);
  }

  private void publish(String bytes, String preamble, boolean afterGap) {
    feed.publish(
        new Delivery(
            0, bytes.getBytes(), preamble == null ? null : preamble.getBytes(), afterGap, 0),
        0);
  }

  private String rest(Tap tap) {
    feed.end();
    StringBuilder text = new StringBuilder();
    for (Chunk chunk = tap.take(); chunk != null; chunk = tap.take()) {
      text.append(new String(chunk.content()));
    }
    return text.toString();
  }
}
