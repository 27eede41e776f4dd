package org.coppice.media.mp4;

import java.util.List;
import org.coppice.media.ts.Demultiplexer;
import org.coppice.media.ts.Pes;
import org.coppice.media.ts.Track;
import org.jspecify.annotations.Nullable;

/**
 * Turns MPEG-TS into fragmented MP4 as it comes: a fragment for each picture, and for each PES
 * packet of sound. It carries H.264, HEVC, AAC, MP3, Opus and AC-3. Its times start near 0, and run
 * on where the input's wrap or jump.
 *
 * <p>One thread calls it, and the listener is called from within those calls. Any bytes are safe.
 */
public final class Remuxer {
  /** Takes the MP4. The arrays become its own. */
  public interface Listener {
    /**
     * Comes before the first media segment, and again when the tracks or their formats change.
     *
     * @param mimeType with the codecs, as {@code MediaSource.addSourceBuffer} takes it
     */
    void onInit(String mimeType, byte[] segment);

    /**
     * @param isStart playback can start here: it is a keyframe, or sound where there is no picture
     */
    void onMedia(byte[] segment, boolean isStart);

    /** A track is left out, and the other goes on. The name is fit to show, such as "HEVC". */
    void onUnsupported(String codec);

    /** Whether a track of this MIME type is wanted. If not, it counts as unsupported. */
    default boolean canPlay(String mimeType) {
      return true;
    }
  }

  /** What is known of the picture track, or of the sound track. */
  private final class Input {
    @Nullable Track track;
    @Nullable Mp4Format judged;
    boolean isRefused;

    /** Returns whether the packet is another track's than the last one. */
    boolean follow(Pes pes) {
      if (pes.track().equals(track)) {
        return false;
      }
      track = pes.track();
      judged = null;
      isRefused = false;
      return true;
    }

    boolean admits(Mp4Format format, Track owner) {
      if (!Mp4Format.areSame(format, judged)) {
        judged = format;
        if (listener.canPlay(Segments.mimeType(List.of(format)))) {
          isRefused = false;
        } else {
          refuse(format.codec().equals("mp3") ? "MP3" : owner.codec().label());
        }
      }
      return !isRefused;
    }

    void refuse(String codec) {
      if (!isRefused) {
        isRefused = true;
        listener.onUnsupported(codec);
      }
    }
  }

  private final Listener listener;
  private final Movie movie;
  private final Demultiplexer demultiplexer = new Demultiplexer(this::onPes);
  private final Input picture = new Input();
  private final Input sound = new Input();
  private @Nullable PictureReader pictureReader;
  private @Nullable SoundReader soundReader;

  public Remuxer(Listener listener) {
    this.listener = listener;
    movie = new Movie(listener);
  }

  /** Takes the next whole 188-byte packets, and neither keeps nor changes the array. */
  public void push(byte[] packets) {
    demultiplexer.push(packets);
  }

  /** Says that packets are missing before the next ones. */
  public void onGap() {
    demultiplexer.onGap();
  }

  /** Passes on what is still held. */
  public void end() {
    demultiplexer.end();
    movie.end();
  }

  private void onPes(Pes pes) {
    movie.expect(
        demultiplexer.listsPicture() && !picture.isRefused,
        demultiplexer.listsSound() && !sound.isRefused);
    if (pes.track().isVideo()) {
      onPicture(pes);
    } else {
      onSound(pes);
    }
  }

  private void onPicture(Pes pes) {
    if (picture.follow(pes)) {
      pictureReader =
          switch (pes.track().codec()) {
            case H264 -> new PictureReader(new Avc());
            case HEVC -> new PictureReader(new Hevc());
            default -> null;
          };
    }
    if (pictureReader == null) {
      picture.refuse(pes.track().codec().label());
      return;
    }
    Picture read = pictureReader.read(pes);
    if (read != null && picture.admits(read.format(), pes.track())) {
      movie.onPicture(read);
    }
  }

  private void onSound(Pes pes) {
    if (sound.follow(pes)) {
      SoundSyntax syntax =
          switch (pes.track().codec()) {
            case AAC -> new Aac();
            case MPEG_AUDIO -> new MpegAudio();
            case OPUS -> new Opus();
            case AC3 -> new Ac3();
            default -> null;
          };
      soundReader = syntax == null ? null : new SoundReader(syntax, this::onForeignSound);
    }
    if (soundReader == null) {
      sound.refuse(pes.track().codec().label());
      return;
    }
    List<Sound> frames = soundReader.read(pes);
    if (!frames.isEmpty() && sound.admits(frames.get(frames.size() - 1).format(), pes.track())) {
      movie.onSound(frames);
    }
  }

  private void onForeignSound(String codec) {
    sound.judged = null;
    sound.refuse(codec);
  }
}
