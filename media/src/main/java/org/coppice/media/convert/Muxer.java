package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.av_packet_rescale_ts;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_copy;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_from_context;
import static org.bytedeco.ffmpeg.global.avformat.av_interleaved_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_write_trailer;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_output_context2;
import static org.bytedeco.ffmpeg.global.avformat.avformat_free_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avformat.avformat_write_header;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_INVALIDDATA;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.av_make_q;

import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.javacpp.Pointer;
import org.coppice.media.Ffmpeg;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsSink;

/**
 * Writes packets, timed in 90 kHz ticks, into MPEG-TS of at most one picture and one sound. A track
 * is named by its kind, FFmpeg's media type. It can {@link #restart} with other tracks.
 */
final class Muxer implements AutoCloseable {
  static final AVRational TICKS = av_make_q(1, TsPacket.TICKS_PER_SECOND);

  /** Fixed, so that a track keeps its PID when an encoder comes back. */
  private static final int VIDEO_PID = 0x100;

  private static final int AUDIO_PID = 0x101;

  private final JavaIo io;
  private final long sortingMicros;
  private final long[] lastDts = {-1, -1};
  private final int[] indexes = {-1, -1};
  private AVFormatContext context;
  private boolean isStarted;

  /**
   * @param sortingMicros how long it may hold one track back to sort the tracks by time; or 0
   */
  Muxer(TsSink sink, long sortingMicros) throws IOException {
    this.sortingMicros = sortingMicros;
    context = allocate();
    io = JavaIo.writing(new Renumbering(sink));
  }

  void addCopy(AVCodecParameters parameters) throws IOException {
    AVStream stream = addStream(parameters.codec_type());
    Ffmpeg.check(avcodec_parameters_copy(stream.codecpar(), parameters), "cannot add a track");
    stream.codecpar().codec_tag(0);
  }

  void addEncoded(AVCodecContext encoder) throws IOException {
    AVStream stream = addStream(encoder.codec_type());
    Ffmpeg.check(avcodec_parameters_from_context(stream.codecpar(), encoder), "cannot add a track");
  }

  void start(int tablesVersion) throws IOException {
    context.pb(io.context).flush_packets(1).max_interleave_delta(sortingMicros);
    // Sound frames are grouped for half of this, so that padding does not swamp a thin stream.
    context.max_delay(indexes[AVMEDIA_TYPE_VIDEO] >= 0 ? 100_000 : 400_000);
    Map<String, String> settings =
        Map.of(
            // Or the times would move by the muxer's delay, which depends on the tracks.
            "mpegts_copyts", "1",
            "tables_version", Integer.toString(tablesVersion % 32),
            "pat_period", "0.5",
            "sdt_period", "2");
    try (FfmpegOptions options = new FfmpegOptions(settings)) {
      check(avformat_write_header(context, options.dictionary));
    }
    isStarted = true;
  }

  /** Writes what is held back, and forgets the tracks. Add the new ones, and start again. */
  void restart() throws IOException {
    finish();
    AVFormatContext next = allocate();
    avformat_free_context(context);
    context = next;
    Arrays.fill(indexes, -1);
  }

  /** Takes the packet's data, and leaves it blank. */
  void write(int kind, AVPacket packet) throws IOException {
    long dts = Math.max(packet.dts(), lastDts[kind] + 1);
    lastDts[kind] = dts;
    packet.stream_index(indexes[kind]).dts(dts).pts(Math.max(packet.pts(), dts));
    av_packet_rescale_ts(packet, TICKS, context.streams(indexes[kind]).time_base());
    int result =
        sortingMicros > 0
            ? av_interleaved_write_frame(context, packet)
            : av_write_frame(context, packet);
    av_packet_unref(packet);
    // One damaged frame must not end a broadcast.
    check(result == AVERROR_INVALIDDATA ? 0 : result);
  }

  void finish() throws IOException {
    if (isStarted) {
      isStarted = false;
      check(av_write_trailer(context));
    }
  }

  @Override
  public void close() {
    avformat_free_context(context);
    io.close();
  }

  private static AVFormatContext allocate() throws IOException {
    AVFormatContext context = new AVFormatContext((Pointer) null);
    Ffmpeg.check(avformat_alloc_output_context2(context, null, "mpegts", null), "no muxer");
    return context;
  }

  private AVStream addStream(int kind) {
    indexes[kind] = context.nb_streams();
    return avformat_new_stream(context, null)
        .id(kind == AVMEDIA_TYPE_VIDEO ? VIDEO_PID : AUDIO_PID)
        .time_base(TICKS);
  }

  private void check(int result) throws IOException {
    io.rethrow();
    Ffmpeg.check(result, "cannot write MPEG-TS");
  }
}
