package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * One walk through Joins and Redirects for a slot on one tree. It asks the nearest candidate first.
 * If that one is slow it asks the next as well, so the shorter round trip wins and nothing waits on
 * a dead node or a hole punch.
 */
final class Search {
  private static final int MAX_ASKS = 30;
  private static final int MAX_CANDIDATES = 32;
  private static final int SENDS = 4;

  /** Makes the Join to send. */
  interface Joins {
    Join make(Search search, boolean settles, boolean insists);
  }

  private static final class Candidate {
    final Contact contact;
    final @Nullable Contact referrer;
    final boolean insists;
    final int rank;
    boolean settles;
    boolean wasLinked;
    int sends;
    long dueNs;

    Candidate(Contact contact, @Nullable Contact referrer, boolean insists, int rank) {
      this.contact = contact;
      this.referrer = referrer;
      this.insists = insists;
      this.rank = rank;
    }
  }

  final Purpose purpose;
  final int want;
  private final Context context;
  private final Joins joins;
  private final Predicate<NodeId> isAvoided;
  private final Predicate<NodeId> isRoot;
  private final Consumer<Search> onFailure;
  private final Alarm alarm;

  /** Best last, and among equals the latest named last, so that the walk goes deep before wide. */
  private final List<Candidate> candidates = new ArrayList<>();

  private final List<Candidate> waiting = new ArrayList<>();
  private final Set<NodeId> named = new HashSet<>();
  private final Set<NodeId> silent = new HashSet<>();
  private int asks;
  private boolean follows = true;
  private boolean settles;
  private boolean metFullNode;
  private boolean metSilence;

  Search(
      Context context,
      Purpose purpose,
      int want,
      Joins joins,
      Predicate<NodeId> isAvoided,
      Predicate<NodeId> isRoot,
      Consumer<Search> onFailure) {
    this.context = context;
    this.purpose = purpose;
    this.want = want;
    this.joins = joins;
    this.isAvoided = isAvoided;
    this.isRoot = isRoot;
    this.onFailure = onFailure;
    settles = purpose == Purpose.RESCUE;

    alarm = new Alarm(context.timers(), this::step);
  }

  /** Adds candidates, best first, that a peer has named. */
  void offer(List<Contact> contacts, Contact referrer) {
    offer(contacts, referrer, Place.ABROAD);
  }

  /**
   * As {@link #offer(List, Contact)}, but they go before any that are less near than {@code
   * leastRank}.
   */
  void offer(List<Contact> contacts, Contact referrer, int leastRank) {
    for (int i = Math.min(contacts.size(), 4) - 1; i >= 0; i--) {
      Contact contact = contacts.get(i);
      boolean isQueued =
          candidates.removeIf(
              queued -> !queued.insists && queued.contact.id().equals(contact.id()));
      if (!isAvoided.test(contact.id())
          && (isQueued
              || (context.messenger().admit(contact, referrer) && named.add(contact.id())))) {
        add(
            new Candidate(
                contact,
                referrer,
                false,
                isRoot.test(contact.id()) && leastRank == 0
                    ? -1
                    : Math.max(leastRank, rank(contact))));
      }
    }
  }

  /**
   * Adds those whom a former parent has named: its heads, spares and parent, and any that it
   * suggested. The {@code dead} are left out, unless a later answer names them.
   */
  void offerRelatives(Parent former, List<Contact> suggested, boolean forwards, Set<NodeId> dead) {
    Lineage lineage = former.lineage();
    offer(
        Stream.of(lineage.asHead(), lineage.countryHead()).filter(Objects::nonNull).toList(),
        former.peer());
    offer(lineage.spares(), former.peer());
    if (lineage.grandparent() != null) {
      // The grandparent has the lost parent's slot to give, which suits a forwarder.
      offer(List.of(lineage.grandparent()), former.peer(), forwards ? Place.SAME_AS : Place.ABROAD);
    }
    offer(
        suggested, former.peer(), forwards || suggested.size() == 1 ? Place.SAME_AS : Place.ABROAD);
    candidates.removeIf(queued -> dead.contains(queued.contact.id()));
    named.removeAll(dead);
  }

  /** Asks this one, and follows it nowhere. */
  void offerOnly(Contact contact) {
    follows = false;
    settles = true;
    offer(List.of(contact), contact);
  }

  void start() {
    alarm.after(0);
  }

  void cancel() {
    alarm.cancel();
  }

  /** Whether the trouble is a lack of slots, and not a lack of answers. */
  boolean metFullNode() {
    return metFullNode;
  }

  /** Whether some candidate has let two chances to answer pass. */
  boolean metSilence() {
    return metSilence;
  }

  /** Whether it only waits on peers, other than roots, that have twice failed to answer. */
  boolean isStalled() {
    return candidates.isEmpty()
        && !waiting.isEmpty()
        && waiting.stream().allMatch(asked -> asked.sends > 2 && !isRoot.test(asked.contact.id()));
  }

  /** The peers, other than roots, that were asked three times and never answered. */
  Set<NodeId> silent() {
    return silent;
  }

  boolean hasAsked(Contact peer) {
    return named.contains(peer.id());
  }

  @Nullable Contact referrerOf(Contact peer) {
    return waiting.stream()
        .filter(asked -> asked.contact.id().equals(peer.id()))
        .findFirst()
        .map(asked -> asked.referrer)
        .orElse(null);
  }

  /** Holds still while an accepted slot is on trial. */
  void pause() {
    alarm.cancel();
  }

  /** The peer's slot was of no use. */
  void onDeclined(Contact peer) {
    waiting.removeIf(asked -> asked.contact.id().equals(peer.id()));
    alarm.after(0);
  }

  void onRedirect(Contact from, Redirect redirect) {
    Candidate asked =
        waiting.stream().filter(one -> one.contact.id().equals(from.id())).findFirst().orElse(null);
    if (asked == null) {
      return;
    }
    waiting.remove(asked);
    silent.remove(from.id());
    metFullNode |= redirect.isFull();
    if (redirect.askAgain() && !asked.insists) {
      add(new Candidate(from, asked.referrer, true, isRoot.test(from.id()) ? -2 : rank(from)));
    }
    if (follows) {
      offer(redirect.candidates(), from);
    }
    if (alarm.isSet()) {
      alarm.after(0);
    }
  }

  private void add(Candidate candidate) {
    int at = candidates.size();
    while (at > 0 && candidates.get(at - 1).rank > candidate.rank) {
      at--;
    }
    candidates.add(at, candidate);
    if (candidates.size() > MAX_CANDIDATES) {
      // The roots rank lowest, and stay as the last resort.
      candidates.remove(MAX_CANDIDATES / 3);
    }
  }

  private void step() {
    long nowNs = context.nowNs();
    waiting.removeIf(asked -> asked.dueNs <= nowNs && asked.sends >= SENDS);
    long fresh = waiting.stream().filter(asked -> asked.sends == 1 && asked.dueNs > nowNs).count();
    waiting.stream().filter(asked -> asked.dueNs <= nowNs).forEach(this::send);
    while (fresh < (purpose == Purpose.RESCUE ? 2 : 1)
        && !candidates.isEmpty()
        && asks < MAX_ASKS
        && isTimeFor(candidates.get(candidates.size() - 1), fresh)) {
      Candidate next = candidates.remove(candidates.size() - 1);
      asks++;
      fresh++;
      settles |= next.insists;
      next.settles = settles;
      waiting.add(next);
      send(next);
    }
    if (waiting.isEmpty()) {
      onFailure.accept(this);
    } else {
      alarm.after(waiting.stream().mapToLong(asked -> asked.dueNs).min().orElseThrow() - nowNs);
    }
  }

  /**
   * A root is not asked beside others; insisting waits until the nearer ones have been asked twice.
   */
  private boolean isTimeFor(Candidate next, long fresh) {
    return next.insists
        ? waiting.stream().allMatch(asked -> asked.sends > 2)
        : fresh == 0 || next.rank >= 0;
  }

  private void send(Candidate candidate) {
    NodeId id = candidate.contact.id();
    boolean isLinked = context.messenger().isLinked(id);
    if (candidate.sends >= 2 && !isRoot.test(id)) {
      silent.add(id);
    }
    metSilence |= candidate.sends >= 2 && !isLinked && !candidate.wasLinked;
    // While the handshake lasts, the first Join waits for it.
    boolean hasCallFailed = isRoot.test(id) && !context.messenger().isCalling(candidate.contact);
    if (candidate.sends++ == 0 || isLinked || candidate.wasLinked || hasCallFailed) {
      candidate.wasLinked = isLinked;
      context
          .messenger()
          .send(candidate.contact, joins.make(this, candidate.settles, candidate.insists));
    }
    TreeTimings timings = context.timings().tree();
    long guessNs = timings.strangerNs(rank(candidate.contact));
    long rttNs = context.messenger().rttNs(id);
    candidate.dueNs =
        context.nowNs()
            + (isLinked
                ? timings.answerNs(rttNs, candidate.sends)
                : guessNs * (candidate.sends > 2 ? 2 : 1));
  }

  private int rank(Contact contact) {
    return context.self().place().closeness(contact.place());
  }
}
