package org.coppice.overlay;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.root.Liveness;
import org.coppice.overlay.root.Warrant;
import org.coppice.overlay.stream.Playout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** A subscriber's stay in one epoch, from the root's welcome to the end of the stream. */
final class Visit {
  /** After this long without a block, the source may have been restarted. */
  private static final long SILENT_NS = Nanos.millis(1200);

  /** A full channel is silent between tries. */
  private static final long SILENT_WHEN_FULL_NS = Nanos.seconds(14);

  /** After this long, searching for parents is pointless until a root answers again. */
  private static final long ABANDONED_NS = Nanos.seconds(15);

  private static final long MONITOR_GREETS_NS = Nanos.seconds(4);

  final Context context;
  final Community community;
  final Liveness liveness;
  private final Parts parts;
  private final Role role;
  private final Warrant warrant;
  private final long startNs;

  /** A monitor has none. */
  private final @Nullable Carrier carrier;

  private long welcomedNs;
  private long endsByNs = Nanos.NEVER;
  private boolean isEnded;
  private boolean isLeaving;

  Visit(
      Parts parts,
      Subscription subscription,
      Warrant warrant,
      ChannelListener listener,
      Supplier<List<Contact>> roots) {
    this.parts = parts;
    this.warrant = warrant;
    role = subscription.role();
    Epoch epoch = warrant.epoch();
    context = parts.open(epoch, role);
    startNs = context.nowNs();
    welcomedNs = startNs;
    liveness = new Liveness(epoch, context.timers(), parts.calendarMs());
    Seat seat =
        new Seat(
            context.messenger(),
            context.timers(),
            parts.entropy(),
            parts.config().curves(),
            epoch,
            new Privacy(epoch, subscription.secret()),
            role,
            null,
            subscription.rating(),
            listener,
            this::stream,
            this::state,
            this::onEndNotice);
    community = new Community(seat);
    carrier =
        role == Role.MONITOR
            ? null
            : new Carrier(parts, seat, context, warrant.rates(), community, roots, peer -> false);
    if (carrier != null) {
      carrier.pipeline().setDateCheck(liveness::takes);
    }
  }

  /** Carries on from a visit to the same channel, whose source has restarted. */
  void resume(Visit old) {
    if (carrier != null && old.carrier != null) {
      carrier.forest().resume(old.carrier.forest());
      carrier.pipeline().playout().markGap();
    }
  }

  void onWelcome(Contact root) {
    welcomedNs = context.nowNs();
    liveness.onWelcome(root.id());
    community.meetRoot(root);
    if (carrier != null && !isEnded && !isLeaving) {
      carrier.forest().seek();
    }
  }

  /** Whether to ask the roots if the epoch is still theirs. */
  boolean isInDoubt() {
    if (carrier == null) {
      return isEnded || context.nowNs() - welcomedNs > MONITOR_GREETS_NS;
    }
    long sinceNs =
        Math.min(silenceNs(carrier), context.nowNs() - carrier.forest().rootAnsweredNs());
    return isEnded || sinceNs > (carrier.forest().isFull() ? SILENT_WHEN_FULL_NS : SILENT_NS);
  }

  /** A mirror's warrant, while the source feeds it. */
  @Nullable Warrant warrant() {
    boolean isFed =
        carrier != null
            && carrier.forest().isAdmitted()
            && silenceNs(carrier) < SILENT_NS
            && !isEnded
            && !isLeaving;
    return carrier != null && isFed
        ? new Warrant(warrant.epoch(), carrier.forest().rates(), warrant.grant())
        : null;
  }

  void tick() {
    long nowNs = context.nowNs();
    isEnded |= nowNs >= endsByNs || (carrier != null && carrier.pipeline().playout().isEnded());
    if (carrier == null) {
      return;
    }
    if (isEnded) {
      carrier.pipeline().repeatNewest();
    }
    if (isEnded
        || (isInDoubt()
            && silenceNs(carrier) > ABANDONED_NS
            && nowNs - welcomedNs > ABANDONED_NS)) {
      carrier.forest().rest();
    }
  }

  ChannelState state() {
    if (isEnded) {
      return ChannelState.ENDED;
    }
    if (carrier == null) {
      return context.nowNs() - welcomedNs > 2 * MONITOR_GREETS_NS
          ? ChannelState.RECONNECTING
          : ChannelState.LIVE;
    }
    Playout playout = carrier.pipeline().playout();
    if (liveness.isOutdated()) {
      return ChannelState.CONNECTING;
    }
    if (carrier.forest().isFull()) {
      return ChannelState.FULL;
    }
    if (playout.handedOnNs() == Nanos.LONG_AGO) {
      return ChannelState.JOINING;
    }
    if (silenceNs(carrier) > SILENT_NS
        || context.nowNs() - playout.handedOnNs() > SILENT_NS + stream().deadlineNs()) {
      return ChannelState.RECONNECTING;
    }
    return playout.isIdle() ? ChannelState.WAITING : ChannelState.LIVE;
  }

  /**
   * Starts to leave, and returns by when it will have. After the end, children only need time to
   * drain.
   */
  long beginLeaving() {
    isLeaving = true;
    community.leave();
    if (carrier != null && !isEnded) {
      carrier.forest().handOver();
    }
    return context.nowNs()
        + (isEnded
            ? Math.min(Nanos.seconds(3), context.layout().latencyNs() + Nanos.SECOND)
            : Nanos.seconds(2));
  }

  void tap(@Nullable Consumer<Delivery> reader) {
    if (carrier != null) {
      carrier.pipeline().tap(reader);
    }
  }

  boolean hasChildren() {
    return carrier != null && carrier.forest().hasChildren();
  }

  void close() {
    parts.close(context);
  }

  ChannelStatus status(ChannelState state) {
    Epoch epoch = context.epoch();
    return carrier != null
        ? carrier.status(epoch, role, state)
        : new ChannelStatus(
            epoch.key(),
            role,
            state,
            epoch.layout(),
            epoch.hasChat(),
            community.notices(),
            community.audience(),
            null,
            0,
            0,
            List.of(),
            List.of(),
            StreamStatus.NONE);
  }

  int stateEntries() {
    return community.stateEntries() + (carrier == null ? 0 : carrier.forest().stateEntries());
  }

  private StreamStatus stream() {
    return carrier == null ? StreamStatus.NONE : carrier.pipeline().status();
  }

  private long silenceNs(Carrier of) {
    return context.nowNs() - Math.max(startNs, of.forest().newestNs());
  }

  /** The stream says so too. The notice is for a node that the last blocks never reach. */
  private void onEndNotice() {
    endsByNs =
        Math.min(
            endsByNs,
            context.nowNs() + (carrier == null ? 0 : stream().deadlineNs() + Nanos.seconds(2)));
  }
}
