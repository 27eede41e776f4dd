package org.coppice.simulator.world;

import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** The trees at one moment. An edge exists where a running parent and child agree that it does. */
public final class ForestSnapshot {
  /** A tree that a node gets from a parent of another color. */
  record Loan(Peer borrower, int tree) {}

  final List<Peer> running;
  final Layout layout;

  private final ChannelStatus[] statuses;
  private final List<TreeSnapshot> forests = new ArrayList<>();
  private final List<int[]> depths = new ArrayList<>();
  private final List<Loan> loans = new ArrayList<>();
  private final int[] rootChildren;
  private int dataEdges;
  private int edgesAcrossAs;
  private int edgesAcrossCountries;

  /** Those for whom {@code look} gives no status have no part in these trees. */
  ForestSnapshot(
      List<Peer> peers,
      Map<NodeId, Peer> byId,
      Layout layout,
      Function<Peer, @Nullable ChannelStatus> look) {
    this.layout = layout;
    this.statuses = new ChannelStatus[peers.size()];
    this.rootChildren = new int[layout.trees()];
    peers.parallelStream()
        .filter(Peer::isRunning)
        .forEach(
            peer ->
                Optional.ofNullable(look.apply(peer)).ifPresent(it -> statuses[peer.index] = it));
    this.running = peers.stream().filter(peer -> statuses[peer.index] != null).toList();
    for (int tree = 0; tree < layout.trees(); tree++) {
      forests.add(new TreeSnapshot(peers.size()));
    }
    for (Peer parent : running) {
      for (Edge edge : status(parent).children()) {
        Peer child = byId.get(edge.peer().id());
        if (child != null
            && statuses[child.index] != null
            && hasParent(status(child), edge.tree(), parent)) {
          add(edge.tree(), parent, child);
          if (edge.isLoan()) {
            loans.add(new Loan(child, edge.tree()));
          }
        }
      }
    }
    List<Integer> roots = running.stream().filter(Peer::isRoot).map(root -> root.index).toList();
    forests.forEach(forest -> depths.add(forest.depths(roots)));
  }

  static boolean hasParent(ChannelStatus child, int tree, Peer parent) {
    for (Edge edge : child.parents()) {
      if (edge.tree() == tree && edge.peer().id().equals(parent.id())) {
        return true;
      }
    }
    return false;
  }

  private void add(int tree, Peer parent, Peer child) {
    forests.get(tree).add(parent.index, child.index);
    rootChildren[tree] += parent.isRoot() ? 1 : 0;
    if (layout.carriesData(tree)) {
      int closeness = parent.machine().place().closeness(child.machine().place());
      dataEdges++;
      edgesAcrossAs += closeness == Place.SAME_AS ? 0 : 1;
      edgesAcrossCountries += closeness == Place.ABROAD ? 1 : 0;
    }
  }

  ChannelStatus status(Peer peer) {
    return statuses[peer.index];
  }

  List<Loan> loans() {
    return loans;
  }

  List<Integer> cycle(int tree) {
    return forests.get(tree).cycle();
  }

  int depth(int tree, Peer peer) {
    return depths.get(tree)[peer.index];
  }

  int rootChildren(int tree) {
    return rootChildren[tree];
  }

  IntStream trees() {
    return IntStream.range(0, layout.trees());
  }

  /** On how many trees no path leads from a root to the peer. */
  public int treesLacking(Peer peer) {
    return (int) trees().filter(tree -> depth(tree, peer) == TreeSnapshot.CUT_OFF).count();
  }

  /** The watching viewers that lack a tree. */
  public List<Peer> orphans() {
    return running.stream().filter(peer -> peer.isWatching() && treesLacking(peer) > 0).toList();
  }

  /** The depths of a group's watching viewers, on every tree that reaches them. */
  public IntSummaryStatistics depths(Predicate<Peer> group) {
    IntSummaryStatistics all = new IntSummaryStatistics();
    trees().forEach(tree -> all.combine(depths(tree, group)));
    return all;
  }

  IntSummaryStatistics depths(int tree, Predicate<Peer> group) {
    return running.stream()
        .filter(group.and(Peer::isWatching))
        .mapToInt(peer -> depth(tree, peer))
        .filter(depth -> depth != TreeSnapshot.CUT_OFF)
        .summaryStatistics();
  }

  public double shareAcrossAs() {
    return (double) edgesAcrossAs / dataEdges;
  }

  public double shareAcrossCountries() {
    return (double) edgesAcrossCountries / dataEdges;
  }

  /**
   * The least that {@link #shareAcrossAs} can be. A tree enters an AS once if a node there has its
   * color, and otherwise once for each viewer. It need not enter a root's AS at all.
   */
  public double floorAcrossAs() {
    Map<Place, List<Peer>> systems =
        running.stream().collect(Collectors.groupingBy(peer -> peer.machine().place()));
    int trees = layout.dataTrees();
    long entering = 0;
    for (List<Peer> system : systems.values()) {
      long colors = Math.min(trees, system.stream().filter(peer -> peer.upload() > 0).count());
      if (system.stream().noneMatch(Peer::isRoot)) {
        entering += colors + (trees - colors) * system.size();
      }
    }
    return (double) entering / trees / running.stream().filter(peer -> !peer.isRoot()).count();
  }
}
