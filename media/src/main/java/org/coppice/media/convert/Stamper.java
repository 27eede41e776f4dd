package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;

import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.coppice.media.ts.TsPacket;

/** Gives a track's packets the times that its container leaves out, and puts them on the line. */
final class Stamper {
  private static final long MAX_REORDER_TICKS = 10L * TsPacket.TICKS_PER_SECOND;

  private final TrackFormat format;
  private final Timeline.Lane lane;
  private long lastStated = AV_NOPTS_VALUE;
  private long nextDts = AV_NOPTS_VALUE;
  private long lastDelay;

  Stamper(TrackFormat format, Timeline.Lane lane) {
    this.format = format;
    this.lane = lane;
  }

  void stamp(AVPacket packet, PacketCoding coding) {
    // MPEG-TS states one time for several frames of AAC. FFmpeg spaces them out by the rate that
    // it met when the input was opened, or not at all. Only the first has a position.
    boolean isAdts = coding.adts() != 0;
    boolean isGuess = packet.dts() == lastStated || (isAdts && packet.pos() < 0);
    lastStated = packet.dts();
    if (isGuess && !format.isVideo() && nextDts != AV_NOPTS_VALUE) {
      packet.dts(nextDts).pts(nextDts);
    }
    boolean hasPts = packet.pts() != AV_NOPTS_VALUE;
    long duration = packet.duration() > 0 && !isAdts ? packet.duration() : format.frameTicks();
    long dts = packet.dts() != AV_NOPTS_VALUE ? packet.dts() : nextDts;
    if (dts == AV_NOPTS_VALUE) {
      dts = hasPts ? packet.pts() - format.parameters.video_delay() * duration : 0;
    }
    nextDts = dts + duration;
    long delay = packet.pts() - dts;
    // With reordered pictures, the two times cross a jump at different packets.
    if (hasPts && Math.abs(delay) <= MAX_REORDER_TICKS + 16 * duration) {
      lastDelay = delay;
    }
    dts += lane.shiftFor(dts, duration);
    packet.duration(duration).dts(dts).pts(hasPts ? dts + lastDelay : AV_NOPTS_VALUE);
  }
}
