package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG2_SHOW_ALL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AV1;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_to_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;
import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;

import java.io.IOException;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** Decodes one track into frames that are timed in 90 kHz ticks. */
final class FrameDecoder implements AutoCloseable {
  final AVCodecContext context;
  private final AVFrame decoded = av_frame_alloc();
  private long nextPts;

  FrameDecoder(AVCodecParameters parameters) throws NotMediaException {
    this(parameters, context -> context.thread_count(0));
  }

  private FrameDecoder(AVCodecParameters parameters, Consumer<AVCodecContext> configure)
      throws NotMediaException {
    // FFmpeg's own AV1 decoder works only with a graphics card.
    AVCodec codec =
        parameters.codec_id() == AV_CODEC_ID_AV1
            ? avcodec_find_decoder_by_name("libaom-av1")
            : avcodec_find_decoder(parameters.codec_id());
    context = avcodec_alloc_context3(codec);
    avcodec_parameters_to_context(context, parameters);
    configure.accept(context.pkt_timebase(Muxer.TICKS));
    if (codec == null || avcodec_open2(context, codec, (PointerPointer<?>) null) < 0) {
      close();
      throw new NotMediaException(
          "holds " + TrackFormat.codecName(parameters) + ", which cannot be decoded");
    }
  }

  /** For a look at the format. It gives incomplete pictures too, as intra refresh begins with. */
  static FrameDecoder forProbing(AVCodecParameters parameters) throws NotMediaException {
    return new FrameDecoder(
        parameters, context -> context.thread_count(1).flags2(AV_CODEC_FLAG2_SHOW_ALL));
  }

  /** For a live picture, where each further thread holds one more frame back. */
  static FrameDecoder withThreads(AVCodecParameters parameters, int threads)
      throws NotMediaException {
    return new FrameDecoder(parameters, context -> context.thread_count(threads));
  }

  /** A damaged packet is skipped. A null one brings out what is left. */
  void decode(@Nullable AVPacket packet, FrameSink sink) throws IOException {
    avcodec_send_packet(context, packet);
    while (avcodec_receive_frame(context, decoded) >= 0) {
      // Without presentation times, the frames that come out last have no time at all.
      long stated = decoded.best_effort_timestamp();
      long pts = stated == AV_NOPTS_VALUE ? nextPts : stated;
      nextPts = pts + decoded.duration();
      sink.accept(decoded.pts(pts));
    }
  }

  @Override
  public void close() {
    av_frame_free(decoded);
    avcodec_free_context(context);
  }
}
