package org.coppice.player.window;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.Dimension;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.coppice.node.RunningClock;
import org.coppice.node.feed.Feed;
import org.coppice.overlay.time.Nanos;
import org.coppice.player.Blocks;
import org.coppice.player.playback.Screen;
import org.coppice.player.playback.Speaker;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class DeckTest implements Screen {
  @TempDir Path folder;

  @Override
  public Dimension area() {
    return new Dimension(160, 90);
  }

  @Override
  public void show(BufferedImage picture) {}

  @Test
  void aMoveDuringAPauseShowsAPictureFromTheDiskAndStaysPaused() throws Exception {
    Feed feed = new Feed();
    Semaphore firstPictures = new Semaphore(0);
    Speaker.Opener silent =
        () -> {
          throw new IOException("no sound device");
        };
    Deck.Setup setup =
        new Deck.Setup(this, silent, folder.resolve("new"), firstPictures::release, note -> {});
    try (Deck deck = new Deck(setup, feed, Nanos.SECOND)) {
      deck.togglePause();
      long endNs = RunningClock.nowNs() - Nanos.seconds(60);
      Blocks.ofPattern(45).forEach(block -> feed.publish(block, endNs));
      while (deck.kept() == null || deck.kept().toNs() < endNs) {
        TimeUnit.MILLISECONDS.sleep(5);
      }

      deck.moveTo(endNs - Nanos.SECOND);
      firstPictures.acquire();
      deck.refresh(Nanos.SECOND);

      assertThat(deck.isPaused()).isTrue();
      assertThat(deck.momentNs()).isEqualTo(endNs - Nanos.SECOND);
      deck.togglePause();
      firstPictures.acquire();
      assertThat(deck.liveNs() - deck.momentNs()).isGreaterThan(Nanos.seconds(59));
      deck.goLive();
      assertThat(deck.isLive()).isTrue();
    }
  }
}
