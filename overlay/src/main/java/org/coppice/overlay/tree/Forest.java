package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.stream.Trees;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Beat;
import org.coppice.overlay.tree.TreeMessage.Complaint;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Leave;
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

  /** What the trees need from the rest of the node. */
  public interface Surroundings {
    /** The roots that have welcomed this node, best first. */
    List<Contact> roots();

    /** Whether the source has made the peer a mirror. */
    boolean isMirror(NodeId peer);

    Reachability reachability();

    /** A new parent or child. */
    void onNeighbour(Contact peer);
  }

  private final Context context;
  private final Surroundings surroundings;
  private final Position position;
  private final Children children;
  private final Routes routes;
  private final Guide guide;
  private final Upkeep upkeep;
  private final List<Branch> branches = new ArrayList<>();
  private final Review review;
  private final Watch watch;
  private final Coloring coloring;
  private final Standing standing;
  private boolean isSeeking = true;
  private long heardNs;
  private long rootAnsweredNs = Nanos.LONG_AGO;
  private long pathDelayNs;
  private int ticks;

  public Forest(Context context, Role role, Rates rates, Surroundings surroundings) {
    this.context = context;
    this.surroundings = surroundings;
    heardNs = context.nowNs();
    position = new Position(context, role, rates, surroundings::reachability);
    children = new Children(position);
    routes = new Routes(position, children);
    guide = new Guide(position, children);
    upkeep = new Upkeep(position, children, routes, guide, surroundings::onNeighbour);
    Branch.Owner owner = new Owner();
    for (int tree = 0; tree < context.layout().trees() && role != Role.SOURCE; tree++) {
      branches.add(new Branch(tree, position, children, owner));
    }
    review = new Review(branches, position);
    watch = new Watch(position, children, branches, owner);
    coloring = new Coloring(position, children, upkeep, branches, this::onColor);
    standing = new Standing(position, children, branches);
    on(
        Join.TYPE,
        Join::read,
        new Admission(position, children, routes, guide, upkeep, surroundings::isMirror)::onJoin);
    on(Report.TYPE, Report::read, upkeep::onReport);
    on(Leave.TYPE, Leave::read, upkeep::onLeave);
    on(Complaint.TYPE, Complaint::read, upkeep::onComplaint);
    on(Route.TYPE, Route::read, routes::onRoute);
    if (role != Role.SOURCE) {
      on(
          Accept.TYPE,
          Accept::read,
          (from, accept) -> branches.get(accept.tree()).onAccept(from, accept));
      on(Redirect.TYPE, Redirect::read, this::onRedirect);
      on(Handover.TYPE, Handover::read, this::onHandover);
      on(Beat.TYPE, Beat::read, watch::onBeat);
      on(TakeColor.TYPE, TakeColor::read, this::onTakeColor);
    }
  }

  /** Call every {@link #TICK_NS}, with the time at which a block was last handed on. */
  public void tick(long handedOnNs) {
    standing.onHandedOn(handedOnNs);
    boolean isSlowTick = ticks++ % 2 == 0;
    watch.tick(TICK_NS);
    if (ticks % 20 == 0) {
      measurePathDelay();
    }
    if (isSeeking && position.role != Role.SOURCE) {
      branches.forEach(Branch::tick);
      standing.update();
    }
    if (isSeeking && isSlowTick && !position.isRoot()) {
      coloring.tick();
      review.tick();
      routes.tick();
    }
    if (isSlowTick) {
      upkeep.tick();
    }
  }

  /**
   * After a restart of the source: takes the old color, and asks the old parents before the roots.
   */
  public void resume(Forest old) {
    if (old.context.layout().trees() == context.layout().trees()
        && old.context.layout().spareTrees() == context.layout().spareTrees()) {
      position.color = old.position.color;
      branches.forEach(branch -> branch.resume(old.position.parent(branch.tree)));
    }
  }

  /** Leaves the parents and stops looking for any, until {@link #seek}. */
  public void rest() {
    isSeeking = false;
    branches.forEach(branch -> branch.release(context.nowNs()));
  }

  public void seek() {
    isSeeking = true;
  }

  /**
   * Asks all children to move. The parent of its own color gets its slot back now, to give to them.
   */
  public void handOver() {
    isSeeking = false;
    position.isDraining = true;
    upkeep.handOverAll();
    if (position.color != Position.NO_COLOR && context.layout().dataTrees() > 1) {
      branches.get(position.color).release(Nanos.NEVER);
    }
  }

  public void close() {
    rest();
    position.share.close();
  }

  /** Whether it has more children than its upload allows for. */
  public boolean isOverbooked() {
    return children.load() > position.share.comfort();
  }

  public boolean hasChildren() {
    return !children.isEmpty();
  }

  /** Whether it has had parents on enough trees, and has not been turned away since. */
  public boolean isAdmitted() {
    return standing.isAdmitted();
  }

  public boolean isFull() {
    return standing.isFull();
  }

  /** When a digest last came down a tree. */
  public long heardNs() {
    return heardNs;
  }

  /** When a new block was last heard of, by any way. */
  public long newestNs() {
    return position.newestNs();
  }

  /** When a root last showed, by the way it answered a Join, that it has the stream. */
  public long rootAnsweredNs() {
    return rootAnsweredNs;
  }

  @Override
  public boolean isRoot(NodeId peer) {
    return surroundings.roots().stream().anyMatch(root -> root.id().equals(peer));
  }

  public Rates rates() {
    return position.rates();
  }

  @Override
  public int fedOn(int trees) {
    int[] sizes =
        IntStream.range(0, context.layout().dataTrees()).map(children::fed).sorted().toArray();
    return sizes[sizes.length - trees];
  }

  /** The parents that were heard a moment ago. */
  public List<Contact> liveParents() {
    return branches.stream()
        .map(branch -> position.liveParent(branch.tree))
        .filter(parent -> parent != null && parent.silentNs < Watch.QUIET_NS)
        .map(parent -> parent.peer)
        .distinct()
        .toList();
  }

  /** The share of fragments that a typical parent's link loses. */
  public double loss() {
    return 1 - watch.typicalQuality(null);
  }

  public @Nullable Integer color() {
    return position.color == Position.NO_COLOR ? null : position.color;
  }

  public int slots() {
    return position.slots(Math.max(0, position.color));
  }

  public long moves() {
    return position.moves;
  }

  public List<Edge> parentEdges() {
    List<Edge> edges = new ArrayList<>();
    for (Branch branch : branches) {
      Parent parent = position.liveParent(branch.tree);
      if (parent != null) {
        edges.add(edge(branch.tree, parent.peer, parent.lineage().depth() + 1, parent.reported));
      }
    }
    return edges;
  }

  /** The parent on its own color, if that carries data and it has children there. */
  public @Nullable Edge upstream() {
    int tree = position.color;
    boolean relays =
        tree != Position.NO_COLOR && context.layout().carriesData(tree) && !children.isEmpty();
    Parent parent = relays ? position.liveParent(tree) : null;
    return parent == null ? null : edge(tree, parent.peer, position.depth(tree), parent.reported);
  }

  public List<Edge> childEdges() {
    return children.all().stream()
        .map(child -> edge(child.tree, child.peer, position.depth(child.tree) + 1, child.summary))
        .toList();
  }

  public int stateEntries() {
    return children.all().size() + routes.size() + parentEdges().size();
  }

  @Override
  public List<Address> childrenOn(int tree) {
    return children.addressesOn(tree);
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
    long leastNs = guide.leastDelayNs();
    pathDelayNs = leastNs == Nanos.NEVER ? pathDelayNs : leastNs;
  }

  @Override
  public boolean isParent(NodeId peer) {
    return branches.stream()
        .map(branch -> position.parent(branch.tree))
        .anyMatch(parent -> parent != null && parent.peer.id().equals(peer));
  }

  @Override
  public void onDigest(Contact from, int tree, int pulse, boolean isAll) {
    heardNs = context.nowNs();
    branches.get(tree).onPulse(from, pulse);
    watch.onStream(from, tree, isAll);
  }

  @Override
  public void onFragment(Contact from, int tree) {
    watch.onStream(from, tree, true);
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
    position.onNewest(block, rates);
  }

  private Edge edge(int tree, Contact peer, int depth, Summary below) {
    return new Edge(tree, peer, context.messenger().rttNs(peer.id()), depth, below.size());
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

  private void onRedirect(Contact from, Redirect redirect) {
    if (isRoot(from.id()) && (redirect.askAgain() || redirect.isFull())) {
      rootAnsweredNs = context.nowNs();
    }
    branches.get(redirect.tree()).onRedirect(from, redirect);
  }

  private void onHandover(Contact from, Handover handover) {
    if (isSeeking) {
      branches.get(handover.tree()).onHandover(from, handover);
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
    branches.get(tree).retrySoon();
    review.onChange(tree);
    Parent parent = position.liveParent(tree);
    if (parent != null) {
      watch.report(tree, parent, false);
    }
  }

  private final class Owner implements Branch.Owner {
    @Override
    public List<Contact> roots() {
      return surroundings.roots();
    }

    @Override
    public int offer(int tree) {
      return coloring.offer(tree);
    }

    @Override
    public boolean hasEnoughTrees() {
      return standing.hasEnoughTrees();
    }

    @Override
    public boolean isStranded() {
      return standing.isStranded();
    }

    @Override
    public void onParent(int tree, Parent parent) {
      watch.report(tree, parent, false);
      review.onChange(tree);
      measurePathDelay();
      surroundings.onNeighbour(parent.peer);
    }
  }
}
