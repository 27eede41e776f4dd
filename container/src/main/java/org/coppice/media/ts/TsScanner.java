package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.coppice.media.ts.PictureHead.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * Follows a stream, and tells where playback can start and how much playing time has passed.
 *
 * <p>It holds nothing back. If a picture proves to be a keyframe only after its first packets were
 * returned, the start lies at the next span, and the preamble repeats those packets.
 *
 * <p>One track leads: the first video track that the stream really carries, or else the first sound
 * track, which can start at any of its PES packets.
 */
public final class TsScanner {
  /** Sound and all-intra video could start anywhere; this keeps their starts apart. */
  private static final long MIN_START_GAP_NS = 200_000_000;

  private static final int MAX_HEAD_BYTES = 64 * TsPacket.BYTES;

  /** So many PES packets of other tracks in a row mean that the leading one has stopped. */
  private static final int MAX_UNITS_WITHOUT_LEAD = 1000;

  /**
   * A run of the packets given to {@link #scan}.
   *
   * @param preamble null unless playback can start here; then at most 16 packets that a decoder
   *     needs first: the PAT, the PMTs, and parameter sets that the keyframe lacks
   * @param isKeyframe whether that start is a picture's, and not one of sound
   * @param startPts the presentation time of the unit at that start, or {@link TsPacket#NO_TIME}
   * @param positionNs the playing time from the stream's beginning to here; it never goes back
   */
  public record Span(
      int offset,
      int length,
      byte @Nullable [] preamble,
      boolean isKeyframe,
      long startPts,
      long positionNs) {}

  private final Tables tables = new Tables();
  private final PlayingTime clock = new PlayingTime();
  private final ByteArrayOutputStream head = new ByteArrayOutputStream();
  private @Nullable Track lead;
  private @Nullable PictureHead picture;
  private int unitsWithoutLead;
  private int firstPcrPid = -1;
  private long lastStartTicks = TsPacket.NO_TIME;

  /** The span in which the undecided picture began, or -1 if that was in an earlier call. */
  private int headSpan;

  private int passedHeadBytes;

  /** Takes the next whole packets, and returns spans that cover them all, in order. */
  public List<Span> scan(byte[] packets) {
    List<Span> spans = new ArrayList<>();
    headSpan = -1;
    passedHeadBytes = head.size();
    for (int offset = 0; offset + TsPacket.BYTES <= packets.length; offset += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, offset);
      tables.onPacket(packet);
      if (packet.startsUnit()) {
        chooseLead(packet.pid());
      }
      Track track = lead != null && lead.pid() == packet.pid() ? lead : null;
      boolean startsLeadUnit = track != null && packet.startsUnit();
      if (advanceClock(packet, startsLeadUnit) || startsLeadUnit || offset == 0) {
        spans.add(new Span(offset, 0, null, false, TsPacket.NO_TIME, clock.positionNs()));
      }
      if (startsLeadUnit) {
        head.reset();
        headSpan = spans.size() - 1;
        passedHeadBytes = 0;
      }
      if (track != null && (startsLeadUnit || head.size() > 0)) {
        readHead(track, packet, spans);
      }
    }
    return withLengths(spans, packets.length);
  }

  /** The picture and sound tracks that the tables list, in their order. */
  public List<Track> tracks() {
    return tables.tracks();
  }

  /** The track whose keyframes and timestamps count, once the stream has carried one. */
  public @Nullable Track lead() {
    return lead;
  }

  /** A number that changes with the size or profile of H.264 or HEVC pictures; 0 until known. */
  public int pictureFormat() {
    return picture == null ? 0 : picture.sequenceHash();
  }

  /** The latest PAT and PMTs, as at most 16 packets; none if the stream has had no tables. */
  public byte[] tablePackets() {
    return tables.packets(lead, Preamble.MAX_BYTES);
  }

  /** Whether there has been a timestamp, so that {@link Span#positionNs} means something. */
  public boolean isTimed() {
    return clock.hasStarted();
  }

  private void chooseLead(int pid) {
    List<Track> tracks = tables.tracks();
    Track track = tracks.stream().filter(each -> each.pid() == pid).findFirst().orElse(null);
    if (track == null) {
      return;
    }
    if (track.equals(lead)) {
      unitsWithoutLead = 0;
    } else if (lead == null
        || !tracks.contains(lead)
        || ++unitsWithoutLead > MAX_UNITS_WITHOUT_LEAD
        || (track.isVideo() == lead.isVideo()
            ? tracks.indexOf(track) < tracks.indexOf(lead)
            : track.isVideo())) {
      lead = track;
      picture = track.isVideo() ? new PictureHead(track.codec()) : null;
      unitsWithoutLead = 0;
      lastStartTicks = TsPacket.NO_TIME;
      clock.onTrackChange();
    }
  }

  private boolean advanceClock(TsPacket packet, boolean startsLeadUnit) {
    long beforeNs = clock.positionNs();
    long pcr = packet.pcr();
    if (pcr != TsPacket.NO_TIME) {
      firstPcrPid = firstPcrPid < 0 ? packet.pid() : firstPcrPid;
      if (packet.pid() == (lead == null ? firstPcrPid : tables.pcrPid(lead))) {
        clock.onPcr(pcr);
      }
    }
    if (startsLeadUnit && packet.dts() != TsPacket.NO_TIME) {
      clock.onDts(packet.dts());
    }
    return clock.positionNs() != beforeNs;
  }

  private void readHead(Track track, TsPacket packet, List<Span> spans) {
    head.write(packet.bytes(), packet.offset(), TsPacket.BYTES);
    Verdict verdict = picture == null ? Verdict.KEYFRAME : picture.onPacket(packet);
    if (verdict == Verdict.KEYFRAME) {
      markStart(track, head.toByteArray(), spans);
    }
    if (verdict != Verdict.UNDECIDED || head.size() >= MAX_HEAD_BYTES) {
      head.reset();
    }
  }

  private void markStart(Track track, byte[] headPackets, List<Span> spans) {
    long ticks = new TsPacket(headPackets, 0).dts();
    if (ticks != TsPacket.NO_TIME && lastStartTicks != TsPacket.NO_TIME) {
      long gapNs = TsPacket.ticksBetween(lastStartTicks, ticks) * 100_000 / 9;
      if (gapNs >= 0 && gapNs < MIN_START_GAP_NS) {
        return;
      }
    }
    byte[] sets = picture == null ? new byte[0] : picture.missingParameterSets();
    byte[] preamble = Preamble.of(tables, track, sets, headPackets, passedHeadBytes);
    if (preamble != null) {
      lastStartTicks = ticks;
      int index = Math.max(0, headSpan);
      Span span = spans.get(index);
      long pts = new TsPacket(headPackets, 0).pts();
      spans.set(
          index, new Span(span.offset(), 0, preamble, track.isVideo(), pts, span.positionNs()));
    }
  }

  private static List<Span> withLengths(List<Span> spans, int totalBytes) {
    int end = totalBytes;
    for (int i = spans.size() - 1; i >= 0; i--) {
      Span span = spans.get(i);
      spans.set(
          i,
          new Span(
              span.offset(),
              end - span.offset(),
              span.preamble(),
              span.isKeyframe(),
              span.startPts(),
              span.positionNs()));
      end = span.offset();
    }
    return spans;
  }
}
