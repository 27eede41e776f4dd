package org.coppice.overlay;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.chat.Chat;
import org.coppice.overlay.committee.KnownCommittee;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.membership.Parents;
import org.coppice.overlay.rendition.Ladder;
import org.coppice.overlay.rendition.Lane;
import org.coppice.overlay.root.Liveness;
import org.coppice.overlay.root.Referral;
import org.coppice.overlay.root.Warrant;
import org.coppice.overlay.stream.Playout;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.Forest;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** A subscriber's stay in one epoch, from the root's welcome to the end of the stream. */
final class Visit implements Parents {
  /** After this long without a block, the source may have been restarted. */
  private static final long SILENT_NS = Nanos.millis(1200);

  /** For this long a node leaves it to those above it to ask the roots, and to tell it. */
  private static final long TRUSTING_NS = Nanos.seconds(10);

  /** A full channel is silent between tries. */
  private static final long SILENT_WHEN_FULL_NS = Nanos.seconds(14);

  /** After this long, searching for parents is pointless until a root answers again. */
  private static final long ABANDONED_NS = Nanos.seconds(15);

  private static final long MONITOR_GREETS_NS = Nanos.seconds(4);

  final Context context;
  final Community community;
  final @Nullable Chat chat;
  final Liveness liveness;
  private final Parts parts;
  private final Role role;
  private final Warrant warrant;
  private final Carrier.Crew crew;

  private final Supplier<List<Contact>> welcomers;

  /** A monitor has neither. */
  private final @Nullable Ladder ladder;

  private final @Nullable Constituency constituency;

  private long welcomedNs;
  private long heardNs;

  private long endsByNs = Nanos.NEVER;
  private boolean isEnded;
  private boolean isLeaving;

  Visit(
      Parts parts,
      Subscription subscription,
      RenditionChoice choice,
      Warrant warrant,
      ChannelListener listener,
      Supplier<List<Contact>> roots) {
    this.parts = parts;
    this.warrant = warrant;
    role = subscription.role();
    Epoch epoch = warrant.epoch();
    context = parts.open(epoch, role);
    heardNs = context.nowNs();
    welcomedNs = heardNs;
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
    this.welcomers = roots;
    KnownCommittee committee = community.committee();
    constituency =
        committee == null
            ? null
            : new Constituency(context, role, community, committee, this::roots, this::isFit);
    crew =
        new Carrier.Crew(
            parts,
            context,
            role,
            subscription.secret(),
            community,
            this::roots,
            constituency == null || role.isRoot() ? null : constituency.brokerage);
    chat = Chat.open(seat, community);
    Ladder.Setting setting =
        new Ladder.Setting(
            role,
            parts.config().curves(),
            parts.links().downlink(),
            parts.links().whereabouts()::expectedReach,
            () -> community.audience().size(),
            this::open,
            role == Role.PLAYER ? listener : null);
    ladder =
        role == Role.MONITOR
            ? null
            : new Ladder(context, setting, warrant.rates(), warrant.renditions(), choice);
    if (ladder != null) {
      community.setParents(this);
      community.followRenditions(ladder::onList);
    }
  }

  /** Carries on from a visit to the same channel, whose source has restarted. */
  void resume(Visit old) {
    if (ladder != null && old.ladder != null) {
      ladder.resume(old.ladder);
    }
  }

  /** A root has referred this node to these members, of whom one has shown the epoch. */
  void onReferral(List<Contact> members) {
    if (constituency != null) {
      constituency.brokerage.onReferral(members);
    }
  }

  /** A root has shown the epoch itself. */
  void onRootsAnswer() {
    if (constituency != null) {
      constituency.brokerage.onRootsAnswer();
    }
  }

  /** {@code root} is null if a mirror has only referred this node. */
  void onWelcome(@Nullable Contact root, Warrant shown) {
    welcomedNs = context.nowNs();
    if (root != null) {
      liveness.onWelcome(root.id());
      community.meetRoot(root);
    }
    if (ladder != null && !isEnded && !isLeaving) {
      ladder.onList(shown.renditions());
      ladder.seek();
    }
  }

  /** Whether to ask the roots if the epoch is still theirs. */
  boolean isInDoubt() {
    if (ladder == null) {
      return isEnded || context.nowNs() - welcomedNs > MONITOR_GREETS_NS;
    }
    Forest forest = ladder.main().forest();
    long sinceNs = Math.min(silenceNs(ladder), context.nowNs() - forest.rootAnsweredNs());
    if (isEnded || forest.isFull()) {
      return isEnded || sinceNs > SILENT_WHEN_FULL_NS;
    }
    boolean trusts = forest.edges().hangsOnARelay();
    return sinceNs > SILENT_NS && (sinceNs > TRUSTING_NS || !trusts);
  }

  /** Whether a root has fed it, so that it is among the few through whom the news would come. */
  boolean hangsOnARoot() {
    return ladder != null && ladder.main().forest().edges().hangsOnARoot();
  }

  /** Only a parent is believed, of a run that began later, once this one has stopped. */
  boolean isSucceededBy(Epoch next, NodeId from) {
    return ladder != null
        && context.epoch().startedMs() > 0
        && next.startedMs() > context.epoch().startedMs()
        && silenceNs(ladder) > SILENT_NS / 2
        && lanes().stream().anyMatch(lane -> lane.forest().isParent(from));
  }

  List<Contact> children() {
    return lanes().stream()
        .flatMap(lane -> lane.forest().edges().toChildren().stream())
        .map(ChannelStatus.Edge::peer)
        .distinct()
        .toList();
  }

  /** A mirror's referral, while the source feeds it. */
  @Nullable Referral refer(Address from, Place place) {
    return constituency == null || warrant() == null ? null : constituency.refer(from, place);
  }

  /** The warrant of a mirror or a member of the committee, while the stream reaches it. */
  @Nullable Warrant warrant() {
    boolean answers = role.isRoot() || (constituency != null && constituency.isMember());
    if (!answers || ladder == null || isEnded || isLeaving) {
      return null;
    }
    Forest forest = ladder.main().forest();
    return forest.isAdmitted() && silenceNs(ladder) < SILENT_NS
        ? new Warrant(
            warrant.epoch(),
            forest.rates(),
            role.isRoot() ? warrant.grant() : null,
            ladder.signedList())
        : null;
  }

  void tick() {
    long nowNs = context.nowNs();
    isEnded |=
        nowNs >= endsByNs || (ladder != null && ladder.main().pipeline().playout().isEnded());
    if (ladder == null) {
      return;
    }
    if (isEnded) {
      ladder.all().forEach(lane -> lane.pipeline().repeatNewest());
      ladder.hold();
      // A relay's other renditions may end a little later.
      ladder.all().stream()
          .filter(lane -> lane.equals(ladder.main()) || lane.pipeline().playout().isEnded())
          .forEach(lane -> lane.forest().rest());
    } else if (isInDoubt()
        && silenceNs(ladder) > ABANDONED_NS
        && nowNs - welcomedNs > ABANDONED_NS) {
      ladder.rest();
    }
  }

  ChannelState state() {
    if (isEnded) {
      return ChannelState.ENDED;
    }
    if (ladder == null) {
      return context.nowNs() - welcomedNs > 2 * MONITOR_GREETS_NS
          ? ChannelState.RECONNECTING
          : ChannelState.LIVE;
    }
    Playout playout = ladder.main().pipeline().playout();
    if (liveness.isOutdated()) {
      return ChannelState.CONNECTING;
    }
    if (ladder.main().forest().isFull()) {
      return ChannelState.FULL;
    }
    if (playout.handedOnNs() == Nanos.LONG_AGO) {
      return ladder.stream().delivered() > 0 ? ChannelState.RECONNECTING : ChannelState.JOINING;
    }
    if (silenceNs(ladder) > SILENT_NS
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
    if (chat != null) {
      chat.leave();
    }
    if (ladder != null && !isEnded) {
      ladder.hold();
      ladder.all().forEach(lane -> lane.forest().handOver());
    }
    return context.nowNs()
        + (isEnded
            ? Math.min(Nanos.seconds(3), context.layout().latencyNs() + Nanos.SECOND)
            : Nanos.seconds(2));
  }

  void tap(int rendition, @Nullable Consumer<Delivery> reader) {
    if (ladder != null) {
      ladder.tap(rendition, reader);
    }
  }

  void choose(RenditionChoice choice) {
    if (ladder != null) {
      ladder.choose(choice);
    }
  }

  boolean hasChildren() {
    return lanes().stream().anyMatch(lane -> lane.forest().hasChildren());
  }

  void close() {
    if (ladder != null) {
      ladder.close();
    }
    parts.close(context);
  }

  @Nullable ChannelStatus status(ChannelState state, int rendition) {
    Lane lane = ladder == null ? null : ladder.find(rendition);
    return ladder == null || lane == null
        ? null
        : crew.status(
            lane, state, lane.pipeline().status(), lane.forest().shortage(), ladder.status());
  }

  ChannelStatus status(ChannelState state) {
    Epoch epoch = context.epoch();
    return ladder != null
        ? crew.status(
            ladder.main(), state, stream(), ladder.main().forest().shortage(), ladder.status())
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
    return community.stateEntries()
        + (constituency == null ? 0 : constituency.stateEntries())
        + lanes().stream().mapToInt(lane -> lane.forest().stateEntries()).sum();
  }

  @Override
  public List<Contact> parents() {
    return ladder == null ? List.of() : ladder.main().forest().edges().answeringParents();
  }

  @Override
  public @Nullable Contact upward() {
    return ladder == null ? null : ladder.main().forest().edges().upward();
  }

  private @Nullable Lane open(int number, Rates rates, @Nullable Consumer<Delivery> reader) {
    Lane lane = crew.open(number, rates, peer -> false, reader);
    if (lane != null) {
      lane.pipeline().setDateCheck(liveness::takes);
    }
    return lane;
  }

  /** Those that have welcomed this node, and then the other mirrors. */
  private List<Contact> roots() {
    List<Contact> met = welcomers.get();
    if (community.mirrors().isEmpty()) {
      return met;
    }
    List<Contact> all = new ArrayList<>(met);
    for (Contact mirror : community.mirrors()) {
      if (met.stream().noneMatch(root -> root.id().equals(mirror.id()))) {
        all.add(mirror);
      }
    }
    return all;
  }

  private boolean isFit() {
    return ladder != null
        && !isEnded
        && !isLeaving
        && ladder.main().forest().isAdmitted()
        && silenceNs(ladder) < SILENT_NS / 2
        && parts.links().whereabouts().reachability() == Reachability.OPEN;
  }

  private List<Lane> lanes() {
    return ladder == null ? List.of() : ladder.all();
  }

  private StreamStatus stream() {
    return ladder == null ? StreamStatus.NONE : ladder.stream();
  }

  private long silenceNs(Ladder of) {
    heardNs = Math.max(heardNs, of.main().forest().newestNs());
    return context.nowNs() - heardNs;
  }

  /** The stream says so too. The notice is for a node that the last blocks never reach. */
  private void onEndNotice() {
    endsByNs =
        Math.min(
            endsByNs,
            context.nowNs() + (ladder == null ? 0 : stream().deadlineNs() + Nanos.seconds(2)));
  }
}
