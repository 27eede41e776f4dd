package org.coppice.simulator.world;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.wire.Priority;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Table;
import org.coppice.simulator.net.Network;

/** The tables that help to find out why a target was missed. */
final class Diagnostics {
  private static final int WORST_VIEWERS = 20;

  private Diagnostics() {}

  static Table trees(ForestSnapshot census) {
    return new Table(
        "Trees at the end",
        List.of(
            "tree",
            "forwarders",
            "slots",
            "used",
            "loans",
            "root children",
            "depth",
            "most",
            "cut off"),
        census.trees().mapToObj(tree -> tree(census, tree)).toList());
  }

  private static List<String> tree(ForestSnapshot census, int tree) {
    List<ChannelStatus> forwarders =
        census.running.stream()
            .map(census::status)
            .filter(status -> Objects.equals(status.color(), tree))
            .toList();
    var depths = census.depths(tree, peer -> true);
    return row(
        tree + (census.layout.carriesData(tree) ? "" : " (spare)"),
        forwarders.size(),
        forwarders.stream().mapToInt(ChannelStatus::slots).sum(),
        forwarders.stream().mapToInt(status -> status.children().size()).sum(),
        census.loans().stream().filter(loan -> loan.tree() == tree).count(),
        census.rootChildren(tree),
        FigureUnit.NUMBER.format(depths.getAverage()),
        Math.max(0, depths.getMax()),
        census.running.stream().filter(Peer::isWatching).count() - depths.getCount());
  }

  static Table worstViewers(List<Peer> peers, ForestSnapshot census) {
    return new Table(
        "Viewers that fared worst",
        List.of(
            "node",
            "place",
            "upload",
            "line",
            "NAT",
            "family",
            "state",
            "color",
            "children",
            "lent",
            "borrowed",
            "depth by tree",
            "moves",
            "asked at",
            "start",
            "unserved",
            "missed",
            "of them late",
            "first gaps, by second of input"),
        peers.stream()
            .filter(Peer::isViewer)
            .filter(peer -> badness(census, peer) > 0)
            .sorted(Comparator.comparingLong(peer -> -badness(census, peer)))
            .limit(WORST_VIEWERS)
            .map(peer -> viewer(census, peer))
            .toList());
  }

  private static long badness(ForestSnapshot census, Peer peer) {
    return Math.max(peer.viewing.unserved, peer.viewing.missed)
        + (peer.isWatching() ? census.treesLacking(peer) : 0);
  }

  private static List<String> viewer(ForestSnapshot census, Peer peer) {
    ChannelStatus status = peer.channelStatus();
    ViewerResult viewing = peer.viewing;
    return row(
        peer.index,
        peer.machine().place().country() + " " + peer.machine().place().asn(),
        FigureUnit.BITS_PER_SECOND.format((double) peer.upload()),
        FigureUnit.BITS_PER_SECOND.format((double) peer.profile.line),
        SummedCounts.words(peer.machine().nat()),
        SummedCounts.words(peer.machine().access().family()),
        (peer.isRunning() ? "" : "gone, was ") + SummedCounts.words(status.state()),
        Objects.toString(status.color(), "-"),
        status.children().size() + "/" + status.slots(),
        status.lent(),
        status.borrowed(),
        census
            .trees()
            .map(tree -> census.depth(tree, peer))
            .mapToObj(depth -> depth == TreeSnapshot.CUT_OFF ? "-" : Integer.toString(depth))
            .collect(joining(" ")),
        status.moves(),
        second(viewing.askedNs),
        FigureUnit.SECONDS.format(viewing.startSeconds()),
        viewing.unserved + "/" + viewing.owed,
        viewing.missed,
        viewing.late,
        viewing.firstGaps.stream().map(Diagnostics::gap).collect(joining(" ")));
  }

  private static String gap(ViewerResult.Gap gap) {
    return second(gap.fromNs()) + (gap.toNs() == gap.fromNs() ? "" : "-" + second(gap.toNs()));
  }

  private static String second(long timeNs) {
    return String.format(Locale.ROOT, "%.1f", World.seconds(timeNs));
  }

  static Table traffic(List<Peer> peers, long nowNs) {
    SummedCounts roots = SummedCounts.of(peers.stream().filter(Peer::isRoot).toList());
    SummedCounts all = SummedCounts.of(peers);
    SummedCounts others = all.since(roots);
    long total = Stream.of(Priority.values()).mapToLong(others::sentBytes).sum();
    List<List<String>> rows = new ArrayList<>();
    for (Priority priority : Priority.values()) {
      rows.add(
          row(
              SummedCounts.words(priority),
              FigureUnit.BITS_PER_SECOND.format(
                  8 * roots.sentBytes(priority) / World.seconds(nowNs)),
              FigureUnit.BYTES.format((double) others.sentBytes(priority)),
              FigureUnit.SHARE.format((double) others.sentBytes(priority) / total)));
    }
    return new Table(
        "Traffic over the whole run", List.of("priority", "roots", "others", "share"), rows);
  }

  static Table drops(List<Peer> peers) {
    Map<String, long[]> drops = new TreeMap<>();
    for (Peer peer : peers) {
      int column = peer.isRoot() ? 0 : 1;
      peer.status()
          .drops()
          .forEach((why, count) -> drops.computeIfAbsent(why, key -> new long[2])[column] += count);
    }
    return new Table(
        "Dropped by nodes",
        List.of("reason", "roots", "others"),
        drops.entrySet().stream()
            .filter(drop -> drop.getValue()[0] + drop.getValue()[1] > 0)
            .map(drop -> row(drop.getKey(), drop.getValue()[0], drop.getValue()[1]))
            .toList());
  }

  static Table datagrams(Network network) {
    return new Table(
        "Datagrams of trace " + HexFormat.of().toHexDigits(network.trace()),
        List.of("fate", "count"),
        network.fates().entrySet().stream()
            .map(fate -> row(SummedCounts.words(fate.getKey()), fate.getValue()))
            .toList());
  }

  private static List<String> row(Object... cells) {
    return Stream.of(cells).map(String::valueOf).toList();
  }
}
