package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_rescale_ts;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_packet;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_frame;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_JPEG;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUV420P;
import static org.bytedeco.ffmpeg.global.avutil.AV_SAMPLE_FMT_FLTP;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_default;
import static org.bytedeco.ffmpeg.global.avutil.av_d2q;
import static org.bytedeco.ffmpeg.global.avutil.av_inv_q;
import static org.bytedeco.ffmpeg.global.avutil.av_make_q;

import java.io.IOException;
import java.util.Map;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.coppice.media.Ffmpeg;
import org.jspecify.annotations.Nullable;

/** Encodes frames with no look-ahead, so each comes out as it goes in. */
final class Encoder implements AutoCloseable {
  static final int SAMPLE_RATE = 48_000;

  /** Takes a packet, timed in 90 kHz ticks, that is valid only during the call. */
  interface PacketSink {
    void accept(AVPacket packet) throws IOException;
  }

  final AVCodecContext context;
  private final AVPacket packet = av_packet_alloc();

  private Encoder(String name, Map<String, String> values, Consumer<AVCodecContext> configure)
      throws IOException {
    AVCodec codec = avcodec_find_encoder_by_name(name);
    if (codec == null) {
      throw new IOException("the bundled FFmpeg has no " + name + " encoder on this platform");
    }
    context = avcodec_alloc_context3(codec);
    configure.accept(context);
    try (FfmpegOptions options = new FfmpegOptions(values)) {
      Ffmpeg.check(avcodec_open2(context, codec, options.dictionary), "cannot start " + name);
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** Frames are timed by their number. A keyframe comes every second. */
  static Encoder h264(int width, int height, double frameRate, long bitsPerSecond, int colorSpace)
      throws IOException {
    return h264(
        frameRate,
        context ->
            context
                .width(width)
                .height(height)
                .colorspace(colorSpace)
                .bit_rate(bitsPerSecond)
                .gop_size((int) Math.ceil(frameRate))
                .thread_count(height > 720 ? 0 : 1));
  }

  /** Frames are timed by their number. A keyframe comes where a frame's type asks for one. */
  static Encoder h264(RenditionPlan plan, int colorSpace) throws IOException {
    int threads = plan.width() * plan.height() > 640 * 360 ? Transcoder.CODEC_THREADS : 1;
    return h264(
        plan.frameRate(),
        context ->
            context
                .width(plan.width())
                .height(plan.height())
                .colorspace(colorSpace)
                .bit_rate(plan.pictureBitsPerSecond())
                .gop_size(0)
                .slices(threads)
                .thread_count(threads));
  }

  private static Encoder h264(double frameRate, Consumer<AVCodecContext> configure)
      throws IOException {
    AVRational rate = av_d2q(frameRate, 1001 * 60);
    return new Encoder(
        "libopenh264",
        Map.of("rc_mode", "bitrate", "profile", "high", "coder", "cabac"),
        context ->
            configure.accept(
                context.pix_fmt(AV_PIX_FMT_YUV420P).framerate(rate).time_base(av_inv_q(rate))));
  }

  /** Frames are timed by their first sample. */
  static Encoder aac(int channels, long bitsPerSecond) throws IOException {
    return new Encoder(
        "aac",
        Map.of("aac_coder", "fast"),
        context -> {
          av_channel_layout_default(context.ch_layout(), channels);
          context
              .sample_rate(SAMPLE_RATE)
              .sample_fmt(AV_SAMPLE_FMT_FLTP)
              .time_base(av_make_q(1, SAMPLE_RATE))
              .bit_rate(bitsPerSecond);
        });
  }

  /** The quantizer runs from 2, the finest, to 31. */
  static Encoder jpeg(int width, int height, int quantizer) throws IOException {
    return new Encoder(
        "mjpeg",
        Map.of(),
        context ->
            context
                .width(width)
                .height(height)
                .pix_fmt(AV_PIX_FMT_YUV420P)
                .color_range(AVCOL_RANGE_JPEG)
                .time_base(Muxer.TICKS)
                .qmin(quantizer)
                .qmax(quantizer));
  }

  /** A null frame brings out what is left. */
  void encode(@Nullable AVFrame frame, PacketSink sink) throws IOException {
    Ffmpeg.check(avcodec_send_frame(context, frame), "cannot encode");
    while (avcodec_receive_packet(context, packet) >= 0) {
      av_packet_rescale_ts(packet, context.time_base(), Muxer.TICKS);
      sink.accept(packet);
      av_packet_unref(packet);
    }
  }

  @Override
  public void close() {
    av_packet_free(packet);
    avcodec_free_context(context);
  }
}
