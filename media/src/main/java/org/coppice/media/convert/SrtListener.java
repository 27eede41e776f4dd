package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_READ;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avformat.avio_open2;
import static org.bytedeco.ffmpeg.global.avformat.avio_read_partial;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;
import org.bytedeco.javacpp.Pointer;
import org.coppice.media.BlockInputStream;
import org.coppice.media.Ffmpeg;
import org.jspecify.annotations.Nullable;

/**
 * Takes SRT calls on one port, also while earlier ones last.
 *
 * <p>In the bundled libsrt, closing any socket closes them all. So a connection that is no longer
 * wanted is read to its end and set aside, and those are freed together when no call is going on.
 */
public final class SrtListener {
  private static final int FREE_WHEN_IDLE = 16;
  private static final int MAX_CONNECTIONS = 64;

  private final String hostAndPort;
  private final Map<String, String> values = new HashMap<>();
  private final List<AVIOContext> spent = new ArrayList<>();
  private int calls;
  private long resets;
  private volatile boolean stopping;

  /**
   * @param hostAndPort a numeric address, with an IPv6 host in brackets
   * @param passphrase empty for none
   */
  public SrtListener(String hostAndPort, String passphrase) throws IOException {
    Ffmpeg.load();
    this.hostAndPort = hostAndPort;
    values.put("mode", "listener");
    if (!passphrase.isEmpty()) {
      values.put("passphrase", passphrase);
    }
  }

  /**
   * Waits for a caller with the right passphrase. Closing the stream waits until the caller has
   * hung up. An interrupt here ends every call; an interrupt in a read ends only that stream.
   */
  public InputStream accept() throws IOException {
    while (true) {
      long resetsBefore = resets();
      AVIOContext context = new AVIOContext((Pointer) null);
      int result;
      try (FfmpegOptions options = new FfmpegOptions(values);
          AVIOInterruptCB interrupt = new AVIOInterruptCB().callback(JavaIo.INTERRUPTED)) {
        String url = "srt://" + hostAndPort;
        result = avio_open2(context, url, AVIO_FLAG_READ, interrupt, options.dictionary);
      }
      if (result >= 0 && admit(context)) {
        return new Call(context);
      }
      if (resets() == resetsBefore) {
        Ffmpeg.check(result, "cannot listen for SRT on " + hostAndPort);
      }
    }
  }

  /** From now on, closing a stream does not wait for its caller. */
  public void stopWaiting() {
    stopping = true;
  }

  private synchronized long resets() {
    return resets;
  }

  private synchronized boolean admit(AVIOContext context) {
    if (calls + spent.size() < MAX_CONNECTIONS) {
      calls++;
      return true;
    }
    spent.add(context);
    freeSpent();
    return false;
  }

  private synchronized void setAside(AVIOContext context) {
    spent.add(context);
    if (--calls == 0 && spent.size() >= FREE_WHEN_IDLE) {
      freeSpent();
    }
  }

  private void freeSpent() {
    resets++;
    spent.forEach(context -> avio_closep(context));
    spent.clear();
  }

  private final class Call extends BlockInputStream {
    private final AVIOContext context;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(4096);

    Call(AVIOContext context) {
      this.context = context;
    }

    @Override
    protected @Nullable ByteBuffer nextBlock() {
      int count = avio_read_partial(context, buffer.clear(), buffer.capacity());
      // SRT reports a caller's orderly goodbye as an error too.
      return count < 0 ? null : buffer.limit(count);
    }

    @Override
    public void close() {
      // Left unread, a live caller would fill libsrt's buffer, and libsrt the log.
      boolean isLive = Thread.interrupted();
      context.eof_reached(0).error(0);
      while (isLive && !stopping) {
        isLive = nextBlock() != null;
      }
      setAside(context);
    }
  }
}
