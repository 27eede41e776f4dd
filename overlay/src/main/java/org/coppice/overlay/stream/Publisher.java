package org.coppice.overlay.stream;

import java.security.MessageDigest;
import java.util.Arrays;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.coding.ReedSolomon;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timings;
import org.coppice.overlay.wire.Wire;
import org.jspecify.annotations.Nullable;

/** The source's end of the stream: closes blocks by time or size, then codes and signs them. */
public final class Publisher {
  /** A block closes at least this often, if only an empty one. */
  public static final long HEARTBEAT_NS = Timings.HEARTBEAT_NS;

  /** A block has as many whole rows as the stream fills in this time. */
  private static final long FILL_NS = Nanos.millis(60);

  /** One that is not full by then closes anyway. It is just over two frames at 30 a second. */
  private static final long PATIENCE_NS = Nanos.millis(70);

  private static final long IDLE_NS = Nanos.millis(1500);
  private static final long MIN_START_GAP_NS = Nanos.millis(200);

  interface Sink {
    void onBlock(Digest digest, byte[][] fragments, int streamBytes);
  }

  private final Context context;
  private final SigningKey key;
  private final Privacy privacy;
  private final RateEstimate rates;
  private final Sink out;
  private final MessageDigest sha256 = Sha256.newDigest();
  private final Alarm closing;
  private final byte[] pending;

  /** From the node's clock to the calendar. */
  private final long datingMs;

  private int datagramBytes = Wire.MAX_DATAGRAM_BYTES;
  private int pendingBytes;
  private byte @Nullable [] preamble = {};
  private @Nullable Integer moment;
  private int number;
  private int startBlock;
  private long startNs = Nanos.LONG_AGO;
  private long firstByteNs;
  private long lastByteNs = Nanos.LONG_AGO;

  private long countedNs = Nanos.LONG_AGO;
  private boolean isEnded;

  Publisher(Context context, BroadcastConfig config, Privacy privacy, Sink out) {
    this(context, config, privacy, context.nowNs(), out);
  }

  /** {@code beganNs} is when the epoch began, which for an added rendition may be long ago. */
  Publisher(Context context, BroadcastConfig config, Privacy privacy, long beganNs, Sink out) {
    this.context = context;
    this.key = config.key();
    this.privacy = privacy;
    this.out = out;
    rates =
        new RateEstimate(
            context.layout(), config.expectedBitsPerSecond(), context.uplink().limit());
    pending = new byte[Shape.maxLength(context.layout())];
    number = context.epoch().firstBlock();
    long startedMs = context.epoch().startedMs();
    datingMs = startedMs == 0 ? 0 : startedMs - Math.floorDiv(beganNs, Nanos.MILLISECOND);
    closing = new Alarm(context.timers(), this::close);
    close();
  }

  public void publish(byte[] bytes, int offset, int length) {
    if (length % Broadcast.PACKET_BYTES != 0) {
      throw new IllegalArgumentException("not whole packets: " + length + " bytes");
    }
    int done = 0;
    while (done < length && !isEnded) {
      int room =
          (fullBytes() - Content.overheadBytes(preamble) - pendingBytes)
              / Broadcast.PACKET_BYTES
              * Broadcast.PACKET_BYTES;
      if (pendingBytes == 0) {
        firstByteNs = context.nowNs();
        closing.within(blockTimeNs());
      }
      int taken = Math.min(room, length - done);
      System.arraycopy(bytes, offset + done, pending, pendingBytes, taken);
      pendingBytes += taken;
      done += taken;
      lastByteNs = context.nowNs();
      if (taken == room) {
        close();
      }
    }
  }

  public void markStart(byte[] tables) {
    markStart(tables, null);
  }

  public void markStart(byte[] tables, @Nullable Integer itsMoment) {
    if (tables.length > Broadcast.MAX_PREAMBLE_BYTES) {
      throw new IllegalArgumentException(
          "a preamble has at most " + Broadcast.MAX_PREAMBLE_BYTES + " bytes");
    }
    // Each start cuts a block short. Before the first byte there is nothing to repeat.
    boolean isTooSoon =
        context.nowNs() - startNs < MIN_START_GAP_NS || (preamble != null && pendingBytes > 0);
    if (!isTooSoon && lastByteNs != Nanos.LONG_AGO) {
      closeIfPending();
      preamble = tables.clone();
      moment = itsMoment;
    } else if (preamble != null && moment == null) {
      moment = itsMoment;
    }
  }

  /**
   * Ends a block before its fragments would grow beyond this. One cut short by time may exceed it.
   */
  public void limitDatagrams(int bytes) {
    closeIfPending();
    datagramBytes = bytes;
  }

  /** Sends what is pending. Every later block says that the stream has ended. */
  public void end() {
    closeIfPending();
    isEnded = true;
    close();
  }

  public boolean isIdle() {
    return context.nowNs() - lastByteNs > IDLE_NS;
  }

  public Rates rates() {
    return rates.stated();
  }

  /** The time that the stream takes to fill a row, at its stated rate. */
  private long rowNs() {
    long stripe = Math.max(1, rates().dataTree() - rates().spareTree());
    return 8L * datagramBytes * Nanos.SECOND / stripe;
  }

  /** Headers and hashes cost the same for a row however full it is, so blocks end with a row. */
  private int fullBytes() {
    long rows = Math.max(1, FILL_NS / Math.max(1, rowNs()));
    long rowBytes = (long) context.layout().neededTrees() * (datagramBytes - Fragment.HEADER_BYTES);
    long mostRows = pending.length / Shape.rowBytes(context.layout());
    return (int)
        Math.min(pending.length, Math.max(Math.min(rows, mostRows) * rowBytes, leastBytes()));
  }

  /** A preamble must leave room for the stream. */
  private int leastBytes() {
    return Content.overheadBytes(preamble) + Broadcast.PACKET_BYTES;
  }

  private long blockTimeNs() {
    long longestNs = Math.max(Nanos.millis(10), context.layout().latencyNs() / 10);
    return Math.min(Math.max(PATIENCE_NS, rowNs() * 5 / 4), Math.min(HEARTBEAT_NS, longestNs));
  }

  private void closeIfPending() {
    if (pendingBytes > 0) {
      close();
    }
  }

  private void close() {
    long nowNs = context.nowNs();
    int closedMs = (int) (datingMs + Math.floorDiv(nowNs, Nanos.MILLISECOND));
    int flags = (isEnded ? Digest.END : 0) | (isIdle() ? Digest.IDLE : 0);
    byte[] coded = {};
    int spanMs = 0;
    int streamBytes = pendingBytes;
    Integer startMoment = pendingBytes > 0 ? moment : null;
    if (pendingBytes > 0) {
      coded =
          new Content(preamble, Arrays.copyOf(pending, pendingBytes))
              .encode(privacy, number, closedMs);
      spanMs = (int) Math.min(255, (nowNs - firstByteNs) / Nanos.MILLISECOND);
      if (preamble != null) {
        flags |= Digest.START;
        startBlock = number;
        startNs = nowNs;
      }
      preamble = null;
      moment = null;
      pendingBytes = 0;
    }
    int sinceStart = Math.min(Digest.NO_START, number - startBlock);
    if (nowNs - startNs > (isIdle() ? Window.BACKFILL_NS : Window.STILL_NS)) {
      sinceStart = Digest.NO_START;
    } else if (nowNs - startNs > Window.BACKFILL_NS) {
      flags |= Digest.DISTANT_START;
    }
    byte[][] fragments = code(coded);
    Digest.Header header =
        new Digest.Header(
            number++, closedMs, spanMs, flags, sinceStart, rates.stated(), coded.length);
    Digest digest = Digest.sign(context.epoch(), key, header, fragments, startMoment, sha256);
    if (!isIdle() && !isEnded) {
      // Input that was held up comes in a burst, which belongs to the pause before it.
      rates.onBlock(
          digest,
          countedNs == Nanos.LONG_AGO ? nowNs - firstByteNs : Math.min(IDLE_NS, nowNs - countedNs));
      countedNs = nowNs;
    }

    closing.after(HEARTBEAT_NS);
    out.onBlock(digest, fragments, streamBytes);
  }

  private byte[][] code(byte[] coded) {
    Shape shape = Shape.of(context.layout(), coded.length);
    int size = shape.payloadBytes();
    byte[][] fragments = new byte[shape.total()][];
    for (int index = 0; index < fragments.length; index++) {
      fragments[index] = Fragment.blank(context.epoch().tag(), number, index, size);
      if (index * size < coded.length) {
        System.arraycopy(
            coded,
            index * size,
            fragments[index],
            Fragment.HEADER_BYTES,
            Math.min(size, coded.length - index * size));
      }
    }
    if (shape.total() > shape.data()) {
      ReedSolomon.of(shape.data(), shape.total()).encode(fragments, Fragment.HEADER_BYTES, size);
    }
    return fragments;
  }
}
