package org.coppice.source.input;

import java.io.IOException;
import java.io.InputStream;
import org.coppice.media.convert.Converter;
import org.coppice.media.convert.NotMediaException;
import org.coppice.media.ts.TsSink;
import org.coppice.node.text.Failures;
import org.coppice.source.feed.Takes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds one encoder at a time. A newcomer takes over at once, because the old connection of an
 * encoder that has come back often looks alive for many seconds more.
 */
final class CurrentEncoder {
  private static final Logger LOG = LoggerFactory.getLogger(CurrentEncoder.class);

  private final Converter converter;
  private final Takes takes;
  private @Nullable Thread holder;
  private boolean closed;

  CurrentEncoder(Converter converter, Takes takes) {
    this.converter = converter;
    this.takes = takes;
  }

  /** Broadcasts an encoder on the calling thread, until it leaves or that is interrupted. */
  void perform(String who, InputStream stream) {
    TsSink sink;
    synchronized (this) {
      if (closed) {
        return;
      }
      LOG.info(holder == null ? "{} has connected" : "{} has connected, and takes over", who);
      if (holder != null) {
        holder.interrupt();
      }
      holder = Thread.currentThread();
      sink = takes.next();
    }
    String outcome = "The encoder has stopped";
    try {
      converter.convert(stream, sink);
    } catch (NotMediaException unusable) {
      outcome = "What the encoder sent " + unusable.getMessage();
    } catch (IOException failed) {
      outcome = "The encoder is gone (" + Failures.reason(failed) + ")";
    }
    synchronized (this) {
      if (Thread.currentThread().equals(holder) && !closed) {
        holder = null;
        LOG.info("{}; viewers wait until it is back", outcome);
      }
    }
  }

  /** Ends the current take, and admits no other. */
  void close() {
    Thread last;
    synchronized (this) {
      closed = true;
      last = holder;
    }
    if (last != null) {
      interruptAndAwait(last);
    }
  }

  /** Gives a thread a moment to leave native code, even if the caller is being stopped itself. */
  static void interruptAndAwait(Thread thread) {
    thread.interrupt();
    boolean wasInterrupted = Thread.interrupted();
    try {
      thread.join(300);
    } catch (InterruptedException stop) {
      wasInterrupted = true;
    }
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
