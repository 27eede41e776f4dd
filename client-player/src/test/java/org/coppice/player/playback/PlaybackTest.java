package org.coppice.player.playback;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.Dimension;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.coppice.media.decode.Unit;
import org.coppice.node.feed.Feed;
import org.coppice.node.feed.Tap;
import org.coppice.overlay.time.Nanos;
import org.coppice.player.Blocks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class PlaybackTest implements Screen {
  private final Feed feed = new Feed();
  private final BlockingQueue<Dimension> shown = new LinkedBlockingQueue<>();

  @Override
  public Dimension area() {
    return new Dimension(400, 400);
  }

  @Override
  public void show(BufferedImage picture) {
    shown.add(new Dimension(picture.getWidth(), picture.getHeight()));
  }

  @Test
  void theFirstPictureComesAtOnceHoweverFarOffItsTimeAndFitsTheScreen() throws Exception {
    try (Playback playback = start(Nanos.seconds(3600))) {
      Blocks.ofPattern(20).forEach(block -> feed.publish(block, System.nanoTime()));

      assertThat(shown.take()).isEqualTo(new Dimension(400, 225));
      await(() -> !playback.status().problems().isEmpty());
      assertThat(playback.status().problems())
          .containsExactly("Playing without sound: no sound device.");
      assertThat(shown).isEmpty();
    }
  }

  @Test
  void aPreviewIsShownAsAStillUntilPlaybackTakesTheScreen() throws Exception {
    try (Still still = new Still(new Tap(feed), this, () -> {})) {
      Blocks.ofPattern(8).forEach(block -> feed.publish(block, System.nanoTime()));

      assertThat(shown.take()).isEqualTo(new Dimension(400, 225));
      await(still::isShown);
      still.show(new BufferedImage(2, 2, BufferedImage.TYPE_INT_RGB));
      assertThat(still.isShown()).isFalse();
      assertThat(shown).containsExactly(new Dimension(2, 2));
    }
  }

  @Test
  void aDecoderThatIsBehindJumpsToTheLastKeyframeThatIsDueAndNeverPastLive() throws Exception {
    UnitQueue queue = new UnitQueue();
    for (int frame = 1; frame < 100; frame++) {
      queue.add(new Unit(null, new byte[1], frame % 30 == 0, frame, frame));
    }

    assertThat(queue.skipToKeyframe(29)).isZero();
    assertThat(queue.skipToKeyframe(89)).isEqualTo(59);
    assertThat(queue.take().showNs()).isEqualTo(60);
  }

  @Test
  void framesThatArePassedOverCountAsDroppedExceptWhileCatchingUp() {
    FrameCount count = new FrameCount();
    IntStream.range(0, 20).forEach(count::onArrived);
    IntStream.of(10, 11, 14, 15).forEach(count::onShownInTime);

    assertThat(count.shown()).isEqualTo(4);
    assertThat(count.dropped()).isEqualTo(2);
  }

  private static void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      TimeUnit.MILLISECONDS.sleep(5);
    }
  }

  private Playback start(long deadlineNs) {
    Speaker.Opener none =
        () -> {
          throw new IOException("no sound device");
        };
    return new Playback(new Tap(feed), Long.MIN_VALUE, this, none, deadlineNs, () -> {});
  }
}
