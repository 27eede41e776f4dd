package org.coppice.player.playback;

import java.awt.Dimension;
import java.awt.image.BufferedImage;
import java.io.IOException;
import org.coppice.media.decode.Decoder;
import org.coppice.media.decode.Frame;
import org.coppice.media.decode.Unit;
import org.coppice.media.decode.UnitReader;
import org.coppice.node.Threads;
import org.coppice.node.feed.Chunk;
import org.coppice.node.feed.Chunks;
import org.jspecify.annotations.Nullable;

/**
 * A screen that shows a late joiner the last keyframe until playback has a picture of its own. That
 * takes until the stream since has been fetched, or until the next keyframe.
 */
public final class Still implements Screen, AutoCloseable {
  private enum State {
    BLANK,
    SHOWN,
    /** Playback has taken the screen over. */
    REPLACED
  }

  private final Chunks previews;
  private final Screen screen;
  private final Thread thread;
  private volatile State state = State.BLANK;
  private boolean isCutShort;

  /**
   * Takes the previews over.
   *
   * @param onShown is called on any thread
   */
  public Still(Chunks previews, Screen screen, Runnable onShown) {
    this.previews = previews;
    this.screen = screen;
    thread = Threads.start("still", () -> run(onShown));
  }

  public boolean isShown() {
    return state == State.SHOWN;
  }

  @Override
  public Dimension area() {
    return screen.area();
  }

  @Override
  public void show(BufferedImage picture) throws InterruptedException {
    synchronized (this) {
      state = State.REPLACED;
    }
    screen.show(picture);
  }

  private void run(Runnable onShown) {
    try (previews;
        UnitReader reader = UnitReader.open(this::nextBlock);
        Decoder decoder = new Decoder(1)) {
      Unit unit = reader.read();
      while (unit != null && !(unit.format().isVideo() && unit.isKeyframe())) {
        unit = reader.read();
      }
      if (unit != null && !isCutShort) {
        decoder.send(unit, false);
        decoder.finish();
        present(decoder.receive(), onShown);
      }
    } catch (IOException unplayable) {
      // Playback meets the same failure, and has a place to show it.
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  /** At their end, the reader gives out what it has of a picture, which may be half. */
  private byte @Nullable [] nextBlock() {
    Chunk chunk = previews.take();
    isCutShort = chunk == null;
    return chunk == null ? null : chunk.content();
  }

  private void present(@Nullable Frame frame, Runnable onShown) throws InterruptedException {
    if (frame != null) {
      Presenter presenter = new Presenter(new WhileBlank(), Long.MIN_VALUE, onShown);
      presenter.add(frame);
      presenter.end();
      presenter.run();
    }
  }

  /** Stops soon, without waiting. */
  @Override
  public void close() {
    previews.close();
    thread.interrupt();
  }

  private final class WhileBlank implements Screen {
    @Override
    public Dimension area() {
      return screen.area();
    }

    @Override
    public void show(BufferedImage picture) throws InterruptedException {
      synchronized (Still.this) {
        if (state == State.BLANK && !Thread.currentThread().isInterrupted()) {
          screen.show(picture);
          state = State.SHOWN;
        }
      }
    }
  }
}
