package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_PROGRESSIVE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_side_data_get;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.av_display_rotation_get;
import static org.bytedeco.ffmpeg.global.avutil.av_q2d;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.javacpp.IntPointer;

/** The picture that a transcode makes: upright, with square pixels, and no larger than pays. */
record VideoPlan(
    int width, int height, double frameRate, long bitsPerSecond, int colorSpace, String filters)
    implements Plan {
  private static final double MAX_PIXELS = 1920 * 1080;
  private static final double GOOD_BITS_PER_PIXEL = 0.1;

  /** Below this the encoder overshoots its rate, and a smaller picture looks better. */
  private static final double LEAST_BITS_PER_PIXEL = 0.05;

  /** With 0 {@code bitsPerSecond}, the picture's size decides the rate. */
  static VideoPlan of(TrackFormat format, long bitsPerSecond) {
    AVCodecParameters input = format.parameters;
    double aspect = av_q2d(input.sample_aspect_ratio());
    double wide = input.width() * (aspect > 0 ? aspect : 1);
    double high = input.height();
    double frameRate = format.frameRate;
    while (frameRate > (bitsPerSecond > 0 && bitsPerSecond < 3_000_000 ? 31 : 61)) {
      frameRate /= 2;
    }
    frameRate = Math.max(5, frameRate);
    long rate = bitsPerSecond;
    if (rate == 0) {
      rate = Math.round(Math.min(wide * high, MAX_PIXELS) * frameRate * GOOD_BITS_PER_PIXEL);
      rate = Math.max(300_000, Math.min(6_500_000, rate));
    }
    double pixels = Math.min(MAX_PIXELS, rate / frameRate / LEAST_BITS_PER_PIXEL);
    double scale = Math.min(1, Math.sqrt(pixels / (wide * high)));
    int turns = quarterTurns(input);
    int width = even(scale * (turns % 2 == 0 ? wide : high));
    int height = even(scale * (turns % 2 == 0 ? high : wide));
    String filters =
        String.format(
            Locale.ROOT,
            "%sfps=%.6f,%sscale=%d:%d:force_original_aspect_ratio=decrease:force_divisible_by=2"
                + ":reset_sar=1:out_range=tv:flags=bilinear,format=yuv420p,pad=%4$d:%5$d:-1:-1",
            input.field_order() > AV_FIELD_PROGRESSIVE ? "yadif=deint=interlaced," : "",
            frameRate,
            List.of("", "transpose=clock,", "hflip,vflip,", "transpose=cclock,").get(turns),
            width,
            height);
    int colors = input.color_space() == AVCOL_SPC_RGB ? AVCOL_SPC_UNSPECIFIED : input.color_space();
    return new VideoPlan(width, height, frameRate, rate, colors, filters);
  }

  @Override
  public Encoder openEncoder() throws IOException {
    return Encoder.h264(width, height, frameRate, bitsPerSecond, colorSpace);
  }

  /** How far the picture must turn clockwise to be upright. */
  static int quarterTurns(AVCodecParameters input) {
    AVPacketSideData matrix =
        av_packet_side_data_get(
            input.coded_side_data(), input.nb_coded_side_data(), AV_PKT_DATA_DISPLAYMATRIX);
    if (matrix == null) {
      return 0;
    }
    return Math.floorMod(
        Math.round(-av_display_rotation_get(new IntPointer(matrix.data())) / 90), 4);
  }

  static int even(double pixels) {
    return Math.max(16, (int) Math.round(pixels / 2) * 2);
  }
}
