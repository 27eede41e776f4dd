package org.coppice.media.decode;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avformat.av_read_frame;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_close_input;
import static org.bytedeco.ffmpeg.global.avformat.avformat_open_input;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;

import java.io.IOException;
import java.util.function.Supplier;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.javacpp.Pointer;
import org.coppice.media.Ffmpeg;
import org.coppice.media.convert.JavaIo;
import org.coppice.media.convert.Timeline;
import org.coppice.media.ts.Track;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;
import org.jspecify.annotations.Nullable;

/**
 * Splits live MPEG-TS into the units of one picture track and one sound track, on a line of time
 * without jumps. It does not probe first, so a unit comes out as soon as it is whole.
 */
public final class UnitReader implements AutoCloseable {
  /** After so many frames of other sound tracks in a row, the chosen one counts as gone. */
  private static final int MAX_FRAMES_WITHOUT_SOUND = 500;

  private final Stretches stretches;
  private final TsScanner scanner;
  private final Timeline timeline = new Timeline();
  private final Lane picture = new Lane();
  private final Lane sound = new Lane();
  private final AVPacket packet = av_packet_alloc();
  private AVFormatContext context = new AVFormatContext((Pointer) null);
  private @Nullable JavaIo io;
  private int soundPid = -1;
  private int framesWithoutSound;

  private UnitReader(Supplier<byte @Nullable []> blocks) {
    stretches = new Stretches(blocks);
    scanner = stretches.scanner;
  }

  /**
   * Waits for the stream's tables.
   *
   * @param blocks waits for whole packets, and gives null at the end
   */
  public static UnitReader open(Supplier<byte @Nullable []> blocks) throws IOException {
    Ffmpeg.load();
    UnitReader reader = new UnitReader(blocks);
    int result = reader.openDemuxer();
    if (result < 0) {
      reader.close();
      Ffmpeg.check(result, "cannot read the stream");
    }
    return reader;
  }

  /** Waits for the next unit. Returns null at the end. */
  public @Nullable Unit read() {
    while (true) {
      if (context.isNull() || av_read_frame(context, packet) < 0) {
        if (stretches.isAtEndOfStretch() && !openNextStretch()) {
          return null;
        }
        // Otherwise it is damage, which the next packets get past.
        continue;
      }
      AVStream stream = context.streams(packet.stream_index());
      Lane lane = laneOf(stream);
      Unit unit = lane == null || packet.size() == 0 ? null : lane.take(stream.codecpar());
      av_packet_unref(packet);
      if (unit != null) {
        return unit;
      }
    }
  }

  private boolean openNextStretch() {
    while (stretches.advance()) {
      if (openDemuxer() >= 0) {
        return true;
      }
    }
    return false;
  }

  private int openDemuxer() {
    closeDemuxer();
    io = JavaIo.reading(stretches);
    context = avformat_alloc_context().pb(io.context).max_probe_packets(2);
    return avformat_open_input(context, "", av_find_input_format("mpegts"), (AVDictionary) null);
  }

  private void closeDemuxer() {
    if (!context.isNull()) {
      avformat_close_input(context);
    }
    if (io != null) {
      io.close();
    }
  }

  private @Nullable Lane laneOf(AVStream stream) {
    Track lead = scanner.lead();
    int pid = stream.id();
    int type = stream.codecpar().codec_type();
    if (type == AVMEDIA_TYPE_VIDEO) {
      return lead == null || lead.pid() == pid ? picture : null;
    }
    if (type != AVMEDIA_TYPE_AUDIO || (lead != null && !isInProgram(pid, lead.program()))) {
      return null;
    }
    if (pid != soundPid && soundPid >= 0 && ++framesWithoutSound < MAX_FRAMES_WITHOUT_SOUND) {
      // Sound may come first and be chosen before the program is, or before a better track is.
      if (lead == null || !precedes(pid, soundPid, lead.program())) {
        return null;
      }
    }
    soundPid = pid;
    framesWithoutSound = 0;
    return sound;
  }

  private boolean isInProgram(int pid, int program) {
    return rank(pid, program) < Integer.MAX_VALUE;
  }

  private boolean precedes(int pid, int other, int program) {
    return rank(pid, program) < rank(other, program);
  }

  /** A track's place in the tables; last of all if the program does not list it. */
  private int rank(int pid, int program) {
    int rank = 0;
    for (Track track : scanner.tracks()) {
      if (track.pid() == pid && track.program() == program) {
        return rank;
      }
      rank++;
    }
    return Integer.MAX_VALUE;
  }

  @Override
  public void close() {
    closeDemuxer();
    av_packet_free(packet);
  }

  /** The picture or the sound, whichever track carries it just now. */
  private final class Lane {
    private static final long USUAL_TICKS = TsPacket.TICKS_PER_SECOND / 30;

    private final Timeline.Lane times = timeline.newLane();
    private @Nullable DecoderFormat format;
    private long nextTicks = AV_NOPTS_VALUE;

    @Nullable Unit take(AVCodecParameters track) {
      long pts = packet.pts();
      long dts = packet.dts() != AV_NOPTS_VALUE ? packet.dts() : pts;
      dts = dts != AV_NOPTS_VALUE ? dts : nextTicks;
      if (dts == AV_NOPTS_VALUE) {
        return null;
      }
      if (format == null || format.codecId != track.codec_id()) {
        format = new DecoderFormat(track);
      }
      // How long a frame of AAC lasts is known only to its decoder, which spaces equal times out.
      long duration = packet.duration() > 0 || !format.isVideo() ? packet.duration() : USUAL_TICKS;
      nextTicks = dts + duration;
      long reordering = pts == AV_NOPTS_VALUE ? 0 : TsPacket.ticksBetween(dts, pts);
      boolean isSane = reordering >= 0 && reordering < 10L * TsPacket.TICKS_PER_SECOND;
      long ticks = dts + times.shiftFor(dts, duration);
      byte[] bytes = new byte[packet.size()];
      packet.data().get(bytes);
      boolean isKeyframe = (packet.flags() & AV_PKT_FLAG_KEY) != 0;
      return new Unit(
          format, bytes, isKeyframe, nanos(ticks + (isSane ? reordering : 0)), nanos(ticks));
    }

    private static long nanos(long ticks) {
      return ticks * 100_000 / 9;
    }
  }
}
