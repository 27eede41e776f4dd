package org.coppice.media.convert;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avfilter;
import org.bytedeco.javacpp.Loader;
import org.coppice.media.Ffmpeg;
import org.coppice.media.ts.CodedPicture;
import org.coppice.media.ts.InputSplitter;
import org.coppice.media.ts.RenditionMuxer;
import org.coppice.media.ts.RenditionTracks;

/**
 * Makes renditions of live MPEG-TS. It decodes the picture once and encodes it for each, with the
 * input's timestamps and with a keyframe at each of its starts. The sound is copied.
 *
 * <p>One thread calls it, and the sinks are called from within those calls.
 */
public final class Transcoder implements AutoCloseable {
  /** For the decoder, and for each large picture's encoder. The node needs the other cores. */
  static final int CODEC_THREADS =
      Math.max(1, Math.min(3, Runtime.getRuntime().availableProcessors() / 2));

  /** How much work a picture is worth. Sound passes whatever the effort. */
  public enum Effort {
    FULL,
    /** Every picture is decoded, and only keyframes are encoded. */
    KEYFRAMES,
    /** Nothing is decoded, and the picture resumes at a keyframe. */
    NONE
  }

  /** The smallest first: it takes the least time, and so holds the others up the least. */
  private final List<RenditionEncoder> encoders = new ArrayList<>();

  private final List<CodedPicture> whole = new ArrayList<>();
  private final InputMeter meter = new InputMeter();
  private final InputSplitter splitter = new InputSplitter(new Parts());
  private final PictureDecoder decoder;
  private Effort effort = Effort.FULL;
  private boolean hasStarted;
  private long pictures;
  private long skippedPictures;

  public Transcoder() throws IOException {
    load();
    decoder = new PictureDecoder(this::encode);
  }

  /** Loads the codecs, so that the first picture need not wait for that. */
  public static void load() throws IOException {
    Ffmpeg.load();
    Loader.load(avfilter.class);
  }

  /** Adds a rendition, of a rate that no other has. Call it before the first start. */
  public void add(long bitsPerSecond, RenditionMuxer.Sink sink) {
    encoders.add(new RenditionEncoder(bitsPerSecond, sink));
    encoders.sort(Comparator.comparingLong(encoder -> encoder.bitsPerSecond));
  }

  public void remove(long bitsPerSecond) {
    for (RenditionEncoder encoder : List.copyOf(encoders)) {
      if (encoder.bitsPerSecond == bitsPerSecond) {
        encoders.remove(encoder);
        encoder.close();
      }
    }
  }

  /** Says that the input has a start at the next packets, as its scanner's span describes it. */
  public void markStart(byte[] preamble, long pts, boolean isKeyframe) {
    if (!hasStarted) {
      hasStarted = true;
      splitter.push(preamble);
    }
    encoders.forEach(encoder -> encoder.muxer.onStart(pts, isKeyframe));
  }

  /** Takes the input's next whole packets. Those before its first start are ignored. */
  public void push(byte[] packets, Effort worth) throws IOException {
    if (hasStarted) {
      effort = worth;
      splitter.push(packets);
      decodeWholePictures();
    }
  }

  /** Brings out what is held back, at the input's end. */
  public void end() throws IOException {
    splitter.end();
    decodeWholePictures();
    decoder.drain();
    encoders.forEach(encoder -> encoder.muxer.end());
  }

  /** How many of the input's pictures it has taken. */
  public long pictures() {
    return pictures;
  }

  /** How many of them it has left out for want of {@link Effort}. */
  public long skippedPictures() {
    return skippedPictures;
  }

  /** The lowest rate that holds the input's sound and a picture; 0 until the sound is measured. */
  public long leastBitsPerSecond() {
    return meter.isMeasured()
        ? meter.soundBitsPerSecond() + 2 * RenditionPlan.LEAST_PICTURE_BITS
        : 0;
  }

  @Override
  public void close() {
    encoders.forEach(RenditionEncoder::close);
    decoder.close();
  }

  private void decodeWholePictures() throws IOException {
    for (CodedPicture picture : whole) {
      meter.onPicture(picture.times().duration());
      if (effort == Effort.NONE) {
        decoder.drain();
      } else {
        decoder.decode(picture);
      }
      pictures++;
      skippedPictures += effort != Effort.FULL || decoder.needsKeyframe() ? 1 : 0;
    }
    whole.clear();
  }

  private void encode(AVFrame frame, CodedPicture.Times times) throws IOException {
    for (RenditionEncoder encoder : encoders) {
      if (effort == Effort.FULL || encoder.muxer.awaits(times.pts())) {
        encoder.write(frame, times, meter);
      }
    }
  }

  private final class Parts implements InputSplitter.Listener {
    @Override
    public void onLineup(RenditionTracks lineup) {
      encoders.forEach(encoder -> encoder.muxer.setLineup(lineup));
    }

    @Override
    public void onPicture(CodedPicture picture) {
      whole.add(picture);
    }

    @Override
    public void onSound(byte[] packets) {
      meter.onSound(packets.length);
      encoders.forEach(encoder -> encoder.muxer.writeSound(packets.clone()));
    }
  }
}
