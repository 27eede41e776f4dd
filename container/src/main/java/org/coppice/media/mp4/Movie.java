package org.coppice.media.mp4;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.coppice.media.mp4.Segments.Sample;
import org.coppice.media.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/**
 * Decides which tracks the MP4 has, and writes their segments.
 *
 * <p>A browser plays only while every track that it was told of has data, and needs a keyframe
 * after each initialisation segment. So sound that stops is replaced by silence, a picture that
 * stops is taken out, and a track that comes or changes is taken in at a keyframe.
 */
final class Movie {
  private static final long SECOND = TsPacket.TICKS_PER_SECOND;

  /** How long one track runs before another, which the tables list, counts as absent. */
  private static final long GATHER_TICKS = SECOND;

  private static final int MAX_GATHERED_BYTES = 16_000_000;
  private static final int MAX_GATHERED_FRAMES = 2000;
  private static final long MIN_PICTURE_PATIENCE_TICKS = 2 * SECOND;
  private static final long MAX_PICTURE_PATIENCE_TICKS = 30 * SECOND;
  private static final long MAX_SOUND_PATIENCE_TICKS = 5 * SECOND;

  private enum State {
    /** Holding frames, until it is clear which tracks the next initialisation segment has. */
    GATHERING,
    PLAYING
  }

  private final Remuxer.Listener listener;
  private final List<Picture> heldPictures = new ArrayList<>();
  private final List<Sound> heldSounds = new ArrayList<>();
  private State state = State.GATHERING;
  private int heldBytes;
  private boolean expectsPicture;
  private boolean expectsSound;
  private int sequence;

  private @Nullable Mp4Format pictureFormat;
  private long pictureEnd;
  private long pictureStep;
  private long firstShownPts;
  private UnaryOperator<byte[]> opening = unit -> unit;

  private @Nullable SoundLine soundLine;
  private boolean hasOtherSound;

  /** How far sound may be behind the picture before silence takes its place. */
  private long soundPatienceTicks = SECOND;

  Movie(Remuxer.Listener listener) {
    this.listener = listener;
  }

  /** Says which tracks are worth waiting for. */
  void expect(boolean picture, boolean sound) {
    expectsPicture = picture;
    expectsSound = sound;
  }

  void onPicture(Picture picture) {
    boolean isNew = !Mp4Format.areSame(picture.format(), pictureFormat);
    if (state == State.GATHERING
        && !heldPictures.isEmpty()
        && !Mp4Format.areSame(picture.format(), heldPictures.get(0).format())) {
      begin();
    }
    if (picture.isKeyframe() && (isNew || hasOtherSound)) {
      state = State.GATHERING;
    }
    if (state == State.GATHERING && (picture.isKeyframe() || !heldPictures.isEmpty())) {
      heldPictures.add(picture);
      heldBytes += picture.bytes();
      beginIfGathered();
    } else if (state == State.PLAYING && !isNew) {
      write(picture);
      if (soundLine != null) {
        write(soundLine, soundLine.fillTo(picture.dts() - soundPatienceTicks));
      }
    }
  }

  /** Takes at least one frame. */
  void onSound(List<Sound> frames) {
    Sound last = frames.get(frames.size() - 1);
    if (state == State.PLAYING) {
      hasOtherSound = soundLine == null || !Mp4Format.areSame(last.format(), soundLine.format());
      boolean needsInit = pictureFormat == null ? hasOtherSound : hasPictureStopped(last.ticks());
      if (!needsInit) {
        play(frames);
        return;
      }
      state = State.GATHERING;
      expectsPicture = false;
    }
    heldSounds.addAll(frames);
    beginIfGathered();
  }

  /** Writes what is held. */
  void end() {
    if (!heldPictures.isEmpty() || !heldSounds.isEmpty()) {
      begin();
    }
  }

  private boolean hasPictureStopped(long soundTicks) {
    long patience = Math.min(MAX_PICTURE_PATIENCE_TICKS, 2 * pictureStep);
    return !expectsPicture
        || soundTicks - pictureEnd > Math.max(MIN_PICTURE_PATIENCE_TICKS, patience);
  }

  private void play(List<Sound> frames) {
    if (soundLine == null) {
      return;
    }
    SoundLine.Run run = soundLine.add(frames);
    write(soundLine, run);
    long behindTicks = pictureEnd - frames.get(0).ticks();
    if (pictureFormat != null && behindTicks > soundPatienceTicks) {
      // This stream's sound comes late, and silence must not take its place again.
      soundPatienceTicks = Math.min(MAX_SOUND_PATIENCE_TICKS, behindTicks + SECOND / 4);
    }
  }

  private void beginIfGathered() {
    int pictures = heldPictures.size();
    int sounds = heldSounds.size();
    long pictureTicks =
        pictures == 0 ? 0 : heldPictures.get(pictures - 1).dts() - heldPictures.get(0).dts();
    long soundTicks =
        sounds == 0 ? 0 : heldSounds.get(sounds - 1).ticks() - heldSounds.get(0).ticks();
    // A picture is whole only when the next begins, which at a low frame rate takes a while.
    if (((pictures > 0 || !expectsPicture) && (sounds > 0 || !expectsSound))
        || pictureTicks >= GATHER_TICKS
        || soundTicks >= MIN_PICTURE_PATIENCE_TICKS
        || heldBytes > MAX_GATHERED_BYTES
        || pictures + sounds > MAX_GATHERED_FRAMES) {
      begin();
    }
  }

  private void begin() {
    Picture keyframe = heldPictures.isEmpty() ? null : heldPictures.get(0);
    Mp4Format picture = keyframe == null ? null : keyframe.format();
    Mp4Format soundBefore = soundLine == null ? null : soundLine.format();
    if (heldSounds.isEmpty()) {
      soundLine = expectsSound && pictureFormat != null ? soundLine : null;
    } else {
      Sound last = heldSounds.get(heldSounds.size() - 1);
      long startTicks = keyframe == null ? heldSounds.get(0).ticks() : keyframe.dts();
      if (soundLine == null || !Mp4Format.areSame(last.format(), soundBefore)) {
        soundLine = new SoundLine(last, soundLine == null ? startTicks : soundLine.endTicks());
      }
    }
    Mp4Format sound = soundLine == null ? null : soundLine.format();
    if (keyframe != null && pictureFormat == null) {
      pictureEnd = Math.max(pictureEnd, keyframe.dts());
    }
    if (!Mp4Format.areSame(picture, pictureFormat) || !Mp4Format.areSame(sound, soundBefore)) {
      if (keyframe != null) {
        firstShownPts = keyframe.pts();
        opening = keyframe.syntax().opening();
      }
      announce(picture, sound);
    }
    pictureFormat = picture;
    heldPictures.forEach(this::write);
    if (soundLine != null) {
      write(soundLine, soundLine.add(heldSounds));
    }
    heldPictures.clear();
    heldSounds.clear();
    heldBytes = 0;
    hasOtherSound = false;
    state = State.PLAYING;
  }

  private void announce(@Nullable Mp4Format picture, @Nullable Mp4Format sound) {
    List<Mp4Format> tracks = new ArrayList<>();
    if (picture != null) {
      tracks.add(picture);
    }
    if (sound != null) {
      tracks.add(sound);
    }
    listener.onInit(Segments.mimeType(tracks), Segments.init(tracks));
  }

  /** A picture is decoded where the last one ended: after a hole, a browser awaits a keyframe. */
  private void write(Picture picture) {
    if (picture.pts() < firstShownPts) {
      return;
    }
    if (picture.dts() - pictureEnd > MAX_PICTURE_PATIENCE_TICKS) {
      pictureEnd = picture.dts();
    }
    pictureStep = picture.end() - picture.dts();
    long duration = Math.max(1, Math.min(MAX_PICTURE_PATIENCE_TICKS, picture.end() - pictureEnd));
    long delay = Math.max(0, picture.pts() - pictureEnd);
    Sample sample =
        new Sample(picture.sample(opening), (int) duration, (int) delay, picture.isKeyframe());
    byte[] segment = Segments.media(++sequence, picture.format(), pictureEnd, List.of(sample));
    listener.onMedia(segment, picture.isKeyframe());
    pictureEnd += duration;
  }

  private void write(SoundLine line, SoundLine.Run run) {
    if (!run.samples().isEmpty()) {
      byte[] segment = Segments.media(++sequence, line.format(), run.time(), run.samples());
      listener.onMedia(segment, pictureFormat == null);
    }
  }
}
