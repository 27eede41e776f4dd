package org.coppice.overlay.committee;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.committee.CommitteeMessage.Delisted;
import org.coppice.overlay.committee.CommitteeMessage.Directions;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;

/**
 * The vacancies that a member of the committee has been told of. It names them to those who ask, so
 * that a joiner reaches a free slot in one step, and not by a walk down from the top of the tree.
 */
public final class Stock {
  static final long LIFE_NS = Nanos.seconds(5);

  private static final int LEAST = 32;
  private static final int MOST = 128;
  private static final int FOR_EACH_MEMBER = 3;
  private static final int NAMED = 3;

  /** A punch fails now and then, so the second who is named gets part of the joiners. */
  private static final double[] TAKEN = {0.8, 0.25, 0.1};

  private record Key(NodeId peer, int rendition) {}

  private static final class Entry {
    final Contact peer;
    final Vacancy vacancy;

    /** The joiners that have been sent there since it last spoke. */
    double sent;

    Entry(Contact peer, Vacancy vacancy) {
      this.peer = peer;
      this.vacancy = vacancy;
    }

    boolean isOpen() {
      return vacancy.reach() == Reachability.OPEN;
    }
  }

  private record Option(Entry entry, double cost) {}

  private final Context context;
  private final KnownCommittee committee;
  private final Recent<Key, Entry> entries;
  private final Recent<NodeId, TokenBucket> budgets;

  public Stock(Context context, KnownCommittee committee) {
    this.context = context;
    this.committee = committee;
    entries = new Recent<>(context.timers(), MOST + 1, LIFE_NS);
    budgets = new Recent<>(context.timers(), MOST, LIFE_NS);
    context.messenger().on(Vacancy.TYPE, Vacancy::read, this::onVacancy);
    context.messenger().on(Inquiry.TYPE, Inquiry::read, this::onInquiry);
  }

  public int size() {
    return entries.size();
  }

  private void onVacancy(Contact from, Vacancy vacancy) {
    Key key = new Key(from.id(), vacancy.rendition());
    if (vacancy.isEmpty() || !committee.isMember() || from.isPage()) {
      entries.remove(key);
      return;
    }
    entries.put(key, new Entry(from, vacancy));
    while (entries.size() > capacity()) {
      Entry spare = leastNeeded();
      entries.remove(new Key(spare.peer.id(), spare.vacancy.rendition()));
      context.messenger().send(spare.peer, new Delisted(spare.vacancy.rendition()));
    }
    if (entries.contains(key)) {
      context.messenger().hold(from.id());
    }
  }

  /** It follows the committee's size, and so the logarithm of the audience. */
  private int capacity() {
    return Math.max(LEAST, Math.min(MOST, FOR_EACH_MEMBER * committee.members().size()));
  }

  /** One of the network that has most entries, or else the smallest of the commonest kind. */
  private Entry leastNeeded() {
    List<Entry> all = entries.values();
    Map<Address, Integer> networks = new HashMap<>();
    Map<Integer, Integer> kinds = new HashMap<>();
    for (Entry entry : all) {
      networks.merge(Roster.networkOf(entry.peer.address()), 1, Integer::sum);
      kinds.merge(kindOf(entry), 1, Integer::sum);
    }
    return Collections.max(
        all,
        Comparator.comparingInt(
                (Entry entry) -> networks.getOrDefault(Roster.networkOf(entry.peer.address()), 0))
            .thenComparingInt(entry -> kinds.getOrDefault(kindOf(entry), 0))
            .thenComparingInt(entry -> -entry.vacancy.free()));
  }

  private static int kindOf(Entry entry) {
    return entry.vacancy.rendition() << 9 | entry.vacancy.color() << 1 | (entry.isOpen() ? 1 : 0);
  }

  private void onInquiry(Contact from, Inquiry inquiry) {
    int trees = context.layout().trees();
    if (!committee.isMember()
        || !budgets
            .renew(from.id(), () -> new TokenBucket(trees, 3.0 * trees))
            .take(1, context.nowNs())) {
      context.drops().count(Drops.Reason.RATE_LIMITED);
      return;
    }
    List<Option> options = new ArrayList<>();
    for (Entry entry : entries.values()) {
      if (suits(entry, from, inquiry)) {
        options.add(new Option(entry, costOf(entry, from, inquiry)));
      }
    }
    options.sort(Comparator.comparingDouble(Option::cost));
    List<Contact> named = new ArrayList<>();
    for (Option option : options.subList(0, Math.min(NAMED, options.size()))) {
      option.entry().sent += TAKEN[named.size()];
      named.add(option.entry().peer);
    }
    context.messenger().send(from, new Directions(inquiry.rendition(), inquiry.tree(), named));
  }

  private static boolean suits(Entry entry, Contact asker, Inquiry inquiry) {
    Vacancy vacancy = entry.vacancy;
    boolean isProper = vacancy.color() == inquiry.tree();
    boolean lends = inquiry.borrows() && (vacancy.lends() >> inquiry.tree() & 1) != 0;
    boolean hasSlot =
        entry.sent
                < (inquiry.isPressed() ? Math.max(vacancy.free(), vacancy.slack()) : vacancy.free())
            || (isProper && inquiry.forwards());
    boolean isWalledOff =
        inquiry.reach() == Reachability.SYMMETRIC_NAT
            || vacancy.reach() == Reachability.SYMMETRIC_NAT;
    return vacancy.rendition() == inquiry.rendition()
        && (isProper || lends)
        && hasSlot
        && (!isWalledOff || entry.isOpen() || inquiry.reach() == Reachability.OPEN)
        && !entry.peer.id().equals(asker.id())
        && entry.peer.address().isReachableFrom(asker.address())
        && entry.peer.place().closeness(asker.place()) >= inquiry.want();
  }

  /**
   * Counted in hops of depth. A free slot comes before a contested one and a parent before a
   * lender; nodes without a NAT are saved for those who can reach no other.
   */
  private double costOf(Entry entry, Contact asker, Inquiry inquiry) {
    Vacancy vacancy = entry.vacancy;
    boolean isProper = vacancy.color() == inquiry.tree();
    double left = vacancy.free() - entry.sent;
    return (left > 0 ? 2 / (1 + left) : 64)
        + (isProper ? Math.min(16, vacancy.depth()) : 32)
        + (entry.isOpen() && !inquiry.forwards() ? 8 : 0)
        - 2 * entry.peer.place().closeness(asker.place())
        + context.random().nextDouble();
  }
}
