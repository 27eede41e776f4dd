package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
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
 *
 * <p>A search starts narrow, for a free slot with a near parent of the tree's color. One that a
 * node cannot give up turns wide after a while: then a loan or a weaker claim's slot will do.
 */
final class Search {
  private static final int MAX_ASKS = 30;
  private static final int MAX_CANDIDATES = 32;
  private static final int MAX_NAMED = 4;

  /** Ranks beside those that closeness gives. */
  static final int FIRST = Place.SAME_AS + 2;

  private static final int LENDER = Place.SAME_AS + 1;

  private static final int ROOT = -1;
  private static final int DELEGATE = -2;
  private static final int ROOT_AGAIN = -3;

  /** What a search needs from its attachment. */
  interface Seeker {
    Join join(Search search, boolean settles, boolean insists);

    /** Asks a member of the committee who would grant the Join. */
    void consult(Contact delegate, Join join);

    /** The members to ask all at once, since too little has come of the first; most often none. */
    List<Contact> secondOpinions();

    boolean avoids(NodeId peer, Search search);

    boolean isRoot(NodeId peer);

    /** Neighbours to ask for a loan. */
    List<Contact> lenders();

    void onFailure(Search search);
  }

  private record Candidate(Contact contact, Contact referrer, boolean insists, int rank) {
    boolean is(Contact other) {
      return contact.id().equals(other.id());
    }
  }

  /** A candidate that has been asked, and has not answered. */
  private static final class Question {
    final Candidate to;
    boolean wasLinked;
    int sends;
    long dueNs;

    Question(Candidate to) {
      this.to = to;
    }
  }

  final int want;

  private final Context context;
  private final TreeTimings timings;
  private final Seeker seeker;
  private final Alarm alarm;

  /** When a rescue asks the roots, whoever else it has yet to hear from. */
  private final long rootsNs;

  /** Best last, and among equals the latest named last, so that the walk goes deep before wide. */
  private final List<Candidate> candidates = new ArrayList<>();

  private final List<Question> questions = new ArrayList<>();
  private final Set<NodeId> named = new HashSet<>();
  private final Set<NodeId> consulted = new HashSet<>();
  private final Set<NodeId> silent = new HashSet<>();
  private Purpose purpose;
  private long widensNs;
  private int asks;
  private boolean follows = true;
  private boolean settles;
  private boolean metFullNode;

  /** {@code widensNs} is when it turns wide, or {@link Nanos#NEVER}. */
  Search(Context context, Purpose purpose, int want, long widensNs, Seeker seeker) {
    this.context = context;
    this.purpose = purpose;
    this.want = want;
    this.widensNs = widensNs;
    this.seeker = seeker;
    timings = context.timings().tree();
    rootsNs = purpose == Purpose.RESCUE ? context.nowNs() + timings.quietNs() : Nanos.NEVER;
    alarm = new Alarm(context.timers(), this::step);
    alarm.after(0);
  }

  Purpose purpose() {
    return purpose;
  }

  boolean isWide() {
    return context.nowNs() >= widensNs;
  }

  /** Whether the node could as well stay where it is. */
  boolean isOptional() {
    return widensNs == Nanos.NEVER;
  }

  /** Adds candidates, best first, that a peer has named. */
  void offer(List<Contact> contacts, Contact referrer) {
    offer(contacts, referrer, Place.ABROAD);
  }

  /** The same, but they go before any that are less near than {@code leastRank}. */
  void offer(List<Contact> contacts, Contact referrer, int leastRank) {
    for (int i = Math.min(contacts.size(), MAX_NAMED) - 1; i >= 0; i--) {
      Contact contact = contacts.get(i);
      if (seeker.avoids(contact.id(), this) || !context.messenger().admit(contact, referrer)) {
        continue;
      }
      boolean wasQueued =
          candidates.removeIf(
              queued -> !queued.insists() && queued.rank() != DELEGATE && queued.is(contact));
      if (named.add(contact.id()) || wasQueued) {
        boolean isLastResort = seeker.isRoot(contact.id()) && leastRank == Place.ABROAD;
        int rank = isLastResort ? ROOT : Math.max(leastRank, closeness(contact));
        add(new Candidate(contact, referrer, false, rank));
      }
    }
  }

  /** Adds members of the committee, best first, who are asked for the way and not for a slot. */
  void consult(List<Contact> delegates) {
    for (int i = delegates.size() - 1; i >= 0; i--) {
      Contact delegate = delegates.get(i);
      if (!context.messenger().isUnreachable(delegate.id()) && consulted.add(delegate.id())) {
        add(new Candidate(delegate, delegate, false, DELEGATE));
      }
    }
  }

  /** Adds those whom a former parent has named: its heads, spares and parent. */
  void offerRelatives(Parent former, boolean forwards) {
    Lineage lineage = former.lineage();
    offer(
        Stream.of(lineage.asHead(), lineage.countryHead()).filter(Objects::nonNull).toList(),
        former.peer());
    offer(lineage.spares(), former.peer());
    if (lineage.grandparent() != null) {
      // The grandparent has the lost parent's slot to give, which suits a forwarder.
      offer(List.of(lineage.grandparent()), former.peer(), forwards ? Place.SAME_AS : Place.ABROAD);
    }
  }

  /** Asks this one, and follows it nowhere. */
  void offerOnly(Contact contact, Contact referrer) {
    follows = false;
    settles = true;
    offer(List.of(contact), referrer);
  }

  /** A loan has been taken: the search goes on for a proper parent, and is narrow again. */
  void onLoan(Contact lender) {
    purpose = Purpose.NEED;
    widensNs = Nanos.NEVER;
    settles = false;
    candidates.removeIf(queued -> queued.rank() == LENDER);
    onDeclined(lender);
  }

  /** Holds still, for good or while an accepted slot is on trial. */
  void stop() {
    alarm.cancel();
  }

  /** The peer's slot was of no use. */
  void onDeclined(Contact peer) {
    questions.removeIf(question -> question.to.is(peer));
    alarm.after(0);
  }

  /** The root will not answer for now, and is not asked again. */
  void dismiss(Contact root) {
    candidates.removeIf(queued -> queued.is(root));
    if (questions.removeIf(question -> question.to.is(root)) && alarm.isSet()) {
      alarm.after(0);
    }
  }

  /** Whether the trouble is a lack of slots, and not a lack of answers. */
  boolean metFullNode() {
    return metFullNode;
  }

  /** The peers, other than roots, that have let two chances to answer pass. */
  Set<NodeId> silent() {
    return silent;
  }

  boolean hasAsked(Contact peer) {
    return named.contains(peer.id());
  }

  @Nullable Contact referrerOf(Contact peer) {
    Question question = questionTo(peer);
    return question == null ? null : question.to.referrer();
  }

  void onRedirect(Contact from, Redirect redirect) {
    Question question = questionTo(from);
    if (question == null) {
      return;
    }
    questions.remove(question);
    silent.remove(from.id());
    metFullNode |= redirect.isFull() || (redirect.askAgain() && question.to.insists());
    if (redirect.askAgain() && !question.to.insists()) {
      int rank = seeker.isRoot(from.id()) ? ROOT_AGAIN : closeness(from);
      add(new Candidate(from, question.to.referrer(), true, rank));
    }
    if (follows) {
      // A member has weighed their nearness already.
      offer(
          redirect.candidates(),
          from,
          question.to.rank() == DELEGATE ? Place.SAME_AS : Place.ABROAD);
    }
    if (alarm.isSet()) {
      alarm.after(0);
    }
  }

  private @Nullable Question questionTo(Contact peer) {
    return questions.stream().filter(question -> question.to.is(peer)).findFirst().orElse(null);
  }

  private void add(Candidate candidate) {
    int at = candidates.size();
    while (at > 0 && candidates.get(at - 1).rank() > candidate.rank()) {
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
    if (isWide() && follows && named.size() < MAX_CANDIDATES / 2) {
      List<Contact> lenders = seeker.lenders();
      for (int i = lenders.size() - 1; i >= 0; i--) {
        offer(List.of(lenders.get(i)), lenders.get(i), LENDER);
      }
    }
    if (follows && !consulted.isEmpty()) {
      List<Contact> others = seeker.secondOpinions();
      consult(others);
      candidates.stream()
          .filter(next -> next.rank() == DELEGATE && !others.isEmpty())
          .toList()
          .forEach(this::ask);
    }
    for (Question question : List.copyOf(questions)) {
      if (question.dueNs <= nowNs) {
        repeat(question);
      }
    }
    while (!candidates.isEmpty()
        && asks < MAX_ASKS
        && isTimeFor(candidates.get(candidates.size() - 1))) {
      ask(candidates.get(candidates.size() - 1));
    }
    // Where a whole branch has died, the neighbours name only the dead.
    if (purpose == Purpose.RESCUE && nowNs >= rootsNs) {
      candidates.stream()
          .filter(next -> next.rank() == ROOT || (next.rank() == DELEGATE && !isConsulting()))
          .reduce((other, best) -> best)
          .ifPresent(this::ask);
    }
    // A wide search does not wait for the silent: those who have refused may have made room since.
    if (questions.stream().allMatch(question -> isWide() && isSilent(question))) {
      seeker.onFailure(this);
      return;
    }
    long dueNs = questions.stream().mapToLong(question -> question.dueNs).min().orElseThrow();
    dueNs = nowNs < rootsNs ? Math.min(dueNs, rootsNs) : dueNs;
    alarm.after((isWide() ? dueNs : Math.min(dueNs, widensNs)) - nowNs);
  }

  private void ask(Candidate next) {
    candidates.remove(next);
    Question question = new Question(next);
    asks++;
    settles |= next.insists();
    questions.add(question);
    send(question);
  }

  private boolean isConsulting() {
    return consulted.size() > candidates.stream().filter(next -> next.rank() == DELEGATE).count();
  }

  private boolean isSilent(Question question) {
    return silent.contains(question.to.contact().id());
  }

  /** A root is not asked beside others, and a second ask waits until the others had their turn. */
  private boolean isTimeFor(Candidate next) {
    long fresh = questions.stream().filter(question -> question.sends == 1).count();
    if (next.insists() && !isWide()) {
      return questions.stream().allMatch(question -> question.sends > 2);
    }
    return fresh < (isWide() && next.rank() > ROOT ? 2 : 1);
  }

  private void repeat(Question question) {
    NodeId id = question.to.contact().id();
    if (question.sends >= 2 && !seeker.isRoot(id)) {
      silent.add(id);
    }
    if (question.sends < 4) {
      send(question);
    } else {
      questions.remove(question);
    }
  }

  private void send(Question question) {
    Messenger messenger = context.messenger();
    Contact to = question.to.contact();
    boolean isLinked = messenger.isLinked(to.id());
    // While the handshake lasts, the first Join waits for it.
    if (question.sends++ == 0 || isLinked || question.wasLinked || !messenger.isCalling(to)) {
      question.wasLinked = isLinked;
      // Those whom a member names are near enough, and are not to send it on to their heads.
      boolean isDirected = consulted.contains(question.to.referrer().id()) && !purpose.isByChoice();
      Join join = seeker.join(this, settles || isWide() || isDirected, question.to.insists());
      if (question.to.rank() == DELEGATE) {
        seeker.consult(to, join);
      } else {
        messenger.send(to, join);
      }
    }
    long waitNs =
        isLinked
            ? timings.answerNs(messenger.rttNs(to.id()), question.sends)
            : strangerNs(to) * (question.sends > 2 ? 2 : 1) + detourNs(question);
    question.dueNs = context.nowNs() + waitNs;
  }

  /** A hole punch through a member of the committee goes by way of it, however near the two are. */
  private long detourNs(Question question) {
    NodeId referrer = question.to.referrer().id();
    return question.sends == 1 && question.to.rank() != DELEGATE && consulted.contains(referrer)
        ? context.messenger().rttNs(referrer)
        : 0;
  }

  private long strangerNs(Contact to) {
    return to.isPage() || context.self().isPage()
        ? timings.strangePageNs(closeness(to))
        : timings.strangerNs(closeness(to));
  }

  private int closeness(Contact contact) {
    return context.self().place().closeness(contact.place());
  }
}
