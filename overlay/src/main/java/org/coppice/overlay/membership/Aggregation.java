package org.coppice.overlay.membership;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.membership.MembershipMessage.Receipt;
import org.coppice.overlay.membership.MembershipMessage.Report;
import org.coppice.overlay.membership.MembershipMessage.Withdrawal;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * Sums the census up the Leaf Box hierarchy. The first node of a subtree, in the ring's order,
 * speaks for it and reports to the first node of the next larger one; the eight largest report to a
 * root. Reports only ever go to one earlier node, so poor views make the way longer, not the sum
 * wrong. A page is outside the hierarchy, and reports to a parent.
 */
final class Aggregation {
  private static final int TOP_DEPTH = 3;
  private static final int MAX_REPORTERS = 64;
  private static final int MAX_PAGES = 512;
  private static final int MAX_ENTRIES = 64;
  private static final long PERIOD_NS = Nanos.millis(1900);
  private static final long EXPIRY_NS = Nanos.millis(4500);
  private static final long GREETING_NS = Nanos.millis(700);
  private static final long SEARCH_NS = Nanos.seconds(3);
  private static final int ROOT_TRIES = 5;

  /** A root believes that one report outweighs all others together by this many heads at most. */
  private static final int MAX_LEAD = 64;

  private record Reporter(Contact peer, Census census, long heardNs) {}

  private final Map<NodeId, Reporter> reporters = new LinkedHashMap<>();
  private final Members members;
  private final Post post;
  private final Timers timers;
  private final Role role;
  private final Vote vote;
  private final KnownRoots roots;
  private final Swim swim;
  private final Vicinity vicinity;
  private final Supplier<@Nullable Contact> upward;
  private final TokenBucket receipts = new TokenBucket(60, 60);
  private final long startNs;
  private @Nullable Contact collector;
  private boolean reportsToRoot;
  private boolean wasCounted;
  private boolean hasChanged;
  private long reportedNs = Nanos.LONG_AGO;
  private int unanswered;

  Aggregation(
      Members members,
      Post post,
      Timers timers,
      Role role,
      Vote vote,
      KnownRoots roots,
      Swim swim,
      Vicinity vicinity,
      Supplier<@Nullable Contact> upward) {
    this.members = members;
    this.post = post;
    this.timers = timers;
    this.role = role;
    this.vote = vote;
    this.roots = roots;
    this.swim = swim;
    this.vicinity = vicinity;
    this.upward = upward;
    startNs = timers.nowNs();
    post.on(Report.TYPE, Report::read, this::onReport);
    post.on(Receipt.TYPE, Receipt::read, this::onReceipt);
    post.on(Withdrawal.TYPE, in -> new Withdrawal(), (from, withdrawal) -> forget(from.id()));
  }

  boolean isRoot() {
    return role == Role.SOURCE || role == Role.MIRROR;
  }

  List<Contact> reporters() {
    return reporters.values().stream().map(Reporter::peer).toList();
  }

  /** The reporters that lead into the hierarchy, and have any audience behind them. */
  List<Contact> gateways() {
    return reporters.values().stream()
        .filter(it -> it.census().size() > 0 && !it.peer().isPage())
        .map(Reporter::peer)
        .toList();
  }

  @Nullable Contact collector() {
    return collector;
  }

  boolean reportsToRoot() {
    return reportsToRoot;
  }

  void forget(NodeId peer) {
    hasChanged |= reporters.remove(peer) != null;
  }

  /** This node and all who report to it. */
  Census total() {
    List<Census> parts = new ArrayList<>();
    int claimed = reporters.values().stream().mapToInt(it -> it.census().size()).sum();
    for (Reporter reporter : reporters.values()) {
      Census census = reporter.census();
      boolean isDoubted = isRoot() && !roots.hasMet(reporter.peer().id());
      int limit = claimed - census.size() + MAX_LEAD;
      parts.add(isDoubted ? census.with(census.heads().atMost(limit)) : census);
    }
    if (isCounted()) {
      parts.add(vote.cast(members.self().place()));
    }
    return Census.sum(parts);
  }

  private boolean isCounted() {
    return !isRoot() && vote.carriesStream();
  }

  void tick() {
    long nowNs = timers.nowNs();
    hasChanged |= reporters.values().removeIf(reporter -> nowNs - reporter.heardNs() > EXPIRY_NS);
    hasChanged |= wasCounted != isCounted();
    wasCounted = isCounted();
    if (role == Role.SOURCE) {
      return;
    }
    chooseCollector();
    if (collector == null || (unanswered > 0 && nowNs - reportedNs < post.patienceNs(collector))) {
      return;
    }
    if (hasChanged || unanswered > 0 || nowNs - reportedNs > PERIOD_NS) {
      report(collector);
    }
  }

  private void chooseCollector() {
    Member member = isRoot() ? null : collectorFor(members.self());
    Contact peer = members.self().isPage() ? upward.get() : member == null ? null : member.contact;
    // A newcomer that has yet to find its neighbors would wrongly take itself for a subtree's
    // first. The more members there are, the likelier that is.
    boolean isUnsure = vicinity.isSearching() || members.all().size() >= 2 << TOP_DEPTH;
    boolean isLost = timers.nowNs() - startNs < (isUnsure ? SEARCH_NS : GREETING_NS);
    boolean hasNews = isRoot() || wasCounted || !reporters.isEmpty();
    Contact next = peer != null ? peer : hasNews && !isLost ? roots.current() : null;
    if (collector == null || next == null || !collector.id().equals(next.id())) {
      if (collector != null) {
        post.send(collector, new Withdrawal());
      }
      hasChanged = true;
      unanswered = 0;
    }
    collector = next;
    reportsToRoot = peer == null && next != null;
  }

  /** The first member of the smallest subtree in which one comes before the node. */
  private @Nullable Member collectorFor(Contact node) {
    LeafBoxMap.Position position = members.map().positionOf(node);
    List<Member> ring = members.ring().members();
    Member best = null;
    int bestDepth = TOP_DEPTH - 1;
    for (Member member : ring.subList(0, Ring.countBefore(ring, node))) {
      int depth = members.map().sharedDepth(position, member.position);
      if (depth > bestDepth) {
        best = member;
        bestDepth = depth;
      }
    }
    return best;
  }

  private void report(Contact to) {
    Census total = total();
    post.send(to, new Report(total.with(total.heads().largest(MAX_ENTRIES, MAX_ENTRIES))));
    reportedNs = timers.nowNs();
    hasChanged = false;
    unanswered++;
    Member member = members.get(to.id());
    if (member != null && unanswered > 1) {
      swim.probe(member);
    } else if (member == null && unanswered > ROOT_TRIES) {
      roots.tryNext();
    }
  }

  private void onReport(Contact from, Report report) {
    Reporter last = reporters.get(from.id());
    boolean isInOrder =
        isRoot()
            || from.isPage()
            || (!members.self().isPage() && Ring.ORDER.compare(members.self(), from) < 0);
    if (isInOrder) {
      hasChanged |= last == null || !last.census().heads().equals(report.census().heads());
      reporters.put(from.id(), new Reporter(from, report.census(), timers.nowNs()));
    }
    if (last == null) {
      dropSmallestBeyond(from.isPage() ? MAX_PAGES : MAX_REPORTERS, from.isPage());
    }
    if (from.isPage()) {
      post.send(from, new Receipt(List.of()));
      return;
    }
    if (!receipts.take(1, timers.nowNs())) {
      return;
    }
    // Those who report to a root may know nobody else, so it names their neighbors too.
    Set<Member> named = new LinkedHashSet<>(members.ring().around(from, isRoot() ? 1 : 0));
    Member better = collectorFor(from);
    if (better != null && (isRoot() || outranksSelf(better, from))) {
      named.add(better);
    }
    post.send(from, new Receipt(roots.hasMet(from.id()) ? List.of() : Members.contacts(named)));
  }

  private void dropSmallestBeyond(int most, boolean ofPages) {
    List<Reporter> alike =
        reporters.values().stream().filter(it -> it.peer().isPage() == ofPages).toList();
    if (alike.size() > most) {
      forget(Collections.min(alike, Comparator.comparingInt(it -> it.census().size())).peer().id());
    }
  }

  private boolean outranksSelf(Member member, Contact reporter) {
    int depth = members.map().sharedDepth(members.map().positionOf(reporter), member.position);
    int ownDepth = members.depthOf(reporter);
    return depth > ownDepth
        || (depth == ownDepth && Ring.ORDER.compare(member.contact, members.self()) < 0);
  }

  private void onReceipt(Contact from, Receipt receipt) {
    if (collector == null || !collector.id().equals(from.id())) {
      return;
    }
    unanswered = 0;
    if (!isRoot() && !members.self().isPage()) {
      receipt.peers().stream().limit(3).forEach(peer -> vicinity.call(peer, from));
    }
  }
}
