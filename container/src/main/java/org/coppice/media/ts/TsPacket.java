package org.coppice.media.ts;

/**
 * A view of one packet in an array (ISO/IEC 13818-1, 2.4.3). Any 188 bytes are safe to read.
 *
 * <p>Timestamps count 90 kHz ticks and wrap at 33 bits.
 */
public record TsPacket(byte[] bytes, int offset) {
  public static final int BYTES = 188;
  public static final int TICKS_PER_SECOND = 90_000;

  /** Stands for a timestamp that the packet does not have. */
  public static final long NO_TIME = -1;

  static final byte SYNC = 0x47;
  static final int NULL_PID = 0x1FFF;
  private static final long TIME_MASK = (1L << 33) - 1;
  private static final int PES_FIXED_BYTES = 9;
  private static final int STAMP_BYTES = 5;

  /** The signed distance between two timestamps, the short way round the wrap. */
  public static long ticksBetween(long from, long to) {
    return (to - from) << 31 >> 31;
  }

  /** The timestamp that stands for so many ticks. */
  static long wrap(long ticks) {
    return ticks & TIME_MASK;
  }

  public int pid() {
    return (at(1) & 0x1F) << 8 | at(2);
  }

  /** Whether a PES packet or a table section begins here. */
  public boolean startsUnit() {
    return (at(1) & 0x40) != 0 && payloadStart() < BYTES;
  }

  /** The presentation time of the PES packet that begins here. */
  public long pts() {
    return stampCount() == 0 ? NO_TIME : stamp(0);
  }

  /** The decoding time of the PES packet that begins here: its PTS, unless it states another. */
  public long dts() {
    int count = stampCount();
    return count == 0 ? NO_TIME : stamp(count - 1);
  }

  long pcr() {
    if (!hasAdaptationFlag(0x10) || at(4) < 7) {
      return NO_TIME;
    }
    return (long) at(6) << 25 | at(7) << 17 | at(8) << 9 | at(9) << 1 | at(10) >> 7;
  }

  boolean hasRandomAccessFlag() {
    return hasAdaptationFlag(0x40);
  }

  public boolean hasPayload() {
    return (at(3) & 0x10) != 0;
  }

  public int continuity() {
    return at(3) & 15;
  }

  /** Where the payload begins in the packet; {@link #BYTES} if there is none. */
  int payloadStart() {
    if (!hasPayload()) {
      return BYTES;
    }
    return (at(3) & 0x20) == 0 ? 4 : Math.min(BYTES, 5 + at(4));
  }

  /** Where the codec's bytes begin, past any PES header. */
  int dataStart() {
    int start = payloadStart();
    return startsPes() ? Math.min(BYTES, start + PES_FIXED_BYTES + at(start + 8)) : start;
  }

  /** The stated size of the PES packet that begins here, or 0. */
  int pesLength() {
    return startsPes() ? at(payloadStart() + 4) << 8 | at(payloadStart() + 5) : 0;
  }

  boolean startsVideoPes() {
    return startsPes() && at(payloadStart() + 3) >> 4 == 0xE;
  }

  int at(int index) {
    return bytes[offset + index] & 0xFF;
  }

  public void setContinuity(int counter) {
    put(3, (at(3) & 0xF0) | (counter & 15));
  }

  /** Moves every timestamp in the packet, in place. */
  void shiftTimes(long ticks) {
    long pcr = pcr();
    if (pcr != NO_TIME) {
      setPcr(pcr + ticks);
    }
    setStamps(pts() + ticks, dts() + ticks);
  }

  /** Replaces the PCR, which the packet must have. */
  void setPcr(long ticks) {
    long pcr = ticks & TIME_MASK;
    for (int i = 0; i < 4; i++) {
      put(6 + i, pcr >> (25 - 8 * i));
    }
    put(10, pcr << 7 | (at(10) & 0x7F));
  }

  /** Replaces those of the two that the packet has. */
  void setStamps(long pts, long dts) {
    for (int i = 0; i < stampCount(); i++) {
      long stamp = (i == 0 ? pts : dts) & TIME_MASK;
      int index = stampStart(i);
      put(index, (at(index) & 0xF1) | (stamp >> 29 & 0x0E));
      put(index + 1, stamp >> 22);
      put(index + 2, stamp >> 14 | 1);
      put(index + 3, stamp >> 7);
      put(index + 4, stamp << 1 | 1);
    }
  }

  boolean startsPes() {
    int start = payloadStart();
    boolean scrambled = (at(3) & 0xC0) != 0;
    return startsUnit()
        && !scrambled
        && start + PES_FIXED_BYTES <= BYTES
        && (at(start) << 16 | at(start + 1) << 8 | at(start + 2)) == 1
        && at(start + 6) >> 6 == 2;
  }

  private int stampCount() {
    if (!startsPes()) {
      return 0;
    }
    int count = Math.max(0, (at(payloadStart() + 7) >> 6) - 1);
    return stampStart(count) <= BYTES ? count : 0;
  }

  private int stampStart(int which) {
    return payloadStart() + PES_FIXED_BYTES + which * STAMP_BYTES;
  }

  private long stamp(int which) {
    int index = stampStart(which);
    return (at(index) & 0x0EL) << 29
        | at(index + 1) << 22
        | at(index + 2) >> 1 << 15
        | at(index + 3) << 7
        | at(index + 4) >> 1;
  }

  private boolean hasAdaptationFlag(int flag) {
    return (at(3) & 0x20) != 0 && at(4) > 0 && (at(5) & flag) != 0;
  }

  private void put(int index, long value) {
    bytes[offset + index] = (byte) value;
  }
}
