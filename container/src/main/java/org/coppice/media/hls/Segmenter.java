package org.coppice.media.hls;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.coppice.media.ts.ProgramTimeline;
import org.coppice.media.ts.Track;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;

/**
 * Cuts MPEG-TS into segments, so that each of its packets is in exactly one.
 *
 * <p>It cuts at keyframes, and wherever the timestamps jump or the tracks change. The first segment
 * fixes the target duration; where keyframes are later further apart, it also cuts between them.
 */
public final class Segmenter {
  static final int MAX_BYTES = 10_000_000;

  private static final long TICKS_PER_MILLI = TsPacket.TICKS_PER_SECOND / 1000;

  /** Just under a second, so that a keyframe every second makes a segment every second. */
  private static final long MIN_TICKS = 900 * TICKS_PER_MILLI;

  private static final int MIN_TARGET_SECONDS = 2;
  private static final int MAX_TARGET_SECONDS = 12;

  /** When another track is this far ahead of the leading one, it keeps the time in its place. */
  private static final long MAX_LEAD_LAG_TICKS = 1500 * TICKS_PER_MILLI;

  private final Consumer<Segment> out;
  private final TsScanner scanner = new TsScanner();
  private final ProgramTimeline timeline = new ProgramTimeline();
  private final Map<Integer, ProgramTimeline.Lane> lanes = new HashMap<>();
  private final ContinuityCounters counters = new ContinuityCounters();
  private List<Track> tracks = List.of();
  private int pictureFormat;
  private int targetSeconds;
  private long nowTicks;
  private long stepTicks;

  // The open segment: packets that it gains, and then the stream's own.
  private byte[] added = new byte[0];
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private long startTicks;
  private boolean afterBreak;
  private boolean beginsAtStart;
  private boolean hasTime;
  private int leadUnits;

  // The leading track's latest unit, which may prove to be a keyframe some packets later.
  private int unitOffset;
  private int unitBytes;

  public Segmenter(Consumer<Segment> out) {
    this.out = out;
  }

  /** Takes the next whole packets, and neither keeps nor changes the array. */
  public void push(byte[] packets) {
    for (int offset = 0; offset + TsPacket.BYTES <= packets.length; offset += TsPacket.BYTES) {
      onPacket(Arrays.copyOfRange(packets, offset, offset + TsPacket.BYTES));
    }
  }

  /** Says that the next packets do not follow on from the last ones. */
  public void restart() {
    cutAtBreak();
  }

  /** Passes on the last segment. */
  public void end() {
    cutAtBreak();
  }

  private void onPacket(byte[] bytes) {
    TsPacket packet = new TsPacket(bytes, 0);
    byte[] preamble = scanner.scan(bytes).get(0).preamble();
    if (!scanner.tracks().equals(tracks)) {
      tracks = scanner.tracks();
      lanes.clear();
      cutAtBreak();
    }
    Track lead = scanner.lead();
    boolean isLead = lead != null && lead.pid() == packet.pid();
    if (lead != null && packet.dts() != TsPacket.NO_TIME && isBeside(lead, packet.pid())) {
      onTime(packet, isLead);
    }
    if (added.length + body.size() + bytes.length > MAX_BYTES) {
      cut(body.size(), nowTicks);
    }
    if (isLead && packet.startsUnit()) {
      leadUnits++;
      unitOffset = body.size();
      unitBytes = 0;
    }
    if (preamble != null && leadUnits > 0) {
      // A preamble ends with the keyframe's packets so far, and those are here already.
      onStart(Arrays.copyOf(preamble, Math.max(0, preamble.length - unitBytes)));
    }
    unitBytes += isLead ? bytes.length : 0;
    body.write(bytes, 0, bytes.length);
  }

  private boolean isBeside(Track lead, int pid) {
    return tracks.stream().anyMatch(each -> each.pid() == pid && each.program() == lead.program());
  }

  private void onTime(TsPacket packet, boolean isLead) {
    int era = timeline.era();
    ProgramTimeline.Lane lane = lanes.computeIfAbsent(packet.pid(), pid -> timeline.newLane());
    long ticks = lane.place(packet.dts()) - (isLead ? 0 : MAX_LEAD_LAG_TICKS);
    if (timeline.era() != era) {
      cutAtBreak();
    }
    if (isLead && !hasTime && afterBreak) {
      startTicks = ticks;
      nowTicks = ticks;
    }
    if (ticks > nowTicks) {
      stepTicks = Math.min(ticks - nowTicks, lane.usualStep());
      nowTicks = ticks;
      // By the next unit, it would be too long.
      if (hasTime && nowTicks + stepTicks - startTicks > maxMillis() * TICKS_PER_MILLI) {
        cut(body.size(), nowTicks);
      }
    }
    hasTime |= isLead || nowTicks > startTicks;
  }

  private void onStart(byte[] preamble) {
    int format = scanner.pictureFormat() == 0 ? pictureFormat : scanner.pictureFormat();
    boolean isNewFormat = pictureFormat != 0 && pictureFormat != format;
    pictureFormat = format;
    if (leadUnits > 1 && (isNewFormat || !beginsAtStart || nowTicks - startTicks >= MIN_TICKS)) {
      cut(unitOffset, nowTicks);
      leadUnits = 1;
      hasTime = true;
    }
    if (leadUnits == 1) {
      added = preamble;
      beginsAtStart = true;
      afterBreak |= isNewFormat;
    }
  }

  /** What has no time yet, such as an encoder's first tables, goes with what follows. */
  private void cutAtBreak() {
    if (hasTime) {
      nowTicks += stepTicks;
      cut(body.size(), nowTicks);
    }
    afterBreak = targetSeconds > 0;
  }

  /** Passes on the open segment up to {@code bodyBytes}, and opens the next with the rest. */
  private void cut(int bodyBytes, long atTicks) {
    byte[] whole = body.toByteArray();
    byte[] bytes = Arrays.copyOf(added, added.length + bodyBytes);
    System.arraycopy(whole, 0, bytes, added.length, bodyBytes);
    counters.renumber(bytes, added.length);
    int millis = (int) Math.max(1, Math.min(maxMillis(), (atTicks - startTicks) / TICKS_PER_MILLI));
    if (targetSeconds == 0) {
      targetSeconds = Math.max(MIN_TARGET_SECONDS, (millis + 500) / 1000);
    }
    out.accept(new Segment(bytes, millis, afterBreak, targetSeconds));

    added = scanner.tablePackets();
    body.reset();
    body.write(whole, bodyBytes, whole.length - bodyBytes);
    startTicks = atTicks;
    afterBreak = false;
    beginsAtStart = false;
    hasTime = false;
    leadUnits = 0;
  }

  /** The longest duration that rounds to the target. */
  private long maxMillis() {
    return 1000L * (targetSeconds == 0 ? MAX_TARGET_SECONDS : targetSeconds) + 499;
  }
}
