package org.coppice.media.ts;

import java.util.Arrays;
import java.util.function.Consumer;
import org.coppice.media.ts.PictureHead.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * Puts together one track's PES packets, and drops those with a hole. Sound is passed on when its
 * stated length is there, and a picture when the next one begins.
 */
final class PesReader {
  private static final int MAX_BYTES = 8 << 20;
  private static final long MAX_REORDER_TICKS = 20L * TsPacket.TICKS_PER_SECOND;
  private static final int PES_START_BYTES = 6;

  private final Track track;
  private final ProgramTimeline.Lane lane;
  private final Consumer<Pes> out;
  private final @Nullable PictureHead picture;
  private final byte[] lastPacket = new byte[TsPacket.BYTES];
  private byte[] data = new byte[4096];
  private int filled;
  private int missingBytes;
  private int counter = -1;
  private boolean isOpen;
  private boolean afterLoss = true;
  private Verdict verdict = Verdict.UNDECIDED;
  private long stamp;
  private long dts;
  private long pts;

  PesReader(Track track, ProgramTimeline.Lane lane, Consumer<Pes> out) {
    this.track = track;
    this.lane = lane;
    this.out = out;
    picture = track.isVideo() ? new PictureHead(track.codec()) : null;
  }

  Track track() {
    return track;
  }

  /** While a picture is being passed on, its decoding time as the stream states it. */
  long statedDts() {
    return stamp;
  }

  void onPacket(TsPacket packet) {
    if (!packet.hasPayload() || isRepeat(packet)) {
      return;
    }
    // Some muxers never count.
    if (counter >= 0 && ((packet.continuity() - counter) & 15) > 1) {
      onLoss();
    }
    counter = packet.continuity();
    System.arraycopy(packet.bytes(), packet.offset(), lastPacket, 0, TsPacket.BYTES);
    if (packet.startsUnit()) {
      begin(packet);
    }
    if (isOpen) {
      append(packet);
    }
  }

  void onLoss() {
    isOpen = false;
    afterLoss = true;
    filled = 0;
  }

  /** Passes on what is held, as nothing will follow it. */
  void flush() {
    finish(dts + lane.usualStep());
    onLoss();
  }

  /** The standard lets a packet be sent twice. */
  private boolean isRepeat(TsPacket packet) {
    boolean isSame = packet.continuity() == counter;
    for (int i = packet.payloadStart(); isSame && i < TsPacket.BYTES; i++) {
      isSame = packet.at(i) == (lastPacket[i] & 0xFF);
    }
    return isSame;
  }

  private void begin(TsPacket packet) {
    if (!packet.startsPes()) {
      onLoss();
      return;
    }
    long next = packet.dts();
    // A picture may be spread over several PES packets.
    boolean goesOn = next == TsPacket.NO_TIME || (picture != null && isOpen && next == stamp);
    if (!goesOn) {
      long ticks = lane.place(next);
      finish(ticks);
      long delay = TsPacket.ticksBetween(next, packet.pts());
      isOpen = true;
      verdict = Verdict.UNDECIDED;
      stamp = next;
      dts = ticks;
      pts = ticks + (delay > 0 && delay <= MAX_REORDER_TICKS ? delay : 0);
    }
    int headerBytes = packet.dataStart() - packet.payloadStart() - PES_START_BYTES;
    // A large picture's length is 0, or has overflowed.
    boolean isBounded = picture == null && packet.pesLength() > 0;
    missingBytes = isBounded ? Math.max(0, packet.pesLength() - headerBytes) : MAX_BYTES;
  }

  private void append(TsPacket packet) {
    int from = packet.dataStart();
    int count = Math.min(missingBytes, TsPacket.BYTES - from);
    if (filled + count >= MAX_BYTES) {
      onLoss();
      return;
    }
    if (filled + count > data.length) {
      data = Arrays.copyOf(data, 2 * data.length);
    }
    System.arraycopy(packet.bytes(), packet.offset() + from, data, filled, count);
    filled += count;
    missingBytes -= count;
    if (picture != null && verdict == Verdict.UNDECIDED) {
      verdict = picture.onPacket(packet);
    }
    if (missingBytes == 0) {
      finish(dts);
      dts = Pes.UNTIMED;
    }
  }

  private void finish(long end) {
    if (filled > 0) {
      byte[] bytes = Arrays.copyOf(data, filled);
      Pes pes = new Pes(track, bytes, dts, pts, end, verdict == Verdict.KEYFRAME, afterLoss);
      filled = 0;
      afterLoss = false;
      out.accept(pes);
    }
  }
}
