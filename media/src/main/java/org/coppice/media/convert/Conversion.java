package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_ALL;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_rescale_ts;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.jspecify.annotations.Nullable;

/** One run from an open input to the end of its output, which is set up anew as tracks change. */
final class Conversion implements TrackFollower.Listener, AutoCloseable {
  /** The way of the picture, or of the sound, to the muxer. */
  private final class Route {
    final TrackFollower follower;
    private @Nullable TrackFormat written;
    private @Nullable TrackWriter writer;

    Route(boolean isVideo) {
      follower = new TrackFollower(input, isVideo, timeline, Conversion.this);
    }

    /** Suits the writer to the track. What the last one held back goes to the muxer as it is. */
    void adapt(@Nullable Plan plan) throws IOException {
      TrackFormat format = follower.format();
      if (format != null && !format.equals(written)) {
        finish();
        written = format;
        writer =
            plan == null
                ? new TrackWriter.Copy(muxer, format.parameters)
                : new TrackWriter.Transcode(muxer, format.parameters);
      }
      if (writer instanceof TrackWriter.Transcode transcode) {
        transcode.setPlan(plan);
      }
    }

    TrackWriter writer() {
      return Objects.requireNonNull(writer);
    }

    void finish() throws IOException {
      if (writer != null) {
        try (TrackWriter last = writer) {
          writer = null;
          last.finish();
        }
      }
    }

    void close() {
      if (writer != null) {
        writer.close();
      }
      follower.close();
    }
  }

  private final Demuxer input;
  private final Muxer muxer;
  private final Set<Integer> keptCodecs;
  private final long bitsPerSecond;
  private final TrackAnnouncer announcer;
  private final Timeline timeline = new Timeline();
  private final Route picture;
  private final Route sound;
  private final AVPacket packet = av_packet_alloc();
  private NotMediaException whyEmpty = NotMediaException.noTrack();
  private boolean hasHadTrack;

  /**
   * @param bitsPerSecond the rate to transcode everything to, or 0 to transcode only what must be
   */
  Conversion(
      Demuxer input,
      Muxer muxer,
      Set<Integer> keptCodecs,
      long bitsPerSecond,
      TrackAnnouncer announcer) {
    this.input = input;
    this.muxer = muxer;
    this.keptCodecs = keptCodecs;
    this.bitsPerSecond = bitsPerSecond;
    this.announcer = announcer;
    picture = new Route(true);
    sound = new Route(false);
  }

  /** Opens the codecs of the tracks that the input begins with, and says what is done to them. */
  Recipe start() throws IOException {
    begin(picture, input.video());
    begin(sound, input.audio());
    return arrange();
  }

  void run() throws IOException {
    for (; input.read(packet); av_packet_unref(packet)) {
      AVStream stream = input.stream(packet.stream_index());
      int kind = stream.codecpar().codec_type();
      boolean isMedia = kind == AVMEDIA_TYPE_VIDEO || kind == AVMEDIA_TYPE_AUDIO;
      // What FFmpeg read while it opened the input comes out even of streams that are not wanted.
      if (isMedia && stream.discard() != AVDISCARD_ALL && packet.size() > 0) {
        av_packet_rescale_ts(packet, stream.time_base(), Muxer.TICKS);
        route(stream, kind == AVMEDIA_TYPE_VIDEO ? picture : sound);
      }
    }
    if (!hasHadTrack) {
      throw whyEmpty;
    }
    picture.finish();
    sound.finish();
    muxer.finish();
  }

  @Override
  public void onChange() throws IOException {
    arrange();
  }

  @Override
  public void onPacket(TrackFollower from, AVPacket timed) throws IOException {
    Route route = from.equals(picture.follower) ? picture : sound;
    int stream = timed.stream_index();
    route.writer().write(timed);
    otherThan(route).follower.onOthersPacket(stream);
  }

  @Override
  public void onLeftOut(NotMediaException reason) {
    whyEmpty = reason;
    announcer.onLeftOut(reason);
  }

  @Override
  public void close() {
    picture.close();
    sound.close();
    av_packet_free(packet);
  }

  /** A file with a track that cannot be played is refused. What is live goes on without it. */
  private void begin(Route route, @Nullable AVStream stream) throws IOException {
    if (stream == null) {
      return;
    }
    try {
      if (!keptCodecs.contains(stream.codecpar().codec_id())) {
        FrameDecoder.forProbing(stream.codecpar()).close();
      }
      route.follower.beginWith(stream);
    } catch (NotMediaException unknown) {
      if (input.isFile()) {
        throw unknown;
      }
      onLeftOut(unknown);
    }
  }

  private void route(AVStream stream, Route route) throws IOException {
    route.follower.onPacket(stream, packet, otherThan(route).follower);
  }

  private Recipe arrange() throws IOException {
    Recipe recipe =
        Recipe.of(picture.follower.format(), sound.follower.format(), keptCodecs, bitsPerSecond);
    picture.adapt(recipe.video());
    sound.adapt(recipe.audio());
    muxer.restart();
    List<TrackFormat> tracks = new ArrayList<>();
    for (Route route : List.of(picture, sound)) {
      TrackFormat format = route.follower.format();
      if (format != null) {
        tracks.add(format);
        route.writer().addTrack();
      }
    }
    if (!tracks.isEmpty()) {
      hasHadTrack = true;
      muxer.start(announcer.onTracks(tracks, recipe));
    }
    return recipe;
  }

  private Route otherThan(Route route) {
    return route.equals(picture) ? sound : picture;
  }
}
