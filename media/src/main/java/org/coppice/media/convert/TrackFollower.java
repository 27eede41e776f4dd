package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.coppice.media.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/**
 * Follows an input's picture, or its sound, through whichever streams carry it.
 *
 * <p>The stream that has the role keeps it for as long as it runs. Another takes over once it has
 * run for a second alone. The track has stopped when the other one has gone on for two seconds
 * without it. Only the stream's own time counts, so a stall of the whole input changes nothing.
 */
final class TrackFollower implements AutoCloseable {
  private static final long SECOND = TsPacket.TICKS_PER_SECOND;
  private static final long PATIENCE = 2 * SECOND;
  private static final long MAX_PATIENCE = 30 * SECOND;
  private static final int MAX_NEWCOMERS = 4;

  /** A demuxer of MPEG-TS learns that a track's last frames are whole only when it comes back. */
  private static final int MAX_LEFTOVERS = 2;

  /** Told what becomes of the track. */
  interface Listener {
    /** {@link #format} is now another. The last one stays valid during the call. */
    void onChange() throws IOException;

    /** The packet is of the present format, and timed on the line. */
    void onPacket(TrackFollower from, AVPacket packet) throws IOException;

    void onLeftOut(NotMediaException reason);
  }

  private enum State {
    AWAITED,
    RUNNING,
    STOPPED
  }

  private record Holder(int stream, TrackFormat format, Stamper stamper) {}

  private final Demuxer input;
  private final boolean isVideo;
  private final Timeline timeline;
  private final Timeline.Lane lane;
  private final Listener listener;
  private final long leastPatience;

  /** By stream, of which FFmpeg allows an input 1,000. */
  private final Map<Integer, PacketCoding.Tracker> trackers = new HashMap<>();

  private final Map<Integer, Newcomer> newcomers = new HashMap<>();
  private State state = State.AWAITED;
  private @Nullable Holder holder;
  private @Nullable PacketCoding coding;
  private long seenAt;
  private long lastAbsence;
  private int leftovers;

  TrackFollower(Demuxer input, boolean isVideo, Timeline timeline, Listener listener) {
    this.input = input;
    this.isVideo = isVideo;
    this.timeline = timeline;
    this.listener = listener;
    lane = timeline.newLane();
    leastPatience = input.alternatesTracks() ? MAX_PATIENCE : PATIENCE;
    seenAt = timeline.end();
  }

  /** Gives the role to a stream that FFmpeg found when it opened the input. Tells nobody. */
  void beginWith(AVStream stream) {
    appoint(stream.index(), new TrackFormat(input, stream));
  }

  /** Null while there is no such track. */
  @Nullable TrackFormat format() {
    return state == State.RUNNING && holder != null ? holder.format() : null;
  }

  /** Whether a stream is the one that has the role, or had it last. */
  boolean isHeldBy(int stream) {
    return holder != null && holder.stream() == stream;
  }

  /** Takes a packet, timed in 90 kHz ticks, of any stream of its kind. */
  void onPacket(AVStream stream, AVPacket packet, TrackFollower other) throws IOException {
    PacketCoding.Tracker tracker =
        trackers.computeIfAbsent(stream.index(), index -> new PacketCoding.Tracker(stream));
    if (coding == null && isHeldBy(stream.index())) {
      coding = tracker.asStated(packet);
    }
    PacketCoding next = tracker.next(packet);
    if (!next.isComplete()) {
      return;
    }
    if (!next.equals(coding)) {
      onNewcomersPacket(next, packet, other);
    } else if (state == State.RUNNING || comesBackWith(packet)) {
      dismiss(each -> true);
      pass(packet, next);
    }
  }

  /** The other track has moved on, with a packet of {@code stream}. */
  void onOthersPacket(int stream) throws IOException {
    dismiss(each -> !input.areRelated(each, stream));
    if (state == State.RUNNING && timeline.end() - seenAt > patience()) {
      state = State.STOPPED;
      leftovers = 0;
      listener.onChange();
    }
  }

  @Override
  public void close() {
    dismiss(each -> true);
    if (holder != null) {
      holder.format().close();
    }
  }

  /** A slide show is absent for long every time. */
  private long patience() {
    return Math.max(leastPatience, isVideo ? Math.min(MAX_PATIENCE, 2 * lastAbsence) : 0);
  }

  private boolean comesBackWith(AVPacket packet) throws IOException {
    boolean isOld = packet.dts() != AV_NOPTS_VALUE && lane.lagOf(packet.dts()) > PATIENCE;
    if (isOld && leftovers < MAX_LEFTOVERS) {
      leftovers++;
      return false;
    }
    // Pictures that depend on the leftovers are lost with them.
    if (leftovers > 0 && !canStartAt(packet)) {
      return false;
    }
    state = State.RUNNING;
    lane.join();
    listener.onChange();
    return true;
  }

  private void onNewcomersPacket(PacketCoding next, AVPacket packet, TrackFollower other)
      throws IOException {
    Newcomer newcomer = newcomers.get(next.stream());
    if (newcomer == null || !newcomer.coding.equals(next)) {
      dismiss(each -> each == next.stream());
      if (newcomers.size() >= MAX_NEWCOMERS) {
        return;
      }
      newcomer = new Newcomer(next);
      newcomers.put(next.stream(), newcomer);
    }
    newcomer.hold(packet, canStartAt(packet));
    if (newcomer.hasRunFor(isContested(next.stream(), other) ? patience() / 2 : 0)) {
      try (Newcomer ready = newcomer) {
        newcomers.remove(next.stream());
        admit(ready);
      }
    }
  }

  /** Whether the role's holder may yet go on, or the stream may be of another program. */
  private boolean isContested(int stream, TrackFollower other) {
    boolean hasRival =
        state == State.RUNNING
            && holder != null
            && holder.stream() != stream
            && !input.isWithdrawn(holder.stream());
    return hasRival || (other.holder != null && !input.areRelated(stream, other.holder.stream()));
  }

  private void admit(Newcomer newcomer) throws IOException {
    TrackFormat format;
    try {
      format = newcomer.probe(input);
    } catch (NotMediaException unknown) {
      listener.onLeftOut(unknown);
      return;
    }
    if (format == null) {
      return;
    }
    if (state != State.RUNNING) {
      lane.join();
    }
    Holder last = holder;
    appoint(newcomer.coding.stream(), format);
    coding = newcomer.coding;
    dismiss(each -> true);
    try {
      listener.onChange();
    } finally {
      if (last != null) {
        last.format().close();
      }
    }
    for (AVPacket packet : newcomer.packets()) {
      pass(packet, newcomer.coding);
    }
  }

  private void appoint(int stream, TrackFormat format) {
    holder = new Holder(stream, format, new Stamper(format, lane));
    state = State.RUNNING;
  }

  private void pass(AVPacket packet, PacketCoding as) throws IOException {
    lastAbsence = timeline.end() - seenAt;
    Objects.requireNonNull(holder).stamper().stamp(packet, as);
    seenAt = timeline.end();
    listener.onPacket(this, packet);
  }

  private boolean canStartAt(AVPacket packet) {
    return !isVideo || (packet.flags() & AV_PKT_FLAG_KEY) != 0;
  }

  private void dismiss(IntPredicate streams) {
    for (int stream : List.copyOf(newcomers.keySet())) {
      if (streams.test(stream)) {
        Objects.requireNonNull(newcomers.remove(stream)).close();
      }
    }
  }
}
