package org.coppice.node.dashboard;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coppice.node.text.SafeText;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** What the page draws each second. Its size does not grow with the audience. */
record DashboardView(Self node, List<Channel> channels) {
  static final int MAX_PLACES = 7;
  static final int MAX_CHILDREN_PER_TREE = 24;

  /** What only a source's dashboard has, as far as the reader may see it. */
  record Extras(
      boolean canControl, List<Copyable> copyables, List<ChatLine> chat, List<Hint> hints) {
    static final Extras NONE = new Extras(false, List.of(), List.of(), List.of());
  }

  record Self(String id, String country, long asn, long uploadRate, long uploadLimit) {}

  record Channel(
      String key,
      String role,
      String state,
      String title,
      String message,
      long bitrate,
      List<Long> renditions,
      int audience,
      int waiting,
      int fedDirectly,
      boolean hasStreamed,
      List<Hint> hints,
      double continuity,
      long delayMs,
      long deadlineMs,
      long repaired,
      long lost,
      int countryCount,
      List<Crowd> countries,
      List<Crowd> networks,
      @Nullable Integer color,
      List<Tree> trees,
      boolean canControl,
      List<Copyable> copyables,
      boolean hasChat,
      List<ChatLine> chat,
      List<String> muted,
      int slowSeconds,
      int waitSeconds) {}

  record Crowd(String country, long asn, int size) {}

  /**
   * @param children those with the largest subtrees
   * @param fed all the nodes below this one
   */
  record Tree(
      boolean spare,
      @Nullable Peer parent,
      List<Peer> children,
      int childCount,
      int lent,
      int fed) {}

  record Peer(String address, String country, long asn, long rttMs, int subtree, boolean loan) {}

  static DashboardView of(NodeStatus status, Extras extras) {
    Place place = status.place();
    return new DashboardView(
        new Self(
            status.id().toString(),
            place.country(),
            place.asn(),
            status.uploadRate(),
            status.uploadLimit()),
        status.channels().stream().map(channel -> channel(channel, extras)).toList());
  }

  private static Channel channel(ChannelStatus status, Extras extras) {
    Audience audience = status.audience();
    StreamStatus stream = status.stream();
    Map<String, Integer> countries = audience.byCountry();
    return new Channel(
        status.key().toString(),
        status.role().name().toLowerCase(Locale.ROOT),
        status.state().name().toLowerCase(Locale.ROOT),
        SafeText.of(status.notices().title()),
        SafeText.of(status.notices().message()),
        stream.bitsPerSecond(),
        status.renditions().all().stream()
            .filter(rendition -> rendition.number() > 0 && rendition.isCarried())
            .map(Rendition::bitsPerSecond)
            .toList(),
        Viewers.count(status),
        status.shortage().waiting(),
        (int) status.children().stream().map(edge -> edge.peer().id()).distinct().count(),
        stream.bytes() > 0,
        extras.hints(),
        audience.continuity(),
        Math.round((double) audience.meanDelayNs() / Nanos.MILLISECOND),
        status.layout().latencyNs() / Nanos.MILLISECOND,
        stream.byFec() + stream.byParent() + stream.byGossip(),
        stream.lost(),
        (int) countries.keySet().stream().filter(code -> !code.isEmpty()).count(),
        largest(countries.entrySet().stream().map(e -> new Crowd(e.getKey(), 0, e.getValue()))),
        largest(
            audience.byAs().entrySet().stream()
                .map(e -> new Crowd(e.getKey().country(), e.getKey().asn(), e.getValue()))),
        status.color(),
        IntStream.range(0, status.layout().trees()).mapToObj(tree -> tree(status, tree)).toList(),
        extras.canControl(),
        extras.copyables(),
        status.hasChat() && !extras.equals(Extras.NONE),
        extras.chat().stream()
            .filter(line -> !status.notices().hides(line))
            .map(DashboardView::safe)
            .toList(),
        status.notices().muted().stream().sorted().toList(),
        status.notices().chat().slowSeconds(),
        status.notices().chat().waitSeconds());
  }

  private static List<Crowd> largest(Stream<Crowd> crowds) {
    return crowds
        .sorted(
            Comparator.comparingInt((Crowd crowd) -> -crowd.size())
                .thenComparing(Crowd::country)
                .thenComparingLong(Crowd::asn))
        .limit(MAX_PLACES)
        .toList();
  }

  private static Tree tree(ChannelStatus status, int tree) {
    List<Edge> children = status.children().stream().filter(edge -> edge.tree() == tree).toList();
    return new Tree(
        !status.layout().carriesData(tree),
        status.parents().stream()
            .filter(edge -> edge.tree() == tree)
            .findFirst()
            .map(DashboardView::peer)
            .orElse(null),
        children.stream()
            .sorted(
                Comparator.comparingInt((Edge edge) -> -edge.subtree())
                    .thenComparing(edge -> edge.peer().id()))
            .limit(MAX_CHILDREN_PER_TREE)
            .map(DashboardView::peer)
            .toList(),
        children.size(),
        (int) children.stream().filter(Edge::isLoan).count(),
        children.stream().mapToInt(Edge::subtree).sum());
  }

  private static Peer peer(Edge edge) {
    Place place = edge.peer().place();
    return new Peer(
        edge.peer().address().toString(),
        place.country(),
        place.asn(),
        edge.rttNs() / Nanos.MILLISECOND,
        edge.subtree(),
        edge.isLoan());
  }

  private static ChatLine safe(ChatLine line) {
    return new ChatLine(
        line.sender(),
        SafeText.of(line.name()),
        SafeText.of(line.text()),
        line.fromBroadcaster(),
        line.id());
  }
}
