package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.tree.TreeMessage.Urge;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this node attached to one tree: runs the searches, and moves make-before-break.
 *
 * <pre>
 *   Resting --time is up--> Seeking --accepted--> Attached --asked, poor, review--> Replacing
 *   Seeking --nothing found--> Resting             Attached --parent failed--> Seeking
 *   Seeking --loan--> Replacing                    Replacing --accepted, nothing found--> Attached
 *   Seeking or Replacing --accepted, with children--> OnTrial --higher pulse--> Attached
 * </pre>
 */
final class Attachment {
  sealed interface State {}

  /** It has no live parent, and waits before it looks for one. */
  record Resting(long untilNs) implements State {}

  record Seeking(Search search) implements State {}

  /** A parent has accepted, and its pulse has yet to show that it is no descendant. */
  record OnTrial(Search search, Parent offered) implements State {}

  record Attached() implements State {}

  /** It keeps its parent while it looks for a better one. */
  record Replacing(Search search) implements State {}

  /** What an attachment needs from the rest of its node. */
  interface Owner {
    Stake stake(int tree);

    Join join(int tree, Search search, boolean settles, boolean insists, boolean needsOpen);

    /** {@code adopts} is a node that it is to feed, since it has taken that one's slot. */
    void onAccepted(int tree, NodeId adopts);

    void onParent(int tree, Parent parent);
  }

  final int tree;

  private final Position position;
  private final Slots slots;
  private final Upstream upstream;
  private final Context context;
  private final TreeTimings timings;
  private final Ways ways;
  private final Owner owner;
  private final Setbacks setbacks;
  private final Search.Seeker seeker = new Seeker();
  private State state;
  private long moves;

  /** The parent lost last, whose lineage is where the next search starts. */
  private @Nullable Parent former;

  Attachment(int tree, Position position, Slots slots, Upstream upstream, Ways ways, Owner owner) {
    this.ways = ways;
    this.tree = tree;
    this.position = position;
    this.slots = slots;
    this.upstream = upstream;
    this.owner = owner;
    context = position.context;
    timings = position.timings;
    setbacks = new Setbacks(context);
    state = new Resting(context.nowNs());
  }

  State state() {
    return state;
  }

  long moves() {
    return moves;
  }

  boolean isSearching() {
    return search() != null;
  }

  /** How many searches since its last proper parent have found the tree full. */
  int refusals() {
    return setbacks.refusals();
  }

  /** When a search for a nearer parent last found none. */
  long fruitlessNs() {
    return setbacks.fruitlessNs();
  }

  void tick() {
    if (state instanceof OnTrial trial
        && context.nowNs() - trial.offered().sinceNs > timings.trialNs()) {
      decline(trial.search(), trial.offered().peer());
    }
    if (state instanceof Resting resting && context.nowNs() >= resting.untilNs()) {
      seek(List.of(), setbacks.hasFailed());
    }
    boolean hasParent = position.liveParent(tree) != null;
    context.check(
        "an attachment has a live parent when it is attached or replacing, and only then",
        () ->
            state instanceof OnTrial
                || hasParent == (state instanceof Attached || state instanceof Replacing));
  }

  /** After a restart of the source it keeps its parent, unless that was a root. */
  void resume(Attachment old) {
    // One that was given up for want of a stream is as good as any, if it still answers.
    Parent kept = old.upstream.parent();
    if (kept != null && !kept.isRoot() && kept.silentNs() < timings.reportNs()) {
      old.upstream.setParent(null);
      Parent parent = kept.inNextEpoch(context.nowNs(), timings.reportNs());
      upstream.setParent(parent);
      enter(new Attached());
      owner.onParent(tree, parent);
    }
  }

  /** Ends a rest. */
  void wake() {
    if (state instanceof Resting) {
      state = new Resting(context.nowNs());
    }
  }

  /** This tree has become its color, which gives it a stronger claim to a proper parent. */
  void onColor() {
    if (state instanceof Resting || state instanceof Seeking) {
      seek(List.of(), setbacks.hasFailed());
    } else if (position.borrows(tree)) {
      returnLoan();
    }
  }

  void onParentFailed(Parent parent, boolean isToBlame) {
    context.trace(() -> "loses " + Words.of(parent.peer()) + " on tree " + tree);
    parent.setLost(true);
    if (isToBlame) {
      setbacks.blame(tree, parent);
    }
    if (!(state instanceof OnTrial)) {
      seek(List.of(), true);
    }
  }

  /** A poor parent is kept until a better one is found. */
  void onParentPoor(Parent parent) {
    context.trace(() -> "finds " + Words.of(parent.peer()) + " poor on tree " + tree);
    setbacks.blame(tree, parent);
    seek(List.of(), true);
  }

  /** A lost parent is feeding this node again. */
  void onParentBack(Parent parent) {
    parent.setLost(false);
    setbacks.forgive(parent);
    if (!(state instanceof OnTrial)) {
      enter(new Attached());
    }
  }

  /** Looks for a better parent among these, or from the roots down, and where they lead. */
  void improve(Purpose purpose, int want, List<Contact> candidates, Contact referrer) {
    Search search = begin(purpose, want, Nanos.NEVER);
    if (candidates.isEmpty()) {
      offerLastResorts(search);
    }
    search.offer(candidates, referrer);
  }

  /** Asks the grandparent, and nobody else, for a place. */
  void rise(int want, Contact grandparent, Contact referrer) {
    begin(Purpose.RISE, want, Nanos.NEVER).offerOnly(grandparent, referrer);
  }

  /** Looks for a parent of the tree's color. The lender may have become one. */
  void returnLoan() {
    Parent lender = position.liveParent(tree);
    if (lender != null && !(state instanceof OnTrial)) {
      Search search = begin(Purpose.NEED, Place.ABROAD, Nanos.NEVER);
      offerLastResorts(search);
      search.offerRelatives(lender, position.hasColor(tree));
      if (lender.lineage().width() > 0) {
        search.offer(List.of(lender.peer()), lender.peer(), Place.SAME_AS);
      }
    }
  }

  /** Gives the slot back, and stops searching until {@code untilNs}. */
  void release(long untilNs) {
    if (state instanceof OnTrial trial) {
      leave(trial.offered().peer());
    }
    Parent parent = upstream.parent();
    if (parent != null) {
      leave(parent.peer());
      upstream.setParent(null);
    }
    former = null;
    setbacks.clear();
    enter(new Resting(untilNs));
  }

  void onAccept(Contact from, Accept accept) {
    Parent parent = upstream.parent();
    Search search = search();
    boolean isParent = parent != null && parent.is(from);
    boolean isRepeat =
        parent != null && isParent && !parent.isLost() && parent.isLoan == accept.isLoan();
    if (isRepeat || (state instanceof OnTrial trial && trial.offered().is(from))) {
      return;
    }
    if (search == null || state instanceof OnTrial || !search.hasAsked(from)) {
      if (!isParent) {
        leave(from);
      }
      return;
    }
    boolean hasChildren = !position.isRoot() && !slots.on(tree).isEmpty();
    if (!isOfUse(search, accept, hasChildren)) {
      decline(search, from);
      return;
    }
    if (accept.adopt() != null) {
      owner.onAccepted(tree, accept.adopt());
    }
    Parent offered =
        new Parent(
            from, search.referrerOf(from), accept.lineage(), accept.isLoan(), context.nowNs());
    // Borrowers are leaves, so only children of its own color can close a cycle.
    if (!hasChildren || !position.isColor(tree) || accept.pulse() - upstream.pulse() > 0) {
      commit(search, offered, accept.pulse());
    } else {
      search.stop();
      state = new OnTrial(search, offered);
      context.messenger().hold(from.id());
    }
  }

  private boolean isOfUse(Search search, Accept accept, boolean hasChildren) {
    if (accept.isLoan()) {
      return !hasChildren && !position.isRoot() && !search.isOptional();
    }
    boolean isDescendant = accept.lineage().path().contains(Lineage.markOf(context.self().id()));
    boolean isNoHigher = accept.lineage().depth() + 1 >= position.depth(tree);
    return !(hasChildren && isDescendant) && !(search.purpose() == Purpose.RISE && isNoHigher);
  }

  void onRedirect(Contact from, Redirect redirect) {
    Search search = search();
    if (search != null) {
      search.onRedirect(from, redirect);
    }
  }

  /** The search goes on without that root, if the pause is for its kind. */
  void onRootBusy(Contact root) {
    Search search = search();
    if (search != null && ways.isBusy(root.id(), tree, search)) {
      search.dismiss(root);
      offerLastResorts(search);
    }
  }

  void onHandover(Contact from, Handover handover) {
    if (state instanceof OnTrial trial && trial.offered().is(from) && handover.isFinal()) {
      decline(trial.search(), from);
    }
    Parent parent = upstream.parent();
    if (parent == null || !parent.is(from)) {
      return;
    }
    boolean yields = handover.urge() == Urge.YIELD && owner.stake(tree) == Stake.PROTECTION;
    if (yields) {
      leave(from);
    } else if (handover.urge() == Urge.YIELD) {
      // It has yielded another tree meanwhile. Its next report says so, and another child is asked.
      return;
    }
    if (handover.urge() == Urge.MOVE && handover.want() == Place.ABROAD) {
      parent.onAskedToMove(context.nowNs());
    }
    boolean isOut = yields || handover.isFinal();
    if (isOut) {
      context.trace(() -> (yields ? "yields" : "is dropped from") + " tree " + tree);
      former = parent;
      upstream.setParent(null);
    }
    Search search = search();
    if (state instanceof OnTrial) {
      return;
    }
    if (isOut || (handover.want() == Place.ABROAD && (search == null || search.isOptional()))) {
      seek(handover.candidates(), isOut || handover.urge() == Urge.MOVE);
    } else if (search == null) {
      improve(Purpose.NEARER, handover.want(), handover.candidates(), from);
    }
  }

  /** While a slot is on trial this node's pulse stands still, so that the other's can pass it. */
  void onPulse(Contact from, int pulse) {
    Parent parent = upstream.parent();
    if (pulse - upstream.pulse() <= 0) {
      return;
    }
    if (state instanceof OnTrial trial) {
      if (trial.offered().is(from)) {
        commit(trial.search(), trial.offered(), pulse);
      }
    } else if (parent != null && parent.is(from)) {
      upstream.setPulse(pulse, context.nowNs());
    }
  }

  /** Searches from near to far: what the parent suggested, its relatives, its heads, the roots. */
  private void seek(List<Contact> suggested, boolean isWide) {
    long nowNs = context.nowNs();
    Parent present = upstream.parent();
    boolean hasParent = present != null && !present.isLost();
    boolean isRescue =
        !hasParent
            && (owner.stake(tree) == Stake.PICTURE || (present != null && !setbacks.hasFailed()));
    Purpose purpose = isRescue ? Purpose.RESCUE : Purpose.NEED;
    long widensNs = isWide ? nowNs : hasParent ? Nanos.NEVER : nowNs + ways.narrowNs();
    Search search = begin(purpose, Place.ABROAD, widensNs);
    offerLastResorts(search);
    Parent last = present != null ? present : former;
    if (last != null) {
      boolean forwards = position.hasColor(tree);
      search.offerRelatives(last, forwards);
      // A single one is the node that has taken this one's slot, and keeps one for it.
      search.offer(
          suggested,
          last.peer(),
          suggested.size() == 1 ? Search.FIRST : forwards ? Place.SAME_AS : Place.ABROAD);
    }
  }

  private void offerLastResorts(Search search) {
    ways.offerLastResorts(tree, search, setbacks.isDesperate());
  }

  private Search begin(Purpose purpose, int want, long widensNs) {
    Search search = new Search(context, purpose, want, widensNs, seeker);
    context.trace(
        () -> "seeks on tree " + tree + ": " + purpose + (search.isWide() ? ", wide" : ""));
    enter(searching(search));
    return search;
  }

  private void commit(Search search, Parent next, int pulse) {
    context.trace(
        () ->
            (next.isLoan ? "borrows tree " : "gets tree ")
                + tree
                + " from "
                + Words.of(next.peer()));
    Parent last = upstream.parent();
    if (last != null && !last.is(next.peer())) {
      leave(last.peer());
    }
    moves += last != null || former != null ? 1 : 0;
    upstream.setParent(next);
    upstream.setPulse(pulse, context.nowNs());
    former = null;
    setbacks.onParent(next);
    if (next.isLoan) {
      state = new Replacing(search);
      search.onLoan(next.peer());
    } else {
      enter(new Attached());
    }
    owner.onParent(tree, next);
  }

  private void decline(Search search, Contact peer) {
    leave(peer);
    state = searching(search);
    search.onDeclined(peer);
  }

  private void leave(Contact parent) {
    context.messenger().send(parent, new Leave(tree));
  }

  private State searching(Search search) {
    return position.liveParent(tree) == null ? new Seeking(search) : new Replacing(search);
  }

  private @Nullable Search search() {
    if (state instanceof Seeking seeking) {
      return seeking.search();
    }
    if (state instanceof Replacing replacing) {
      return replacing.search();
    }
    return state instanceof OnTrial trial ? trial.search() : null;
  }

  /** Ends the search that was running. */
  private void enter(State next) {
    Search search = search();
    if (search != null) {
      search.stop();
    }
    state = next;
  }

  private final class Seeker implements Search.Seeker {
    @Override
    public Join join(Search search, boolean settles, boolean insists) {
      boolean needsOpen = setbacks.metSilence() || !search.silent().isEmpty();
      return owner.join(tree, search, settles, insists, needsOpen);
    }

    @Override
    public List<Contact> secondOpinions() {
      return ways.broker.secondOpinions();
    }

    @Override
    public void consult(Contact delegate, Join join) {
      ways.broker.ask(delegate, join, Attachment.this::onRedirect);
    }

    /** A parent that is to be left is not asked; one that may be kept can still show the way. */
    @Override
    public boolean avoids(NodeId peer, Search search) {
      Parent parent = position.liveParent(tree);
      boolean mayStay =
          search.purpose().isByChoice() || (search.isOptional() && position.borrows(tree));
      // A mirror's pulse rules out no cycle, so only the source may feed it.
      return (!mayStay && parent != null && parent.peer().id().equals(peer))
          || (isRoot(peer)
              ? ways.isBusy(peer, tree, search)
              : position.isRoot() || setbacks.avoids(peer));
    }

    @Override
    public boolean isRoot(NodeId peer) {
      return ways.isRoot(peer);
    }

    @Override
    public List<Contact> lenders() {
      // A node with children cannot borrow, and asks them for the way once its own has failed.
      boolean asks = slots.on(tree).isEmpty() || setbacks.hasFailed();
      return asks && !position.isRoot() ? ways.lenders(tree) : List.of();
    }

    @Override
    public void onFailure(Search search) {
      long nowNs = context.nowNs();
      context.trace(() -> "finds nothing on tree " + tree + (search.metFullNode() ? ": full" : ""));
      if (position.liveParent(tree) != null) {
        setbacks.onNoBetterParent(search, position.borrows(tree));
        enter(new Attached());
      } else {
        long waitNs = setbacks.onNoParent(search, owner.stake(tree) == Stake.PROTECTION);
        former = search.isWide() ? null : former;
        enter(new Resting(nowNs + waitNs));
      }
    }
  }
}
