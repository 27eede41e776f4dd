package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.gossip.AdaptiveDissemination;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.membership.Headcount;
import org.coppice.overlay.membership.LeafBoxMap;
import org.coppice.overlay.membership.Membership;
import org.coppice.overlay.membership.Vote;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.api.Trial;

/**
 * The papers' method: let the nodes' {@link Membership} organize itself, freeze it, and spread
 * rumors over it by one {@link Choice} or another. Nothing else mends a miss.
 */
final class FrozenCrowd {
  final Mesh mesh;
  final List<Node> nodes = new ArrayList<>();
  private final Trial trial;
  private final long cycleNs;
  private final Timers rumorClock = new Timers(0);
  private Function<Node, Choice> protocol = node -> node.adaptive;
  private long rumors;
  private int reached;
  private long copies;
  private long crossings;

  /**
   * Means over some runs.
   *
   * @param reach the share of the live nodes that got a rumor
   * @param complete the share of the runs that missed nobody
   * @param copies those sent, a live node
   * @param crossings copies sent between the two halves of the hierarchy
   */
  record Outcome(double reach, double complete, double copies, double crossings) {}

  /** Each node starts out knowing one earlier node. */
  FrozenCrowd(Trial trial, long cycleNs) {
    this.trial = trial;
    this.cycleNs = cycleNs;
    mesh = new Mesh(trial.seed());
    for (int i = 0; i < trial.viewers(); i++) {
      join();
      mesh.run(5.0 / trial.viewers());
    }
  }

  void join() {
    Node node = new Node(mesh.add(mesh.geography.draw(mesh.random)));
    if (!nodes.isEmpty()) {
      node.membership.meet(Draws.one(nodes, mesh.random).endpoint.contact);
    }
    nodes.add(node);
  }

  void crashOne() {
    Node node = nodes.remove(mesh.random.nextInt(nodes.size()));
    node.endpoint.isDown = true;
    node.timers.close();
  }

  /** Hands out the map that a source would make. */
  void map() {
    List<Headcount> heads =
        nodes.stream().map(it -> Headcount.of(it.endpoint.contact.place())).toList();
    LeafBoxMap map = new LeafBoxMap(Headcount.sum(heads));
    nodes.forEach(node -> node.membership.setMap(map));
  }

  void organize(int seconds) {
    for (int second = 0; second < seconds; second++) {
      trial.progress().accept("organizing, " + mesh.clock.nowNs() / Nanos.SECOND + " s");
      mesh.run(1);
    }
  }

  Outcome spread(Function<Node, Choice> choice, double loss, int runs) {
    List<Node> live = nodes.stream().filter(node -> !node.endpoint.isDown).toList();
    LeafBoxMap map = live.get(0).membership.map();
    Timers frozen = mesh.clock;
    protocol = choice;
    copies = 0;
    crossings = 0;
    mesh.clock = rumorClock;
    mesh.loss = loss;
    mesh.watcher = (from, to, message) -> count(map, from, to, message);
    long allReached = 0;
    int complete = 0;
    for (int run = 0; run < runs; run++) {
      trial.progress().accept("rumor " + ++rumors);
      reached = 1;
      Draws.one(live, mesh.random).epidemic.start(new WireWriter().i64(rumors).toBytes());
      mesh.runUntil(Nanos.NEVER);
      allReached += reached;
      complete += reached == live.size() ? 1 : 0;
    }
    mesh.clock = frozen;
    mesh.loss = 0;
    mesh.watcher = (from, to, message) -> {};
    double chances = (double) runs * live.size();
    return new Outcome(
        allReached / chances,
        (double) complete / runs,
        copies / chances,
        (double) crossings / runs);
  }

  private void count(LeafBoxMap map, Mesh.Endpoint from, Mesh.Endpoint to, Message message) {
    if (message.type() == Epidemic.Kind.NOTICE.type()) {
      copies++;
      int differing = map.boxOf(from.contact) ^ map.boxOf(to.contact);
      crossings += (2 * differing) >> map.height();
    }
  }

  /** The production classes of one node. */
  final class Node {
    final Mesh.Endpoint endpoint;
    final Membership membership;
    final RandomGenerator random = mesh.random.split();
    final Choice adaptive;
    private final Timers timers = mesh.clock.child();
    private final Epidemic epidemic;

    private Node(Mesh.Endpoint endpoint) {
      this.endpoint = endpoint;
      Vote vote = new Vote(timers, () -> StreamStatus.NONE, () -> ChannelState.LIVE);
      membership = new Membership(endpoint, timers, random, Role.PLAYER, vote, cycleNs);
      adaptive = new AdaptiveDissemination(endpoint, rumorClock, membership, random);
      Choice current = arrival -> protocol.apply(this).plan(arrival);
      epidemic =
          new Epidemic(
              endpoint,
              rumorClock,
              Epidemic.Kind.NOTICE,
              current,
              (from, rumor) -> () -> reached++);
    }
  }
}
