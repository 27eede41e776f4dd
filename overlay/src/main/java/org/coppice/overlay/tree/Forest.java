package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.stream.Trees;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Beat;
import org.coppice.overlay.tree.TreeMessage.Busy;
import org.coppice.overlay.tree.TreeMessage.Complaint;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Invite;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Ping;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.tree.TreeMessage.Report;
import org.coppice.overlay.tree.TreeMessage.Route;
import org.coppice.overlay.tree.TreeMessage.TakeColor;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.jspecify.annotations.Nullable;

/** One node's part in all the trees of an epoch. It wires the parts, and passes events to them. */
public final class Forest implements Trees {
  public static final long TICK_NS = Nanos.millis(50);

  private final Context context;
  private final Neighbourhood neighbourhood;
  private final Position position;
  private final Slots slots;
  private final Edges edges;
  private final Room room;
  private final HeadRoutes routes;
  private final Ancestry ancestry;
  private final Handovers handovers;
  private final Admission admission;
  private final SlotUpkeep upkeep;
  private final Recruiter recruiter;
  private final WaitingList waitingList;
  private final List<Attachment> attachments = new ArrayList<>();
  private final Broker broker;
  private final Ways ways;
  private final Review review;
  private final ParentWatch watch;
  private final Coloring coloring;
  private final Footing footing;
  private final Reports reports;
  private final Sounding sounding;
  private final Prospects prospects;
  private boolean isSeeking = true;
  private long heardNs;
  private long pathDelayNs;
  private int ticks;

  public Forest(Context context, Role role, Rates rates, Neighbourhood neighbourhood) {
    this.context = context;
    this.neighbourhood = neighbourhood;
    heardNs = context.nowNs();
    Color color = new Color();
    List<Upstream> upstreams =
        Stream.generate(() -> new Upstream(context.epoch().firstBlock() - 1))
            .limit(context.layout().trees())
            .toList();
    position =
        new Position(
            context,
            role,
            new Budget(context, role, rates),
            color,
            upstreams,
            neighbourhood::reachability);
    slots = new Slots(position);
    edges = new Edges(position, slots);
    room = new Room(position, slots);
    routes = new HeadRoutes(position, slots);
    ancestry = new Ancestry(position, slots, room);
    Guide guide = new Guide(position, slots);
    handovers = new Handovers(position, slots, room, routes, guide);
    Allotment allotment = new Allotment(position, slots, room, routes, guide);
    admission = new Admission(position, slots, room, guide, allotment, handovers, neighbourhood);
    upkeep =
        new SlotUpkeep(
            position,
            slots,
            ancestry,
            handovers,
            neighbourhood::onNeighbour,
            neighbourhood::onDead);
    recruiter = new Recruiter(position, slots, room);
    waitingList = new WaitingList(position, room, guide);
    broker =
        new Broker(position, slots, room, neighbourhood.brokerage(), neighbourhood.rendition());
    ways = new Ways(position, slots, broker, neighbourhood::roots, this::stake);
    for (int tree = 0; tree < context.layout().trees() && role != Role.SOURCE; tree++) {
      attachments.add(
          new Attachment(tree, position, slots, upstreams.get(tree), ways, new Owner()));
    }
    review = new Review(attachments, position, ways::hasRootAtLeisure, broker::crowd);
    watch = new ParentWatch(position, attachments, broker::crowd);
    coloring =
        new Coloring(
            position,
            slots,
            room,
            handovers,
            attachments,
            color,
            watch::livesOnGossip,
            broker::isReferred,
            this::onColor);
    footing = new Footing(position, slots, attachments);
    prospects = new Prospects(position, slots, room, handovers);
    reports = new Reports(position, slots, room, this::stake, coloring::offer);
    sounding = new Sounding(position, slots);
    listen();
  }

  private void listen() {
    on(Join.TYPE, Join::read, this::onJoin);
    on(Report.TYPE, Report::read, this::onReport);
    on(Leave.TYPE, Leave::read, upkeep::onLeave);
    on(Complaint.TYPE, Complaint::read, upkeep::onComplaint);
    on(Ping.TYPE, Ping::read, sounding::onPing);
    on(Route.TYPE, Route::read, routes::onRoute);
    if (position.role != Role.SOURCE) {
      on(
          Accept.TYPE,
          Accept::read,
          (from, accept) -> attachments.get(accept.tree()).onAccept(from, accept));
      on(Redirect.TYPE, Redirect::read, this::onRedirect);
      on(Handover.TYPE, Handover::read, this::onHandover);
      on(Beat.TYPE, Beat::read, this::onBeat);
      on(TakeColor.TYPE, TakeColor::read, this::onTakeColor);
      on(Busy.TYPE, Busy::read, this::onBusy);
      on(Invite.TYPE, Invite::read, this::onInvite);
    }
  }

  /** Call every {@link #TICK_NS}. */
  public void tick() {

    boolean isSlowTick = ticks++ % 2 == 0;
    watch.tick(TICK_NS);
    sounding.tick(TICK_NS);
    if (position.role != Role.SOURCE) {
      reports.tick();
    }
    if (ticks % 20 == 0) {
      measurePathDelay();
    }
    if (isSeeking && position.role != Role.SOURCE) {
      prospects.sought(attachments).forEach(Attachment::tick);
      footing.update();
    }
    if (isSeeking && isSlowTick && !position.isRoot()) {
      coloring.tick();
      review.tick();
      routes.tick();
      broker.tick();
    }
    if (isSlowTick && !isSeeking && position.isDraining()) {
      handovers.askAll(slots.all());
    }
    if (isSlowTick) {
      upkeep.tick();
      handovers.tick();
      waitingList.tick();
      slots.check();
    }
  }

  /** After a restart of the source: keeps its color, its parents and its children. */
  public void resume(Forest old) {
    if (!position.isRoot()
        && old.context.layout().trees() == context.layout().trees()
        && old.context.layout().spareTrees() == context.layout().spareTrees()) {
      coloring.resume(old.position.color());
      position.budget.resume(old.position.budget);
      slots.resume(old.slots);
      sounding.resume(old.sounding);
      review.rest();
      ways.resume();
      attachments.forEach(attachment -> attachment.resume(old.attachments.get(attachment.tree)));
    }
  }

  /** Leaves the parents and stops looking for any, until {@link #seek}. */
  public void rest() {
    isSeeking = false;
    attachments.forEach(attachment -> attachment.release(context.nowNs()));
  }

  public void seek() {
    if (!isSeeking) {
      footing.tryAllTrees();
    }
    isSeeking = true;
  }

  /**
   * Asks all children to move. The parent of its own color gets its slot back now, to give to them.
   */
  public void handOver() {
    isSeeking = false;
    coloring.retire();
    if (position.color() != Color.NO_TREE && context.layout().dataTrees() > 1) {
      attachments.get(position.color()).release(Nanos.NEVER);
    }
  }

  public void close() {
    rest();
    position.budget.close();
  }

  /** Whether it has more children than its upload allows for. */
  public boolean isOverbooked() {
    return slots.load() > position.budget.comfort();
  }

  public boolean hasChildren() {
    return !slots.isEmpty();
  }

  /** Whether it has had parents on enough trees, and has not been turned away since. */
  public boolean isAdmitted() {
    return footing.isAdmitted();
  }

  public boolean isFull() {
    return footing.isFull();
  }

  /** When a digest last came down a tree. */
  public long heardNs() {
    return heardNs;
  }

  /** When a new block was last heard of, by any way. */
  public long newestNs() {
    return position.newestNs();
  }

  /** Until when a root has shown, by the way it answered a Join, that it has the stream. */
  public long rootAnsweredNs() {
    return ways.rootAnsweredNs();
  }

  public boolean isRoot(NodeId peer) {
    return ways.isRoot(peer);
  }

  public Rates rates() {
    return position.budget.rates();
  }

  @Override
  public int fedOn(int trees) {
    int[] sizes =
        IntStream.range(0, context.layout().dataTrees()).map(slots::fed).sorted().toArray();
    return sizes[sizes.length - trees];
  }

  public Prospects prospects() {
    return prospects;
  }

  public Edges edges() {
    return edges;
  }

  /** The share of fragments that a typical parent's link loses. */
  public double loss() {
    return 1 - position.typicalQuality(null);
  }

  public @Nullable Integer color() {
    return position.color() == Color.NO_TREE ? null : position.color();
  }

  public int slots() {
    return position.budget.slots(Math.max(0, position.color()));
  }

  public Shortage shortage() {
    return waitingList.shortage();
  }

  public long moves() {
    return coloring.moves() + attachments.stream().mapToLong(Attachment::moves).sum();
  }

  public int stateEntries() {
    return slots.all().size() + routes.size() + edges.toParents().size();
  }

  @Override
  public List<Address> childrenOn(int tree) {
    return slots.addressesOn(tree);
  }

  @Override
  public List<Address> digestChildrenOn(int tree) {
    return slots.digestAddressesOn(tree);
  }

  @Override
  public int forwardersOn(int tree) {
    return slots.branches(tree);
  }

  @Override
  public int pulse(int tree) {
    return position.pulse(tree);
  }

  @Override
  public long pathDelayNs() {
    return pathDelayNs;
  }

  private void measurePathDelay() {
    long leastNs = ancestry.leastDelayNs();
    pathDelayNs = leastNs == Nanos.NEVER ? pathDelayNs : leastNs;
  }

  @Override
  public boolean isParent(NodeId peer) {
    return attachments.stream()
        .map(attachment -> position.parent(attachment.tree))
        .anyMatch(parent -> parent != null && parent.peer().id().equals(peer));
  }

  @Override
  public void onDigest(Contact from, int tree, int pulse, boolean isAll) {
    heardNs = context.nowNs();
    attachments.get(tree).onPulse(from, pulse);
    watch.onStream(from, tree, isAll);
  }

  @Override
  public void onFragment(Contact from, int tree) {
    watch.onStream(from, tree, true);
  }

  @Override
  public void onEarlyFragment(Contact from, int tree) {
    watch.onStream(from, tree, false);
  }

  @Override
  public void onJudged(int tree, double share, long noticedNs) {
    Parent parent = position.liveParent(tree);
    if (parent != null) {
      parent.onJudged(share, noticedNs);
    }
  }

  @Override
  public void onNewest(int block, Rates rates) {
    position.onNewest(block);
    position.budget.onRates(rates);
  }

  private <M extends TreeMessage> void on(
      int type, Function<WireReader, M> reader, BiConsumer<Contact, M> handler) {
    context
        .messenger()
        .on(
            type,
            reader,
            (from, message) -> {
              if (message.tree() >= context.layout().trees()) {
                throw new MalformedException("no such tree");
              }
              handler.accept(from, message);
            });
  }

  private void onJoin(Contact from, Join join) {
    if (join.terms().isWalledIn()) {
      neighbourhood.onReachedFromSymmetricNat(from);
    }
    admission.onJoin(from, join);
    if (position.isRoot()) {
      recruiter.onOffer(from, join.tree(), join.offer());
      waitingList.onClaim(Claim.of(from, join));
    }
  }

  private void onReport(Contact from, Report report) {
    upkeep.onReport(from, report);
    Slot child = slots.find(report.tree(), from.id());
    if (child != null && position.isRoot()) {
      recruiter.onOffer(from, report.tree(), report.offer());
      waitingList.onClaim(child.claim());
    }
  }

  private void onBeat(Contact from, Beat beat) {
    Parent parent = position.parent(beat.tree());
    if (parent != null && parent.is(from)) {
      parent.onBeat(from, beat.lineage());
      if (beat.isUrgent()) {
        reports.report(beat.tree());
      }
    } else if (!attachments.get(beat.tree()).isSearching()) {
      context.messenger().send(from, new Leave(beat.tree()));
    }
  }

  private void onInvite(Contact from, Invite invite) {
    if (isSeeking && isRoot(from.id())) {
      footing.onInvite();
    }
  }

  private void onBusy(Contact from, Busy busy) {
    if (isRoot(from.id())) {
      ways.onBusy(from, busy);
      attachments.forEach(attachment -> attachment.onRootBusy(from));
    }
  }

  private void onRedirect(Contact from, Redirect redirect) {
    ways.onRedirect(from, redirect);
    attachments.get(redirect.tree()).onRedirect(from, redirect);
  }

  private void onHandover(Contact from, Handover handover) {
    if (isSeeking) {
      attachments.get(handover.tree()).onHandover(from, handover);
    }
  }

  private void onTakeColor(Contact from, TakeColor take) {
    Parent parent = position.parent(take.tree());
    boolean isFromRoot = (parent != null && parent.is(from)) || isRoot(from.id());
    if (isSeeking && isFromRoot) {
      coloring.onTakeColor(take.tree());
    }
  }

  private void onColor(int tree) {
    attachments.get(tree).onColor();
    review.onChange(tree);
    reports.report(tree);
  }

  private Stake stake(int tree) {
    return prospects.stake(tree, footing.stake(tree));
  }

  private final class Owner implements Attachment.Owner {
    @Override
    public Stake stake(int tree) {
      return Forest.this.stake(tree);
    }

    @Override
    public Join join(int tree, Search search, boolean settles, boolean insists, boolean needsOpen) {
      boolean looksUp = !search.purpose().isByChoice() && ways.areRootsBusy(tree, search);
      return reports.join(tree, search, settles, insists, needsOpen, looksUp);
    }

    @Override
    public void onAccepted(int tree, NodeId adopts) {
      admission.promise(tree, adopts);
    }

    @Override
    public void onParent(int tree, Parent parent) {
      reports.report(tree);
      broker.onParent(parent);
      review.onChange(tree);
      measurePathDelay();
      neighbourhood.onNeighbour(parent.peer());
    }
  }
}
