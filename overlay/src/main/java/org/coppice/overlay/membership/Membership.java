package org.coppice.overlay.membership;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.membership.MembershipMessage.Farewell;
import org.coppice.overlay.membership.MembershipMessage.Ping;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * A node's partial view of a channel's players and relays, and its part in counting them. A root is
 * in nobody's view and seeks none: it knows only those who talk to it.
 */
public final class Membership {
  /** Cyclon's cycle in the RingCast paper. Each one costs a handshake. */
  public static final long CYCLE_NS = Nanos.seconds(10);

  private static final long TICK_NS = Nanos.millis(500);
  private static final long ROOT_MEMORY_NS = Nanos.seconds(5);
  private static final long NEWCOMER_NS = Nanos.seconds(5);
  private static final int MAX_LEANING = 16;

  /** The members in the other half of this node's subtree of one depth. */
  public record View(int depth, List<Contact> peers) {}

  private final Timers timers;
  private final RandomGenerator random;
  private final Vote vote;
  private final KnownRoots roots = new KnownRoots();
  private final Members members;
  private final Post post;
  private final Swim swim;
  private final Cyclon cyclon;
  private final Vicinity vicinity;
  private final Aggregation aggregation;
  private Supplier<byte[]> rider = () -> new byte[0];
  private BiConsumer<Contact, byte[]> onRider = (from, bytes) -> {};
  private Parents parents = Parents.NONE;
  private boolean probesNow;

  public Membership(
      Messenger messenger,
      Timers timers,
      RandomGenerator random,
      Role role,
      Vote vote,
      long cycleNs) {
    this.timers = timers;
    this.random = random;
    this.vote = vote;
    members = new Members(messenger, timers);
    post = new Post(messenger, this::headerFor, this::onHeader);
    swim = new Swim(members, post, timers, this::onDead);
    vicinity = new Vicinity(members, post, timers, random);
    cyclon = new Cyclon(members, post, timers, random, vicinity::consider);
    aggregation =
        new Aggregation(
            members, post, timers, role, vote, roots, swim, vicinity, () -> parents.upward());
    timers.every(random.nextLong(TICK_NS), TICK_NS, this::tick);
    if (!isRoot()) {
      timers.every(random.nextLong(cycleNs / 2, cycleNs), cycleNs, cyclon::shuffle);
    }
  }

  /** Lets the layer above send a few bytes with every membership message, and read its peers'. */
  public void piggyback(Supplier<byte[]> own, BiConsumer<Contact, byte[]> onHeard) {
    rider = own;
    onRider = onHeard;
  }

  public void setParents(Parents own) {
    parents = own;
  }

  public boolean isRoot() {
    return aggregation.isRoot();
  }

  /** Greets a peer that there is a link with. */
  public void meet(Contact peer) {
    if (members.get(peer.id()) == null && sharesViewsWith(peer)) {
      post.send(peer, new Ping(false));
    }
  }

  /** Forgets a peer until it is heard again. */
  public void forget(NodeId peer) {
    Member member = members.get(peer);
    if (member != null) {
      members.remove(member);
    }
  }

  /** Takes a root on the caller's word: a mirror at the source, and the source at a mirror. */
  public void meetRoot(Contact root) {
    roots.meet(root);
  }

  public boolean hasMetRoot(NodeId id) {
    return roots.hasMet(id);
  }

  public List<Contact> rootsMet() {
    return roots.met();
  }

  /** Takes the mirrors that the broadcaster has signed for. */
  public void setMirrors(List<Contact> mirrors) {
    roots.setMirrors(isRoot() ? List.of() : mirrors);
  }

  public List<Contact> mirrors() {
    return roots.mirrors();
  }

  public LeafBoxMap map() {
    return members.map();
  }

  public void setMap(LeafBoxMap map) {
    members.setMap(map);
    vicinity.hurry();
  }

  /** This node and all who report to it: at the source, the whole audience. */
  public Census census() {
    return aggregation.total();
  }

  public boolean reportsTo(NodeId peer) {
    Contact collector = aggregation.collector();
    return collector != null && collector.id().equals(peer);
  }

  /** Those who send their census to this node. */
  public List<Contact> reporters() {
    return aggregation.reporters();
  }

  /**
   * The views of this node's subtree of a depth, smallest subtree first. A root stands above the
   * hierarchy, and has one view of all of it.
   */
  public List<View> views(int withinDepth) {
    List<View> views = new ArrayList<>();
    if (!isRoot()) {
      members
          .views()
          .tailMap(withinDepth, true)
          .descendingMap()
          .forEach((depth, view) -> views.add(new View(depth, Members.contacts(view))));
    } else if (!aggregation.gateways().isEmpty()) {
      views.add(new View(-1, aggregation.gateways()));
    }
    return views;
  }

  /** One of the views, smallest subtree first: that of height l with weight K^-(l+1). */
  public static <T> T drawByHeight(List<T> views, RandomGenerator random) {
    int height;
    do {
      height = Long.numberOfTrailingZeros(random.nextLong());
    } while (height >= views.size());
    return views.get(height);
  }

  /** A member that carries the stream, drawn by height. */
  public @Nullable Contact drawCarrier() {
    List<List<Member>> views = new ArrayList<>();
    for (List<Member> view : members.views().descendingMap().values()) {
      List<Member> carriers = view.stream().filter(member -> member.carriesStream).toList();
      if (!carriers.isEmpty()) {
        views.add(carriers);
      }
    }
    return views.isEmpty() ? null : Draws.one(drawByHeight(views, random), random).contact;
  }

  /** Seeks more members, since those that {@link #drawCarrier} gives are of no help. */
  public void widen() {
    if (!isRoot()) {
      vicinity.widen();
    }
  }

  /**
   * The links that together reach every node: the two ring neighbors, those who cannot reach their
   * own and lean on this node, and the links between the roots and those who report to them. A page
   * hangs on the node that it reports to.
   */
  public List<Contact> ringLinks() {
    List<Contact> links = new ArrayList<>();
    if (isRoot()) {
      links.addAll(aggregation.reporters());
    } else {
      Set<Member> ring = new LinkedHashSet<>(members.ring().around(members.self(), 1));
      members.ring().members().stream()
          .filter(it -> it.leans)
          .limit(MAX_LEANING)
          .forEach(ring::add);
      links.addAll(Members.contacts(ring));
      aggregation.reporters().stream().filter(Contact::isPage).forEach(links::add);
    }
    Contact collector = aggregation.collector();
    if (collector != null && (aggregation.reportsToRoot() || members.self().isPage())) {
      links.add(collector);
    }
    return links;
  }

  /** Random peers that need no handshake: Cyclon's if enough of them are linked, else members. */
  public List<Contact> randomLinks() {
    if (members.self().isPage()) {
      return parents.parents();
    }
    List<Contact> linked = cyclon.peers().stream().filter(post::isLinked).toList();
    return linked.size() >= Cyclon.VIEW / 2 ? linked : Members.contacts(members.ring().members());
  }

  /** The members that were met in the last seconds, and may have no place in the views yet. */
  public List<Contact> newcomers() {
    long sinceNs = timers.nowNs() - NEWCOMER_NS;
    return Members.contacts(members.all().stream().filter(it -> it.sinceNs > sinceNs).toList());
  }

  /** Tells all who know this node. It takes no further part. */
  public void leave() {
    Set<Contact> told = new LinkedHashSet<>(Members.contacts(members.ring().members()));
    told.addAll(ringLinks());
    told.forEach(peer -> post.send(peer, new Farewell()));
    post.close();
  }

  public int stateEntries() {
    return members.all().size() + cyclon.size() + vicinity.size() + reporters().size();
  }

  private void tick() {
    if (members.followOwnPlace()) {
      vicinity.hurry();
    }
    probesNow = !probesNow;
    if (isRoot()) {
      long sinceNs = timers.nowNs() - ROOT_MEMORY_NS;
      members.all().stream().filter(it -> it.heardNs < sinceNs).toList().forEach(members::remove);
    } else {
      vicinity.tick();
      if (probesNow) {
        swim.tick();
      }
    }
    aggregation.tick();
  }

  private MembershipHeader headerFor(Contact to) {
    Member member = members.get(to.id());
    boolean leans = member != null && members.ring().around(members.self(), 1).contains(member);
    return new MembershipHeader(
        isRoot(), vote.carriesStream(), leans, members.isBusy(), swim.news(), rider.get());
  }

  private void onHeader(Contact from, MembershipHeader header) {
    if (!header.isRoot() && sharesViewsWith(from)) {
      members.onHeard(from, header);
      vicinity.onHeard(from.id());
    }
    swim.onHeard(from, isRoot() ? List.of() : header.suspects());
    onRider.accept(from, header.rider());
  }

  private boolean sharesViewsWith(Contact peer) {
    return !peer.isPage() && !members.self().isPage();
  }

  private void onDead(NodeId peer) {
    cyclon.forget(peer);
    vicinity.onSilent(peer);
    aggregation.forget(peer);
  }
}
