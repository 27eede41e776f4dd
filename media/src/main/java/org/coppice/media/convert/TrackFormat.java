package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_NONE;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_copy;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_free;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_from_context;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_sample_aspect_ratio;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.coppice.media.ts.TsPacket;

/** All that a muxer or a decoder must know of a track. Unlike a stream's, it never changes. */
final class TrackFormat implements AutoCloseable {
  final AVCodecParameters parameters = avcodec_parameters_alloc();

  /** Pictures, or frames of sound, a second. */
  final double frameRate;

  final boolean hasPresentationTimes;

  /** What FFmpeg found when it opened the input. */
  TrackFormat(Demuxer input, AVStream stream) {
    avcodec_parameters_copy(parameters, stream.codecpar());
    parameters.sample_aspect_ratio(av_guess_sample_aspect_ratio(null, stream, null));
    frameRate = isVideo() ? input.frameRate(stream) : soundFrameRate(parameters.frame_size());
    hasPresentationTimes = input.hasPresentationTimes();
  }

  /** What a decoder found, which has just given {@code frame}. */
  TrackFormat(Demuxer input, AVCodecContext decoder, AVFrame frame, double pictureRate) {
    avcodec_parameters_from_context(parameters, decoder);
    frameRate = isVideo() ? pictureRate : soundFrameRate(frame.nb_samples());
    hasPresentationTimes = input.hasPresentationTimes();
  }

  static String codecName(AVCodecParameters parameters) {
    return parameters.codec_id() == AV_CODEC_ID_NONE
        ? "an unknown codec"
        : avcodec_get_name(parameters.codec_id()).getString();
  }

  boolean isVideo() {
    return parameters.codec_type() == AVMEDIA_TYPE_VIDEO;
  }

  long frameTicks() {
    return Math.round(TsPacket.TICKS_PER_SECOND / frameRate);
  }

  String describe() {
    return codecName(parameters)
        + (isVideo() ? " video of " + parameters.width() + "x" + parameters.height() : " sound");
  }

  String soundLayout() {
    return parameters.ch_layout().nb_channels() + " at " + parameters.sample_rate();
  }

  @Override
  public void close() {
    avcodec_parameters_free(parameters);
  }

  private double soundFrameRate(int samples) {
    return (double) parameters.sample_rate()
        / (samples > 0 ? samples : SoundPlan.AAC_FRAME_SAMPLES);
  }
}
