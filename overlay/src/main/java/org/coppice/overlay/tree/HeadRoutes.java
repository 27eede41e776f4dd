package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Route;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * The routing table: for each AS and country below this node, the heads that lead into it. Each
 * node passes its table to its parent; across a border and to a root, only the countries.
 */
final class HeadRoutes {

  private static final int MAX_HEADS = Route.MAX_PARTS * Route.HEADS_PER_PART;

  /** A head, and the child whose subtree it is in. */
  private record Entry(Head head, Slot via) {}

  private final Position position;
  private final Slots slots;
  private final Context context;
  private final Map<Integer, List<Entry>> tables = new HashMap<>();
  private int tablesVersion = -1;
  private long tablesNs;
  private List<Head> sent = List.of();
  private @Nullable Parent sentTo;
  private long sentNs = Nanos.LONG_AGO;

  HeadRoutes(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
    context = position.context;
  }

  void onRoute(Contact from, Route route) {
    Slot child = slots.find(route.tree(), from.id());
    if (child == null) {
      return;
    }
    child.onRoutePart(
        route.part(),
        route.parts(),
        route.heads().stream()
            .filter(head -> head.contact().address().isReachableFrom(from.address()))
            .toList());
    tablesVersion = -1;
  }

  /**
   * The way to nodes that are nearer to the joiner than this one is: up to two heads, and the child
   * above the first, who can introduce a head that is behind a NAT.
   *
   * @param junior set for a joiner that is a head itself, and may move only below its seniors
   */
  List<Contact> nearerTo(Contact joiner, int tree, boolean needsRoom, @Nullable Head junior) {
    int best = position.closeness(joiner);
    List<Entry> found = new ArrayList<>();
    for (Entry entry : table(tree)) {
      Contact head = entry.head().contact();
      int closeness = head.place().closeness(joiner.place());
      // A root knows countries only: the country's head knows the ASes.
      closeness = position.isRoot() ? Math.min(closeness, Place.SAME_COUNTRY) : closeness;
      if (closeness < Math.max(best, position.closeness(joiner) + 1)
          || head.id().equals(joiner.id())
          || entry.via().is(joiner.id())
          || !entry.via().takesJoiners(context.nowNs())
          || !head.address().isReachableFrom(joiner.address())
          || (needsRoom && closeness == Place.SAME_AS && !entry.head().hasRoom())
          || (junior != null && Head.SENIORITY.compare(entry.head(), junior) > 0)) {
        continue;
      }
      if (closeness > best) {
        found.clear();
        best = closeness;
      }
      found.add(entry);
    }
    Set<Contact> way = new LinkedHashSet<>();
    found.stream()
        .limit(position.isRoot() ? 1 : 2)
        .forEach(entry -> way.add(entry.head().contact()));
    if (!found.isEmpty() && found.get(0).via().peer().address().isReachableFrom(joiner.address())) {
      way.add(found.get(0).via().peer());
    }
    return List.copyOf(way);
  }

  /** Tells the parent of a change, a long list less often than a short one. */
  void tick() {
    int tree = position.color();
    Parent parent = tree == Color.NO_TREE ? null : position.liveParent(tree);
    long sinceNs = context.nowNs() - sentNs;
    if (parent == null
        || parent.isLoan
        || sinceNs < position.timings.promptNs() * (40 + 3L * sent.size()) / 20) {
      return;
    }
    List<Head> heads = forParent(tree, parent);
    boolean isKnown = parent == sentTo ? heads.equals(sent) : heads.isEmpty();
    if (isKnown && (sinceNs < 6 * position.timings.reportNs() || heads.isEmpty())) {
      return;
    }
    int parts = Math.max(1, (heads.size() + Route.HEADS_PER_PART - 1) / Route.HEADS_PER_PART);
    for (int part = 0; part < parts; part++) {
      int from = part * Route.HEADS_PER_PART;
      context
          .messenger()
          .send(
              parent.peer(),
              new Route(
                  tree,
                  part,
                  parts,
                  heads.subList(from, Math.min(heads.size(), from + Route.HEADS_PER_PART))));
    }
    sent = heads;
    sentTo = parent;
    sentNs = context.nowNs();
  }

  int size() {
    return slots.all().stream()
        .flatMap(child -> child.routeParts().stream())
        .mapToInt(List::size)
        .sum();
  }

  /** For each place its senior head, and one with room if the senior has none. */
  private List<Head> forParent(int tree, Parent parent) {
    List<Entry> table = table(tree);
    if (table.isEmpty()) {
      return List.of();
    }
    Place own = context.self().place();
    boolean tellsAses = parent.closeness(context.self()) > Place.ABROAD;
    Map<Place, Boolean> hasRoom = new HashMap<>();
    List<Head> heads = new ArrayList<>();
    for (Entry entry : table) {
      Head head = entry.head();
      Place place = head.contact().place();
      boolean isAbroad = place.closeness(own) == Place.ABROAD;
      Place key = isAbroad ? new Place(place.country(), 0) : place;
      Boolean covered = hasRoom.get(key);
      if ((isAbroad || tellsAses)
          && (covered == null || (!covered && head.hasRoom()))
          && heads.size() < MAX_HEADS) {
        hasRoom.put(key, isAbroad || head.hasRoom());
        heads.add(isAbroad ? new Head(head.contact(), head.depth(), true) : head);
      }
    }
    return heads;
  }

  /** Senior heads first. It is made again after a change, and as demotions run out. */
  private List<Entry> table(int tree) {
    if (tablesVersion != slots.version()
        || context.nowNs() - tablesNs > position.timings.reportNs()) {
      tables.clear();
      tablesVersion = slots.version();
      tablesNs = context.nowNs();
    }
    return tables.computeIfAbsent(tree, this::gather);
  }

  private List<Entry> gather(int tree) {
    List<Entry> entries = new ArrayList<>();
    for (Slot child : slots.forwarders(tree)) {
      if (child.takesJoiners(context.nowNs()) && !child.isMirror) {
        if (position.closeness(child.peer()) < Place.SAME_AS) {
          entries.add(
              new Entry(
                  new Head(
                      child.peer(),
                      Math.min(255, position.depth(tree) + 1),
                      child.summary().localRoom() > 0),
                  child));
        }
        child
            .routeParts()
            .forEach(part -> part.forEach(head -> entries.add(new Entry(head, child))));
      }
    }
    entries.sort(Comparator.comparing(Entry::head, Head.SENIORITY));
    return entries;
  }
}
