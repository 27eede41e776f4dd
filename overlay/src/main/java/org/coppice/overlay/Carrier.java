package org.coppice.overlay;

import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.membership.Parents;
import org.coppice.overlay.repair.RepairServer;
import org.coppice.overlay.repair.Repairer;
import org.coppice.overlay.stream.Pipeline;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.tree.Forest;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** The trees, the stream and its repair, wired together for one epoch. */
final class Carrier implements Forest.Surroundings, Repairer.Helpers, Parents {
  private final Parts parts;
  private final Supplier<List<Contact>> roots;
  private final Predicate<NodeId> mirrors;
  private final Community community;
  private final Forest forest;
  private final Pipeline pipeline;
  private final Repairer repairer;

  Carrier(
      Parts parts,
      Seat seat,
      Context context,
      Rates rates,
      Community community,
      Supplier<List<Contact>> roots,
      Predicate<NodeId> mirrors) {
    this.parts = parts;
    this.roots = roots;
    this.mirrors = mirrors;
    this.community = community;
    forest = new Forest(context, seat.role(), rates, this);
    pipeline =
        new Pipeline(
            context,
            parts.config(),
            seat.privacy(),
            forest,
            seat.role() == Role.PLAYER ? seat.listener()::onStream : null);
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
    community.setParents(this);
    parts.carriers().put(context.epoch().tag(), this);
    context.timers().every(0, Forest.TICK_NS, this::tick);
  }

  Forest forest() {
    return forest;
  }

  Pipeline pipeline() {
    return pipeline;
  }

  ChannelStatus status(Epoch epoch, Role role, ChannelState state) {
    return new ChannelStatus(
        epoch.key(),
        role,
        state,
        epoch.layout(),
        epoch.hasChat(),
        community.notices(),
        community.audience(),
        forest.color(),
        forest.slots(),
        forest.moves(),
        forest.edges().toParents(),
        forest.edges().toChildren(),
        pipeline.status(),
        forest.shortage());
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
  public boolean isMirror(NodeId peer) {
    return mirrors.test(peer);
  }

  @Override
  public Reachability reachability() {
    return parts.links().whereabouts().reachability();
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
  public void onDead(NodeId peer) {
    community.forget(peer);
  }

  @Override
  public List<Contact> parents() {
    return forest.edges().answeringParents();
  }

  @Override
  public @Nullable Contact upward() {
    return forest.edges().upward();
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
