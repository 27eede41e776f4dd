package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AAC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AC3;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_EAC3;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_HEVC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MP2;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MP3;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG1VIDEO;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG2VIDEO;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG4;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_OPUS;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What to do with an input's picture and sound.
 *
 * @param video null to copy the picture, or if there is none
 * @param audio null to copy the sound, or if there is none
 * @param notes why anything is transcoded
 */
record Recipe(@Nullable VideoPlan video, @Nullable SoundPlan audio, List<String> notes) {
  /** FFmpeg puts any codec into MPEG-TS without complaint, but only these can be played from it. */
  static final Set<Integer> TS_CODECS =
      Set.of(
          AV_CODEC_ID_H264,
          AV_CODEC_ID_HEVC,
          AV_CODEC_ID_MPEG1VIDEO,
          AV_CODEC_ID_MPEG2VIDEO,
          AV_CODEC_ID_MPEG4,
          AV_CODEC_ID_AAC,
          AV_CODEC_ID_MP2,
          AV_CODEC_ID_MP3,
          AV_CODEC_ID_AC3,
          AV_CODEC_ID_EAC3,
          AV_CODEC_ID_OPUS);

  /** AAC is made anew, since the remux to MP4 does not carry every form of it. */
  static final Set<Integer> BROWSER_CODECS = Set.of(AV_CODEC_ID_H264);

  private static final long DEFAULT_AUDIO_BITS = 128_000;

  /** With a {@code bitsPerSecond} other than 0, everything is transcoded to come to about that. */
  static Recipe of(
      @Nullable TrackFormat video,
      @Nullable TrackFormat audio,
      Set<Integer> kept,
      long bitsPerSecond) {
    List<String> notes = new ArrayList<>();
    SoundPlan sound = null;
    long audioBits = 0;
    if (audio != null && (bitsPerSecond > 0 || !kept.contains(audio.parameters.codec_id()))) {
      audioBits = audioShare(bitsPerSecond, video != null);
      sound = SoundPlan.of(audio, audioBits);
      String reason = bitsPerSecond > 0 ? "as asked" : notCarried(audio);
      notes.add("Transcoding the sound to AAC at " + audioBits / 1000 + " kbit/s, " + reason);
    }
    VideoPlan plan = null;
    String reason = bitsPerSecond > 0 ? "as asked" : reasonToTranscode(video, kept);
    if (video != null && reason != null) {
      long videoBits = bitsPerSecond == 0 ? 0 : videoShare(bitsPerSecond, audioBits);
      plan = VideoPlan.of(video, videoBits);
      notes.add(
          String.format(
              Locale.ROOT,
              "Transcoding the picture to H.264, %dx%d at %d kbit/s, %s",
              plan.width(),
              plan.height(),
              plan.bitsPerSecond() / 1000,
              reason));
    }
    return new Recipe(plan, sound, notes);
  }

  /** What is left of a stream's rate for the picture, after the sound and the container. */
  static long videoShare(long bitsPerSecond, long audioBits) {
    return Math.max(32_000, Math.round(bitsPerSecond * 0.96) - audioBits - 45_000);
  }

  private static long audioShare(long bitsPerSecond, boolean hasVideo) {
    if (bitsPerSecond == 0) {
      return DEFAULT_AUDIO_BITS;
    }
    return hasVideo
        ? Math.max(24_000, Math.min(DEFAULT_AUDIO_BITS, bitsPerSecond / 8))
        : Math.max(16_000, Math.min(256_000, Math.round(bitsPerSecond * 0.96) - 14_000));
  }

  private static @Nullable String reasonToTranscode(
      @Nullable TrackFormat video, Set<Integer> kept) {
    if (video == null) {
      return null;
    }
    if (!kept.contains(video.parameters.codec_id())) {
      return notCarried(video);
    }
    if (VideoPlan.quarterTurns(video.parameters) != 0) {
      return "as MPEG-TS cannot say that a picture is rotated";
    }
    if (video.parameters.video_delay() > 0 && !video.hasPresentationTimes) {
      return "as the input does not say when to show its reordered frames";
    }
    return null;
  }

  private static String notCarried(TrackFormat track) {
    return "as MPEG-TS cannot carry " + TrackFormat.codecName(track.parameters);
  }
}
