package org.coppice.simulator.world;

import static org.coppice.overlay.api.Broadcast.PACKET_BYTES;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.time.Nanos;

/** The true stream: numbered packets of seeded bytes, kept for a minute. */
final class TrueStream {
  private static final int KEPT_SECONDS = 60;

  private final SplittableRandom random;
  private final Cadence cadence;
  private final byte[] kept;
  private final long[] publishedNs;
  private final int[] stepOf;
  private final byte[] preamble = new byte[2 * PACKET_BYTES];
  private long steps;
  private long published;
  private long lastStartNs = Nanos.LONG_AGO;

  TrueStream(Cadence cadence, SplittableRandom random) {
    this.random = random;
    this.cadence = cadence;
    this.publishedNs =
        new long[1 + (int) (KEPT_SECONDS * cadence.bitsPerSecond() / 8 / PACKET_BYTES)];
    this.stepOf = new int[publishedNs.length];
    this.kept = new byte[publishedNs.length * PACKET_BYTES];
    random.nextBytes(preamble);
  }

  long stepNs() {
    return cadence.stepNs();
  }

  /** How many packets there have been, and so the next one's number. */
  long published() {
    return published;
  }

  long steps() {
    return steps;
  }

  long bitsPerSecond() {
    return cadence.bitsPerSecond();
  }

  void publishNext(Broadcast broadcast, long nowNs) {
    byte[] bytes = next(nowNs, moment -> broadcast.markStart(preamble));
    broadcast.publish(bytes, 0, bytes.length);
  }

  /** Returns the next step's packets, after giving its timestamp at 90 kHz if it is a start. */
  byte[] next(long nowNs, LongConsumer onStart) {
    if (cadence.isStart(steps, nowNs - lastStartNs)) {
      lastStartNs = nowNs;
      onStart.accept(steps * stepNs() * 90 / Nanos.MILLISECOND);
    }
    byte[] bytes = new byte[cadence.packetsIn(steps++) * PACKET_BYTES];
    random.nextBytes(bytes);
    for (int at = 0; at < bytes.length; at += PACKET_BYTES) {
      ByteBuffer.wrap(bytes).putLong(at, published);
      System.arraycopy(bytes, at, kept, slot(published) * PACKET_BYTES, PACKET_BYTES);
      stepOf[slot(published)] = (int) (steps - 1);
      publishedNs[slot(published++)] = nowNs;
    }
    return bytes;
  }

  byte[] preamble() {
    return preamble;
  }

  /** The step that a packet belongs to. One that is yet to come begins the next. */
  int stepOf(long packet) {
    return packet == published ? (int) steps : packet < 0 ? -1 : stepOf[slot(packet)];
  }

  long publishedNs(long packet) {
    return publishedNs[slot(packet)];
  }

  /** The number of the first packet, or -1 unless every byte is as it was published. */
  long identify(byte[] bytes) {
    int packets = bytes.length / PACKET_BYTES;
    if (packets == 0 || bytes.length % PACKET_BYTES != 0) {
      return -1;
    }
    long first = ByteBuffer.wrap(bytes).getLong();
    if (first < Math.max(0, published - publishedNs.length) || first > published - packets) {
      return -1;
    }
    int from = slot(first) * PACKET_BYTES;
    int beforeWrap = Math.min(bytes.length, kept.length - from);
    boolean isTrue =
        Arrays.equals(bytes, 0, beforeWrap, kept, from, from + beforeWrap)
            && Arrays.equals(bytes, beforeWrap, bytes.length, kept, 0, bytes.length - beforeWrap);
    return isTrue ? first : -1;
  }

  boolean isPreamble(byte[] bytes) {
    return bytes.length == 0 || Arrays.equals(bytes, preamble);
  }

  private int slot(long packet) {
    return (int) (packet % publishedNs.length);
  }
}
