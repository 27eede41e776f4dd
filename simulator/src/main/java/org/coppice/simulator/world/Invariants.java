package org.coppice.simulator.world;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** The invariants of the trees, of state and of upload, checked on every honest node. */
final class Invariants {
  /** How long a node that changes color, or takes a loan, may go on feeding its old children. */
  private static final long HANDOVER_NS = Nanos.seconds(3);

  /** A node that feeds a tree which it should not, and the rule that forbids it. */
  private record Stray(String rule, int peer, int rendition, int tree) {}

  private final Violations violations;
  private Map<Stray, Long> straySinceNs = new HashMap<>();
  private long longestHandoverNs;
  private int largestAudience;

  Invariants(Violations violations) {
    this.violations = violations;
  }

  long longestHandoverNs() {
    return longestHandoverNs;
  }

  /** Takes a census of each rendition. */
  void checkTrees(List<ForestSnapshot> renditions, long nowNs) {
    Map<Stray, Long> strays = new HashMap<>();
    for (int rendition = 0; rendition < renditions.size(); rendition++) {
      checkTrees(renditions.get(rendition), rendition, renditions.size() == 1, strays, nowNs);
    }
    straySinceNs = strays;
  }

  /** A datagram does not show its rendition, so with several only the nodes' lists are checked. */
  private void checkTrees(
      ForestSnapshot census, int rendition, boolean isAlone, Map<Stray, Long> strays, long nowNs) {
    for (Peer peer : census.running) {
      if (peer.profile.isHonest && !peer.isRoot()) {
        ChannelStatus status = census.status(peer);
        int sentOn = isAlone ? peer.tap.takeForwardedTrees() : 0;
        int trees = strayTrees(status.color(), status.children(), sentOn);
        for (; trees != 0; trees &= trees - 1) {
          int tree = Integer.numberOfTrailingZeros(trees);
          note(
              new Stray("a node forwards on a second tree", peer.index, rendition, tree),
              strays,
              nowNs);
        }
      }
    }
    for (ForestSnapshot.Loan loan : census.loans()) {
      Peer borrower = loan.borrower();
      if (borrower.profile.isHonest
          && census.status(borrower).children().stream()
              .anyMatch(edge -> edge.tree() == loan.tree())) {
        note(
            new Stray("a borrower is not a leaf", borrower.index, rendition, loan.tree()),
            strays,
            nowNs);
      }
    }
    for (int tree = 0; tree < census.layout.trees(); tree++) {
      List<Integer> cycle = census.cycle(tree);
      if (!cycle.isEmpty()) {
        violations.add("a tree has a cycle", "tree " + tree + " through nodes " + cycle, nowNs);
      }
    }
  }

  /** A bit for each tree that a node feeds, by its list or its datagrams, with no right to. */
  static int strayTrees(@Nullable Integer color, List<ChannelStatus.Edge> children, int sentOn) {
    int lent = 0;
    int fed = 0;
    for (ChannelStatus.Edge edge : children) {
      lent |= edge.isLoan() ? 1 << edge.tree() : 0;
      fed |= edge.isLoan() ? 0 : 1 << edge.tree();
    }
    return (fed | (sentOn & ~lent)) & (color == null ? -1 : ~(1 << color));
  }

  private void note(Stray stray, Map<Stray, Long> strays, long nowNs) {
    long sinceNs = straySinceNs.getOrDefault(stray, nowNs);
    strays.put(stray, sinceNs);
    longestHandoverNs = Math.max(longestHandoverNs, nowNs - sinceNs);
    if (nowNs - sinceNs > HANDOVER_NS) {
      String detail = "node " + stray.peer() + " still feeds tree " + stray.tree();
      violations.add(stray.rule(), detail, nowNs);
    }
  }

  /** The roots hear from every newcomer, so the bound on state is for the others. */
  void checkState(ForestSnapshot census, long nowNs) {
    largestAudience = Math.max(largestAudience, census.running.size());
    double log = Math.log(largestAudience) / Math.log(2);
    long bound = 100 + Math.round(4 * log * log);
    List<Peer> bloated =
        census.running.parallelStream()
            .filter(peer -> peer.profile.isHonest && !peer.isRoot())
            .filter(peer -> peer.status().stateEntries() > bound)
            .toList();
    for (Peer peer : bloated) {
      String detail = peer + " keeps " + peer.status().stateEntries() + " entries, above " + bound;
      violations.add("a node knows too much", detail, nowNs);
    }
  }

  /** The meter misses no second, so one look at the end is enough. */
  void checkUpload(List<Peer> peers, long nowNs) {
    for (Peer peer : peers) {
      if (peer.profile.isHonest && peakShareOfLimit(peer) > 1) {
        String detail = peer + " had sent " + peakShareOfLimit(peer) + " of its limit in a second";
        violations.add("a node exceeds its upload", detail, nowNs);
      }
    }
  }

  static double peakShareOfLimit(Peer peer) {
    long limit = peer.upload() == 0 ? NodeConfig.CONTROL_ONLY_UPLOAD : peer.upload();
    return (double) peer.tap.upload.peakBitsPerSecond() / limit;
  }
}
