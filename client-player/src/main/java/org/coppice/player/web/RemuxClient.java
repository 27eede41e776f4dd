package org.coppice.player.web;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.coppice.media.BlockInputStream;
import org.coppice.media.convert.Converter;
import org.coppice.media.mp4.Remuxer;
import org.coppice.node.feed.Chunk;
import org.coppice.node.feed.Feed;
import org.coppice.node.feed.Tap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A client that takes the stream as fragmented MP4, on a thread of its own. */
abstract sealed class RemuxClient implements Remuxer.Listener permits Mp4Client, PageClient {
  private static final Logger LOG = LoggerFactory.getLogger(RemuxClient.class);

  /** Returns when the response is over, or the thread is interrupted. */
  abstract void serve(Feed feed);

  /** Whether to read more of the feed. */
  boolean wantsMore() {
    return true;
  }

  final void remux(Feed feed) {
    Remuxer remuxer = new Remuxer(this);
    try (Tap tap = new Tap(feed)) {
      for (Chunk chunk = next(tap); chunk != null; chunk = next(tap)) {
        if (chunk.afterGap()) {
          remuxer.onGap();
        }
        remuxer.push(chunk.content());
      }
    }
    remuxer.end();
  }

  /** Makes H.264 and AAC of the stream first, until it starts again, maybe with other codecs. */
  final void transcode(Feed feed) {
    Remuxer remuxer = new Remuxer(this);
    try (Tap tap = new Tap(feed)) {
      Converter.forBrowsers().convert(new UntilRestart(tap), remuxer::push);
    } catch (IOException failed) {
      LOG.debug("Cannot transcode the stream for a browser", failed);
    }
    remuxer.end();
  }

  private @Nullable Chunk next(Tap tap) {
    return wantsMore() && !Thread.currentThread().isInterrupted() ? tap.take() : null;
  }

  private final class UntilRestart extends BlockInputStream {
    private final Tap tap;
    private boolean hasBegun;
    private boolean isOver;

    UntilRestart(Tap tap) {
      this.tap = tap;
    }

    @Override
    protected @Nullable ByteBuffer nextBlock() {
      Chunk chunk = isOver ? null : next(tap);
      if (chunk == null || (hasBegun && chunk.restarts())) {
        isOver = true;
        return null;
      }
      hasBegun = true;
      return ByteBuffer.wrap(chunk.content());
    }
  }
}
