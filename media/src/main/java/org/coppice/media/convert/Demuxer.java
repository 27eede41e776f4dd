package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_ALL;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOTIMESTAMPS;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_ATTACHED_PIC;
import static org.bytedeco.ffmpeg.global.avformat.av_find_best_stream;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_frame_rate;
import static org.bytedeco.ffmpeg.global.avformat.av_read_frame;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_close_input;
import static org.bytedeco.ffmpeg.global.avformat.avformat_find_stream_info;
import static org.bytedeco.ffmpeg.global.avformat.avformat_open_input;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_EOF;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_INVALIDDATA;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.av_q2d;
import static org.bytedeco.ffmpeg.presets.avutil.AVERROR_EIO;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.ffmpeg.avformat.AVProgram;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.PointerPointer;
import org.coppice.media.Ffmpeg;
import org.coppice.media.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/** An open container, and the picture and sound that it begins with. Others may follow. */
final class Demuxer implements AutoCloseable {
  /** Formats in which a track can begin at any time. */
  private static final String OPEN_ENDED = "mpegts|mpeg|flv|live_flv|hls|rtsp";

  /** FFmpeg would wait far longer for a track that is absent, and all that time would be delay. */
  private static final long LIVE_PROBE_MICROS = 1_000_000;

  private final AVFormatContext context = avformat_alloc_context();
  private final @Nullable JavaIo io;
  private final boolean isFile;
  private @Nullable AVStream video;
  private @Nullable AVStream audio;
  private boolean hasRead;

  private Demuxer(@Nullable JavaIo io, boolean isFile) {
    this.isFile = isFile;
    this.io = io;
    context.interrupt_callback().callback(JavaIo.INTERRUPTED);
  }

  static Demuxer open(Path file) throws IOException {
    Ffmpeg.load();
    // A playlist on disk may name further files, but must not reach out to the network.
    Map<String, String> options = Map.of("protocol_whitelist", "file,crypto", "fflags", "+genpts");
    return new Demuxer(null, true).start("file:" + file.toAbsolutePath(), null, options);
  }

  static Demuxer open(InputStream in) throws IOException {
    Ffmpeg.load();
    JavaIo io = JavaIo.reading(in);
    Demuxer demuxer = new Demuxer(io, false);
    demuxer.context.pb(io.context);
    // What comes down a pipe or from an encoder has no business naming anything to open.
    return demuxer.start("", null, Map.of("protocol_whitelist", "none"));
  }

  static Demuxer open(String url) throws IOException {
    Ffmpeg.load();
    try {
      return open(url, null);
    } catch (NotMediaException unknown) {
      // FFmpeg knows a playlist only by its extension or its content type, which servers leave out.
      try {
        return open(url, av_find_input_format(url.startsWith("http") ? "hls" : "rtsp"));
      } catch (IOException noPlaylist) {
        throw unknown;
      }
    }
  }

  private static Demuxer open(String url, @Nullable AVInputFormat format) throws IOException {
    Demuxer demuxer = new Demuxer(null, false);
    return demuxer.start(url, format, NetworkPolicy.apply(demuxer.context, url));
  }

  @Nullable AVStream video() {
    return video;
  }

  @Nullable AVStream audio() {
    return audio;
  }

  AVStream stream(int index) {
    return context.streams(index);
  }

  boolean isFile() {
    return isFile;
  }

  /** Whether two streams can belong together: no table puts them in different programs. */
  boolean areRelated(int stream, int other) {
    Set<Integer> programs = programsOf(stream);
    Set<Integer> others = programsOf(other);
    return programs.isEmpty() || others.isEmpty() || !Collections.disjoint(programs, others);
  }

  /** Whether the tables of MPEG-TS have ceased to list a stream. */
  boolean isWithdrawn(int stream) {
    return isFormat("mpegts") && programsOf(stream).isEmpty();
  }

  /** Whether it gives seconds of one track and then of the other, as fragments of MP4 do. */
  boolean alternatesTracks() {
    if (isFormat("hls")) {
      // Every other kind of segment counts in the ticks of MPEG-TS.
      return audio != null && audio.time_base().den() != TsPacket.TICKS_PER_SECOND;
    }
    return isFormat("mov,.*") && !isSeekable();
  }

  double frameRate(AVStream stream) {
    double rate = av_q2d(av_guess_frame_rate(context, stream, null));
    return rate > 0 && rate <= 240 ? rate : 30;
  }

  /** The container's own figure, or 0. */
  long bitsPerSecond() {
    return Math.max(0, context.bit_rate());
  }

  /** AVI and bare streams give the order of decoding only. */
  boolean hasPresentationTimes() {
    return (context.iformat().flags() & AVFMT_NOTIMESTAMPS) == 0 && !isFormat("avi");
  }

  /** Whether the input is a recording, as opposed to something live. */
  boolean hasDuration() {
    return context.duration() > 0;
  }

  boolean isFormat(String regex) {
    return context.iformat().name().getString().matches(regex);
  }

  /** Returns false at the end. */
  boolean read(AVPacket packet) throws IOException {
    int result = av_read_frame(context, packet);
    if (result >= 0) {
      hasRead = true;
      return true;
    }
    rethrow();
    AVIOContext bytes = context.pb();
    if (!hasRead && isFormat("mov,.*") && !isSeekable()) {
      throw new NotMediaException("is an MP4 with its index at the end; give it as a file");
    }
    int transportError = bytes == null ? 0 : bytes.error();
    // A recording that was cut off ends in a broken packet: it plays up to there.
    boolean ended = result == AVERROR_EOF || (bytes != null && bytes.eof_reached() != 0);
    if (ended && (transportError == 0 || transportError == AVERROR_EOF)) {
      return false;
    }
    throw new IOException(Ffmpeg.describe(ended ? transportError : result));
  }

  @Override
  public void close() {
    if (!context.isNull()) {
      avformat_close_input(context);
    }
    if (io != null) {
      io.close();
    }
  }

  private Demuxer start(String url, @Nullable AVInputFormat format, Map<String, String> values)
      throws IOException {
    try (FfmpegOptions options = new FfmpegOptions(values);
        BytePointer name = new BytePointer(url, StandardCharsets.UTF_8)) {
      int result = avformat_open_input(context, name, format, options.dictionary);
      if (result >= 0) {
        refuseUnlessMedia();
        if (io != null || (!isFile && !isSeekable() && isFormat("mpegts|flv|live_flv|rtsp"))) {
          context.max_analyze_duration(LIVE_PROBE_MICROS).fps_probe_size(3);
        }
        result = avformat_find_stream_info(context, (PointerPointer<?>) null);
      }
      rethrow();
      if (result == AVERROR_INVALIDDATA || result == AVERROR_EOF) {
        throw new NotMediaException("is not audio or video in any known format, or is cut off");
      }
      if (result < 0) {
        // FFmpeg has no error code for a failed TLS handshake.
        boolean mayBeTls = url.startsWith("https:") && result == AVERROR_EIO();
        throw new IOException(
            mayBeTls
                ? "no secure connection; its certificate must be one that Java trusts"
                : Ffmpeg.describe(result));
      }
      chooseTracks();
      return this;
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  private void refuseUnlessMedia() throws NotMediaException {
    // FFmpeg shows text files as pictures, which nobody means by broadcasting one.
    if (isFormat("tty|bin|xbin|adf|idf")) {
      throw new NotMediaException("is text, not audio or video");
    }
    if (isFormat("image2|ico|.*_pipe")) {
      throw new NotMediaException("is a still picture, not audio or video");
    }
  }

  private void chooseTracks() throws NotMediaException {
    video = best(AVMEDIA_TYPE_VIDEO, -1);
    audio = best(AVMEDIA_TYPE_AUDIO, video == null ? -1 : video.index());
    AVStream main = video != null ? video : audio;
    if (main == null) {
      if (isFile || !isFormat(OPEN_ENDED)) {
        throw NotMediaException.noTrack();
      }
      return;
    }
    for (int i = 0; i < context.nb_streams(); i++) {
      AVStream stream = context.streams(i);
      if (!stream.equals(video) && !stream.equals(audio) && !mayStepIn(stream, main)) {
        stream.discard(AVDISCARD_ALL);
      }
    }
  }

  /** Whether to read a stream that was not chosen. In HLS, that may mean a further download. */
  private boolean mayStepIn(AVStream stream, AVStream main) {
    int kind = stream.codecpar().codec_type();
    boolean isVacant = (kind == AVMEDIA_TYPE_VIDEO ? video : audio) == null;
    return (kind == AVMEDIA_TYPE_VIDEO || kind == AVMEDIA_TYPE_AUDIO)
        && !isCoverArt(stream)
        && areRelated(stream.index(), main.index())
        && (isVacant || isFormat("mpegts|flv|live_flv"));
  }

  private Set<Integer> programsOf(int stream) {
    Set<Integer> found = new HashSet<>();
    for (int i = 0; i < context.nb_programs(); i++) {
      AVProgram program = context.programs(i);
      for (int j = 0; j < program.nb_stream_indexes(); j++) {
        if (program.stream_index().get(j) == stream) {
          found.add(i);
        }
      }
    }
    return found;
  }

  private boolean isSeekable() {
    return context.pb() != null && context.pb().seekable() != 0;
  }

  private static boolean isCoverArt(AVStream stream) {
    return (stream.disposition() & AV_DISPOSITION_ATTACHED_PIC) != 0;
  }

  private @Nullable AVStream best(int type, int related) {
    int index = av_find_best_stream(context, type, -1, related, (PointerPointer<?>) null, 0);
    if (index < 0) {
      return null;
    }
    AVStream stream = context.streams(index);
    boolean isCarried = stream.codecpar().width() > 0 || stream.codecpar().sample_rate() > 0;
    return isCarried && !isCoverArt(stream) ? stream : null;
  }

  private void rethrow() throws IOException {
    if (io != null) {
      io.rethrow();
    }
  }
}
