package org.coppice.media.convert;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.coppice.media.ts.PacketReader;
import org.coppice.media.ts.TsScanner;
import org.coppice.media.ts.TsSink;

/**
 * Turns any input into MPEG-TS, as fast as the sink takes it. It passes MPEG-TS through without
 * loading FFmpeg, remuxes what MPEG-TS can carry, and transcodes the rest.
 *
 * <p>What it remuxes or transcodes follows the input's tracks as they start, stop and change. The
 * tables list those that are there, under a new version whenever they differ.
 *
 * <p>One converter serves all takes of a broadcast. Interrupting its thread stops a take.
 */
public final class Converter {
  private static final int RATE_SAMPLE_BYTES = 8 << 20;

  /** A container needs about this much more in MPEG-TS than in MP4 or Matroska. */
  private static final double TS_OVERHEAD = 1.08;

  private static final long RECORDING_SORTING_MICROS = 1_500_000;
  private static final long FRAGMENT_SORTING_MICROS = 15_000_000;

  private final Set<Integer> keptCodecs;
  private final long bitsPerSecond;
  private final TrackAnnouncer announcer;

  /**
   * @param bitsPerSecond the rate to transcode everything to, or 0 to transcode only what must be
   * @param notes told, in a line fit to show, what an input holds and why it is transcoded
   */
  public Converter(long bitsPerSecond, Consumer<String> notes) {
    this(Recipe.TS_CODECS, bitsPerSecond, notes);
  }

  private Converter(Set<Integer> keptCodecs, long bitsPerSecond, Consumer<String> notes) {
    this.keptCodecs = keptCodecs;
    this.bitsPerSecond = bitsPerSecond;
    announcer = new TrackAnnouncer(notes);
  }

  /** Gives H.264 and AAC alone, which every browser plays. */
  public static Converter forBrowsers() {
    return new Converter(Recipe.BROWSER_CODECS, 0, note -> {});
  }

  /** Checks that a file can be converted. Returns the rate that it will have, or 0 if unknown. */
  public long examine(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      PacketReader reader =
          new PacketReader(new ByteArrayInputStream(in.readNBytes(RATE_SAMPLE_BYTES)));
      if (passesThrough(reader)) {
        return measureRate(reader);
      }
    }
    try (Demuxer input = Demuxer.open(file);
        Muxer muxer = new Muxer(packets -> {}, 0);
        Conversion conversion =
            new Conversion(
                input, muxer, keptCodecs, bitsPerSecond, new TrackAnnouncer(note -> {}))) {
      Recipe recipe = conversion.start();
      return bitsPerSecond > 0 ? bitsPerSecond : Math.round(codecRate(input, recipe) * TS_OVERHEAD);
    }
  }

  /** Converts a regular file. */
  public void convert(Path file, TsSink sink) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      PacketReader reader = new PacketReader(in);
      if (passesThrough(reader)) {
        reader.copyTo(sink);
        return;
      }
    }
    try (Demuxer input = Demuxer.open(file)) {
      run(input, sink, true);
    }
  }

  /** Converts bytes as they come, and holds back as little as it can. */
  public void convert(InputStream in, TsSink sink) throws IOException {
    PacketReader reader = new PacketReader(in);
    if (passesThrough(reader)) {
      reader.copyTo(sink);
      return;
    }
    try (Demuxer input = Demuxer.open(reader.rewound())) {
      run(input, sink, false);
    }
  }

  /** Connects to an HTTP, HLS or RTSP address. */
  public Pull pull(String url) throws IOException {
    return new Pull(Demuxer.open(url));
  }

  /** An open connection to a server. */
  public final class Pull implements AutoCloseable {
    private final Demuxer input;

    private Pull(Demuxer input) {
      this.input = input;
    }

    /** Whether it has a known length, as opposed to being live. */
    public boolean isRecording() {
      return input.hasDuration();
    }

    /** Whether it comes a segment at a time. */
    public boolean isSegmented() {
      return input.isFormat("hls|dash");
    }

    /** Whether {@link #convert} throws when the server goes away. HLS and RTSP just end. */
    public boolean reportsBreaks() {
      return !input.isFormat("hls|rtsp");
    }

    public void convert(TsSink sink) throws IOException {
      run(input, sink, isRecording());
    }

    @Override
    public void close() {
      input.close();
    }
  }

  private boolean passesThrough(PacketReader reader) throws IOException {
    return bitsPerSecond == 0 && keptCodecs.equals(Recipe.TS_CODECS) && reader.isTransportStream();
  }

  private void run(Demuxer input, TsSink sink, boolean isRecording) throws IOException {
    long sortingMicros = isRecording ? RECORDING_SORTING_MICROS : 0;
    try (Muxer muxer =
            new Muxer(sink, input.alternatesTracks() ? FRAGMENT_SORTING_MICROS : sortingMicros);
        Conversion conversion =
            new Conversion(input, muxer, keptCodecs, bitsPerSecond, announcer)) {
      conversion.start();
      conversion.run();
    }
  }

  private static long codecRate(Demuxer input, Recipe recipe) {
    AVStream audio = input.audio();
    long inputAudio = audio == null ? 0 : audio.codecpar().bit_rate();
    long audioBits = recipe.audio() != null ? recipe.audio().bitsPerSecond() : inputAudio;
    if (recipe.video() != null) {
      return recipe.video().bitsPerSecond() + audioBits;
    }
    boolean isKnown = input.video() == null && audioBits > 0;
    return isKnown ? audioBits : Math.max(0, input.bitsPerSecond() - inputAudio + audioBits);
  }

  private static long measureRate(PacketReader reader) throws IOException {
    ByteArrayOutputStream sample = new ByteArrayOutputStream();
    reader.copyTo(sample::writeBytes);
    List<TsScanner.Span> spans = new TsScanner().scan(sample.toByteArray());
    long playingNs = spans.isEmpty() ? 0 : spans.get(spans.size() - 1).positionNs();
    return playingNs == 0 ? 0 : Math.round(sample.size() * 8e9 / playingNs);
  }
}
