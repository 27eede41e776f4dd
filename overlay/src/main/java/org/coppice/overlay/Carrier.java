package org.coppice.overlay;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Renditions;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.committee.Brokerage;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.identity.ChannelSecret;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.rendition.Lane;
import org.coppice.overlay.repair.RepairServer;
import org.coppice.overlay.repair.Repairer;
import org.coppice.overlay.stream.Pipeline;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.tree.Forest;
import org.coppice.overlay.tree.Neighbourhood;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** The trees, the stream and its repair, wired together for one rendition of an epoch. */
final class Carrier implements Neighbourhood, Repairer.Helpers {
  private final Parts parts;
  private final Supplier<List<Contact>> roots;
  private final Predicate<NodeId> mirrors;
  private final @Nullable Brokerage brokerage;
  private final int rendition;
  private final Community community;
  private final Forest forest;
  private final Pipeline pipeline;
  private final Repairer repairer;

  /** What all the renditions of an epoch share at one node. */
  record Crew(
      Parts parts,
      Context epoch,
      Role role,
      @Nullable ChannelSecret secret,
      Community community,
      Supplier<List<Contact>> roots,
      @Nullable Brokerage brokerage) {
    /** Starts to carry a rendition. Returns null if another channel has its tag. */
    @Nullable Lane open(
        int number, Rates rates, Predicate<NodeId> mirrors, @Nullable Consumer<Delivery> reader) {
      Context context = parts.open(epoch, number, role);
      if (context == null) {
        return null;
      }
      Carrier carrier = new Carrier(this, number, context, rates, mirrors, reader);
      Runnable closer =
          () -> {
            parts.close(context, number);
            parts.departures().add(context, carrier.forest.prospects());
          };
      return new Lane(number, context, carrier.forest, carrier.pipeline, closer);
    }

    ChannelStatus status(
        Lane lane,
        ChannelState state,
        StreamStatus stream,
        Shortage shortage,
        Renditions renditions) {
      Forest forest = lane.forest();
      return new ChannelStatus(
          epoch.epoch().key(),
          role,
          state,
          epoch.layout(),
          epoch.epoch().hasChat(),
          community.notices(),
          community.audience(),
          forest.color(),
          forest.slots(),
          forest.moves(),
          forest.edges().toParents(),
          forest.edges().toChildren(),
          stream,
          shortage,
          renditions,
          community.isOnCommittee());
    }
  }

  private Carrier(
      Crew crew,
      int rendition,
      Context context,
      Rates rates,
      Predicate<NodeId> mirrors,
      @Nullable Consumer<Delivery> reader) {
    parts = crew.parts();
    brokerage = crew.brokerage();
    this.rendition = rendition;
    roots = crew.roots();
    this.mirrors = mirrors;
    community = crew.community();
    forest = new Forest(context, crew.role(), rates, this);
    pipeline =
        new Pipeline(
            context, parts.config(), new Privacy(context.epoch(), crew.secret()), forest, reader);
    RepairServer server =
        new RepairServer(
            context,
            pipeline.window(),
            forest,
            () -> forest.rates().dataTree() * context.layout().dataTrees());
    repairer =
        new Repairer(
            context, pipeline, server, this, community::repairTarget, parts.config().rungs());
    pipeline.setWatcher(repairer);
    parts.carriers().put(context.epoch().tag(), this);
    context.timers().every(0, Forest.TICK_NS, this::tick);
  }

  Forest forest() {
    return forest;
  }

  Pipeline pipeline() {
    return pipeline;
  }

  private void tick() {
    forest.tick();
    pipeline.setAdmitted(forest.isAdmitted());
    repairer.checkSilence(forest.heardNs());
  }

  @Override
  public List<Contact> roots() {
    return roots.get();
  }

  @Override
  public @Nullable Brokerage brokerage() {
    return brokerage;
  }

  @Override
  public int rendition() {
    return rendition;
  }

  @Override
  public boolean isMirror(NodeId peer) {
    return mirrors.test(peer);
  }

  @Override
  public Reachability reachability() {
    return parts.links().whereabouts().expectedReach();
  }

  @Override
  public void onReachedFromSymmetricNat(Contact peer) {
    parts.links().whereabouts().onReachedFromSymmetricNat(peer.address());
  }

  @Override
  public void onNeighbour(Contact peer) {
    if (isMirror(peer.id())) {
      community.meetRoot(peer);
    } else {
      community.meet(peer);
    }
  }

  @Override
  public void onBranch(int tree, Contact child) {
    pipeline.sendOpening(tree, child.address());
  }

  @Override
  public void onDead(NodeId peer) {
    community.forget(peer);
  }

  @Override
  public List<Contact> parents() {
    return forest.edges().answeringParents();
  }

  @Override
  public boolean isRoot(NodeId peer) {
    return forest.isRoot(peer);
  }

  @Override
  public boolean isParent(NodeId peer) {
    return forest.isParent(peer);
  }

  @Override
  public void widenViews() {
    community.widenViews();
  }

  @Override
  public double loss() {
    return forest.loss();
  }
}
