package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_SMPTE170M;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUV420P;
import static org.bytedeco.ffmpeg.global.avutil.AV_SAMPLE_FMT_FLTP;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_default;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_buffer;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_make_writable;

import java.io.IOException;
import java.time.LocalTime;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.coppice.media.Ffmpeg;
import org.coppice.media.ts.TsSink;

/**
 * The {@code test} input: 640x360 H.264 at 30 frames a second, with a keyframe each second, and
 * AAC. A quiet tone turns into a beep while a lamp in the picture is lit, to show that both keep
 * step.
 */
public final class TestPattern implements AutoCloseable {
  public static final int FRAMES_PER_SECOND = 30;
  public static final long DEFAULT_BITS_PER_SECOND = 1_000_000;
  private static final long AUDIO_BITS = 48_000;

  /** Keeps the encoder's priming samples, which come before the first frame, above zero. */
  private static final int ORIGIN_SECONDS = 1;

  private final Muxer muxer;
  private final Encoder video;
  private final Encoder audio;
  private final AVFrame picture;
  private final AVFrame sound;
  private final float[] samples;
  private final PatternPainter painter = new PatternPainter();
  private long frames;
  private long sampleCount;

  public TestPattern(long bitsPerSecond, TsSink sink) throws IOException {
    Ffmpeg.load();
    video =
        Encoder.h264(
            PatternPainter.WIDTH,
            PatternPainter.HEIGHT,
            FRAMES_PER_SECOND,
            Recipe.videoShare(bitsPerSecond, AUDIO_BITS),
            AVCOL_SPC_SMPTE170M);
    audio = Encoder.aac(1, AUDIO_BITS);
    muxer = new Muxer(sink, 0);
    muxer.addEncoded(video.context);
    muxer.addEncoded(audio.context);
    muxer.start(0);
    painter.setSnowFor(video.context.bit_rate() / FRAMES_PER_SECOND);
    picture = av_frame_alloc().format(AV_PIX_FMT_YUV420P);
    picture.width(PatternPainter.WIDTH).height(PatternPainter.HEIGHT);
    Ffmpeg.check(av_frame_get_buffer(picture, 0), "out of memory");
    samples = new float[audio.context.frame_size()];
    sound = av_frame_alloc().format(AV_SAMPLE_FMT_FLTP).nb_samples(samples.length);
    av_channel_layout_default(sound.ch_layout(), 1);
    Ffmpeg.check(av_frame_get_buffer(sound, 0), "out of memory");
  }

  /** Writes the next picture, showing {@code clock}, and its sound. The caller keeps the pace. */
  public void writeFrame(LocalTime clock) throws IOException {
    Ffmpeg.check(av_frame_make_writable(picture), "out of memory");
    painter.paint(frames, clock, isBeeping(frames, FRAMES_PER_SECOND));
    for (int plane = 0; plane < 3; plane++) {
      byte[] pixels = painter.plane(plane);
      int width = plane == 0 ? PatternPainter.WIDTH : PatternPainter.WIDTH / 2;
      BytePointer rows = picture.data(plane);
      long stride = picture.linesize(plane);
      for (int row = 0; row * width < pixels.length; row++) {
        rows.position(row * stride).put(pixels, row * width, width);
      }
    }
    picture.pts(frames++ + ORIGIN_SECONDS * FRAMES_PER_SECOND);
    video.encode(picture, packet -> muxer.write(AVMEDIA_TYPE_VIDEO, packet));
    while (sampleCount * FRAMES_PER_SECOND < frames * Encoder.SAMPLE_RATE) {
      writeSound();
    }
  }

  @Override
  public void close() {
    av_frame_free(picture);
    av_frame_free(sound);
    video.close();
    audio.close();
    muxer.close();
  }

  private void writeSound() throws IOException {
    Ffmpeg.check(av_frame_make_writable(sound), "out of memory");
    sound.pts(sampleCount + ORIGIN_SECONDS * Encoder.SAMPLE_RATE);
    for (int i = 0; i < samples.length; i++, sampleCount++) {
      // Both pitches fit whole waves into a tenth of a second, so the change does not click.
      double phase = 2 * Math.PI * (sampleCount % Encoder.SAMPLE_RATE) / Encoder.SAMPLE_RATE;
      boolean beeps = isBeeping(sampleCount, Encoder.SAMPLE_RATE);
      samples[i] = (float) (beeps ? 0.2 * Math.sin(880 * phase) : 0.03 * Math.sin(440 * phase));
    }
    new FloatPointer(sound.data(0)).put(samples);
    audio.encode(sound, packet -> muxer.write(AVMEDIA_TYPE_AUDIO, packet));
  }

  private static boolean isBeeping(long count, int perSecond) {
    return count % perSecond < perSecond / 10;
  }
}
