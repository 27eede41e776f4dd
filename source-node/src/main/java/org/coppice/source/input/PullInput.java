package org.coppice.source.input;

import java.io.IOException;
import org.coppice.media.convert.Converter;
import org.coppice.source.feed.Pace;
import org.coppice.source.feed.Takes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An HTTP, HLS or RTSP address. Once a live one has played, a break is waited out for ever. */
final class PullInput implements Input {
  private static final Logger LOG = LoggerFactory.getLogger(PullInput.class);
  private static final long FIRST_RETRY_MS = 500;
  private static final long LAST_RETRY_MS = 4000;

  private final InputName.Pull name;
  private final boolean loop;
  private final Converter converter;
  private boolean wasLive;
  private volatile Pace pace = Pace.RECORDED;

  PullInput(InputName.Pull name, boolean loop, Converter converter) {
    this.name = name;
    this.loop = loop;
    this.converter = converter;
  }

  @Override
  public Pace pace() {
    return pace;
  }

  @Override
  public void run(Takes takes) throws IOException, InterruptedException {
    long retryMs = FIRST_RETRY_MS;
    while (true) {
      Take take = new Take(takes);
      try {
        pull(take);
        if (!loop) {
          return;
        }
      } catch (IOException failed) {
        if (Thread.currentThread().isInterrupted() || !wasLive) {
          throw Take.explain(name.server(), failed);
        }
        if (take.hasPackets()) {
          LOG.info("{} has stopped ({}); asking again", name.server(), failed.getMessage());
          retryMs = FIRST_RETRY_MS;
        }
        Thread.sleep(retryMs);
        retryMs = Math.min(LAST_RETRY_MS, 2 * retryMs);
      }
    }
  }

  /** Returns only if the stream has come to its proper end. */
  private void pull(Take take) throws IOException {
    try (Converter.Pull connection = converter.pull(name.url())) {
      boolean isLive = !connection.isRecording();
      if (wasLive && !isLive && !loop) {
        return; // A live playlist that has been closed.
      }
      Pace livePace = connection.isSegmented() ? Pace.SEGMENTED : Pace.UNKNOWN;
      pace = isLive ? livePace : Pace.RECORDED;
      try {
        connection.convert(take);
      } finally {
        wasLive |= isLive && take.hasPackets();
      }
      if (!take.hasPackets() || (isLive && !connection.reportsBreaks())) {
        throw new IOException("nothing more comes");
      }
    }
  }
}
