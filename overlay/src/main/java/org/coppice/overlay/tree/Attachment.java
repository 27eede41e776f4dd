package org.coppice.overlay.tree;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Complaint;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** Keeps this node attached to one tree: runs the searches, and moves make-before-break. */
final class Attachment {
  /** Where the attachment stands. */
  sealed interface State {}

  /** It has no live parent, and waits before it looks for one. */
  record Resting(long untilNs) implements State {}

  record Seeking(Search search) implements State {}

  /** A parent has accepted, and its pulse has yet to show that it is no descendant. */
  record OnTrial(Search search, Parent offered) implements State {}

  record Attached() implements State {}

  /** It keeps its parent while it looks for a better one. */
  record Replacing(Search search) implements State {}

  /** What a attachment needs from the rest of its node. */
  interface Owner {
    List<Contact> roots();

    /** This node's slots on the tree if it would take that color when asked, else 0. */
    int offer(int tree);

    /** Whether the other trees give the stream without this one. */
    boolean hasEnoughTrees();

    boolean isStranded();

    void onParent(int tree, Parent parent);
  }

  final int tree;
  private final Position position;
  private final Slots slots;
  private final Context context;
  private final Owner owner;
  private final Recent<NodeId, Boolean> avoided;
  private final Upstream upstream;
  private final TreeTimings timings;
  private State state;
  private long moves;

  /** The parent lost last, whose lineage is where the next search starts. */
  private @Nullable Parent former;

  private int failures;
  private int refusals;
  private boolean metSilence;
  private Set<NodeId> silent = Set.of();

  /** The parent in the last epoch, and until when it alone is asked. */
  private @Nullable Contact oldParent;

  private long oldParentUntilNs = Nanos.LONG_AGO;

  private long fruitlessNs = Nanos.LONG_AGO;

  Attachment(int tree, Position position, Slots slots, Upstream upstream, Owner owner) {
    this.upstream = upstream;
    timings = position.timings;
    this.tree = tree;
    this.position = position;
    this.slots = slots;
    this.owner = owner;
    context = position.context;
    avoided = new Recent<>(context.timers(), 8, timings.grudgeNs());
    state = new Resting(context.nowNs());
  }

  long moves() {
    return moves;
  }

  boolean isSearching() {
    return search() != null;
  }

  private @Nullable Search search() {
    if (state instanceof Seeking seeking) {
      return seeking.search();
    }
    if (state instanceof Replacing replacing) {
      return replacing.search();
    }
    return state instanceof OnTrial onTrial ? onTrial.search() : null;
  }

  private @Nullable Parent trial() {
    return state instanceof OnTrial onTrial ? onTrial.offered() : null;
  }

  private State searching(Search search) {
    return position.liveParent(tree) == null ? new Seeking(search) : new Replacing(search);
  }

  /** Ends any search. */
  private void enter(State next) {
    Search search = search();
    if (search != null) {
      search.cancel();
    }
    state = next;
  }

  /** How many searches since its last parent have found the tree full. */
  int refusals() {
    return refusals;
  }

  /** When a search for a nearer parent last found none. */
  long fruitlessNs() {
    return fruitlessNs;
  }

  void tick() {
    if (state instanceof OnTrial onTrial
        && context.nowNs() - onTrial.offered().sinceNs > timings.trialNs()) {
      decline(onTrial.offered().peer());
    }
    Search search = search();
    if (owner.isStranded()
        && position.hearsStream()
        && search != null
        && trial() == null
        && search.isStalled()) {
      onFailure(search);
      wake();
    }
    if (state instanceof Resting resting && context.nowNs() >= resting.untilNs()) {
      seek(List.of());
    }
  }

  /** Old trees grow back from the top down, with no crowd at the root. */
  void resume(@Nullable Parent old) {
    if (old != null && !old.isRoot() && context.messenger().isLinked(old.peer().id())) {
      oldParent = old.peer();
      oldParentUntilNs = context.nowNs() + timings.patienceNs();
    }
  }

  /** Searches now if there is no parent: something has changed that makes it worth it. */
  void retrySoon() {
    if (position.liveParent(tree) == null && trial() == null) {
      seek(List.of());
    }
  }

  /** Ends the pause that {@link #release} began. */
  void wake() {
    if (state instanceof Resting) {
      state = new Resting(context.nowNs());
    }
  }

  /** The parent has failed this node. A poor one is kept until a better one is found. */
  void replace(Parent parent, boolean isLost, boolean isToBlame) {
    parent.setLost(isLost);
    if (isToBlame && !parent.isRoot()) {
      avoided.put(parent.peer().id(), true);
      Contact grandparent = parent.lineage().grandparent();
      Set<Contact> told = new LinkedHashSet<>();
      if (grandparent != null && context.messenger().admit(grandparent, parent.peer())) {
        told.add(grandparent);
      }
      // A liar names no true grandparent, but whoever sent this node to it knows it.
      if (parent.referrer != null
          && !parent.is(parent.referrer)
          && context.messenger().isLinked(parent.referrer.id())) {
        told.add(parent.referrer);
      }
      told.forEach(
          above -> context.messenger().send(above, new Complaint(tree, parent.peer().id())));
    }
    if (!context.layout().carriesData(tree)
        && !position.serves(tree)
        && position.lostParents() > 1) {
      // After a disaster the roots are busy with those who lack data, and digests can wait.
      long untilNs = context.nowNs() + context.jitter(2 * timings.reportNs());
      if (state instanceof Attached && isLost) {
        state = new Resting(untilNs);
      } else if (state instanceof Replacing replacing) {
        state = searching(replacing.search());
      }
    } else if (trial() == null) {
      seek(List.of());
    }
  }

  /** A lost parent is feeding this node again. */
  void restore(Parent parent) {
    parent.setLost(false);
    avoided.remove(parent.peer().id());
    if (trial() == null) {
      enter(new Attached());
    }
    failures = 0;
    refusals = 0;
  }

  /** Looks for a better parent among these, and where they lead. */
  void improve(Purpose purpose, int want, List<Contact> candidates, Contact referrer) {
    Search better = begin(purpose, want);
    if (purpose == Purpose.RISE) {
      candidates.stream()
          .filter(above -> context.messenger().admit(above, referrer))
          .forEach(better::offerOnly);
      return;
    }
    if (candidates.isEmpty()) {
      owner.roots().forEach(root -> better.offer(List.of(root), root));
    }
    better.offer(candidates, referrer);
  }

  /** Walks down from the head of its AS to a free slot well above its own. */
  void climb(Contact head, Contact referrer) {
    begin(Purpose.RISE, Place.SAME_AS).offer(List.of(head), referrer);
  }

  /** Gives the slot back, and stops searching until {@code untilNs}. */
  void release(long untilNs) {
    Parent trial = trial();
    if (trial != null) {
      context.messenger().send(trial.peer(), new Leave(tree));
    }
    Parent parent = position.parent(tree);
    if (parent != null) {
      context.messenger().send(parent.peer(), new Leave(tree));
      upstream.setParent(null);
    }
    enter(new Resting(untilNs));
    former = null;
    failures = 0;
    refusals = 0;
  }

  void onAccept(Contact from, Accept accept) {
    Search search = search();
    Parent trial = trial();
    Parent parent = position.parent(tree);
    boolean isParent = parent != null && parent.is(from);
    if ((isParent && position.liveParent(tree) != null) || (trial != null && trial.is(from))) {
      return;
    }
    if (search == null || trial != null || !search.hasAsked(from)) {
      if (!isParent) {
        context.messenger().send(from, new Leave(tree));
      }
      return;
    }
    boolean hasChildren = !position.isRoot() && !slots.on(tree).isEmpty();
    boolean gainsNothing =
        search.purpose == Purpose.RISE && accept.lineage().depth() + 1 >= position.depth(tree);
    if (gainsNothing
        || (hasChildren && accept.lineage().path().contains(Lineage.markOf(context.self().id())))) {
      decline(from);
      return;
    }
    if (accept.adopt() != null) {
      slots.reserve(accept.adopt());
    }
    Parent offered = new Parent(from, search.referrerOf(from), accept.lineage(), context.nowNs());
    if (!hasChildren || accept.pulse() - position.pulse(tree) > 0) {
      commit(offered, accept.pulse());
    } else {
      state = new OnTrial(search, offered);
      context.messenger().hold(from.id());
      search.pause();
    }
  }

  void onRedirect(Contact from, Redirect redirect) {
    Search search = search();
    if (search != null) {
      search.onRedirect(from, redirect);
    }
  }

  void onHandover(Contact from, Handover handover) {
    Parent parent = position.parent(tree);
    if (state instanceof OnTrial onTrial && onTrial.offered().is(from) && handover.isFinal()) {
      decline(from);
    }
    if (parent == null || !parent.is(from)) {
      return;
    }
    if (handover.isFinal()) {
      former = parent;
      upstream.setParent(null);
    }
    Search search = search();
    if (trial() != null
        || (search != null
            && !handover.isFinal()
            && (!search.purpose.isByChoice() || handover.want() > Place.ABROAD))) {
      return;
    }
    if (handover.want() > Place.ABROAD && !handover.isFinal()) {
      improve(Purpose.NEARER, handover.want(), handover.candidates(), from);
    } else {
      seek(handover.candidates());
    }
  }

  /** While a slot is on trial this node's pulse stands still, so that the other's can pass it. */
  void onPulse(Contact from, int pulse) {
    Parent trial = trial();
    Parent parent = position.parent(tree);
    boolean isHigher = pulse - position.pulse(tree) > 0;
    if (isHigher && trial != null && trial.is(from)) {
      commit(trial, pulse);
    } else if (isHigher && trial == null && parent != null && parent.is(from)) {
      upstream.setPulse(pulse, context.nowNs());
    }
  }

  /** Searches from near to far: what the parent suggested, its relatives, its heads, the roots. */
  private void seek(List<Contact> suggested) {
    Parent present = position.parent(tree);
    // In a full tree a viewer outranks the newcomers, and a rescue may overbook a parent.
    boolean isStranded = refusals > 0 && owner.isStranded();
    boolean isRescue = isStranded || (present != null && present.isLost() && failures == 0);
    Search need = begin(isRescue ? Purpose.RESCUE : Purpose.NEED, Place.ABROAD);
    if (oldParent != null && context.nowNs() < oldParentUntilNs) {
      need.offerOnly(oldParent);
      return;
    }
    Parent last = present != null ? present : former;
    List<Contact> roots = owner.roots();
    for (int i = roots.size() - 1; i >= 0; i--) {
      need.offer(List.of(roots.get(i)), roots.get(i));
    }
    if (last != null && (failures < 2 || isStranded)) {
      need.offerRelatives(last, suggested, position.serves(tree), silent);
    }
  }

  private Search begin(Purpose purpose, int want) {
    Search search =
        new Search(
            context,
            purpose,
            want,
            this::join,
            id -> isAvoided(id, purpose),
            id -> owner.roots().stream().anyMatch(root -> root.id().equals(id)),
            this::onFailure);
    enter(searching(search));
    search.start();
    return search;
  }

  /** A parent that is to be left is not asked; one that may be kept can still show the way. */
  private boolean isAvoided(NodeId id, Purpose purpose) {
    Parent parent = position.liveParent(tree);
    return avoided.contains(id)
        || (!purpose.isByChoice() && parent != null && parent.peer().id().equals(id));
  }

  private Join join(Search asking, boolean settles, boolean insists) {
    return new Join(
        tree,
        asking.purpose,
        asking.want,
        settles,
        insists,
        position.isWalledIn() || metSilence || asking.metSilence(),
        position.isOpen() && position.color() == Color.NO_TREE,
        position.depth(tree),
        owner.offer(tree),
        slots.summary(tree));
  }

  private void onFailure(Search failed) {
    if (position.liveParent(tree) != null) {
      enter(new Attached());
      fruitlessNs = failed.purpose == Purpose.NEARER ? context.nowNs() : fruitlessNs;
      return;
    }
    if (context.nowNs() < oldParentUntilNs) {
      enter(new Resting(context.nowNs() + context.jitter(timings.retryNs() / 2)));
      oldParentUntilNs = failed.metFullNode() ? Nanos.LONG_AGO : oldParentUntilNs;
      return;
    }
    metSilence = failed.metSilence();
    silent = position.hearsStream() ? failed.silent() : Set.of();
    // Silence takes no refusal back: the root of a full channel is too busy to answer everyone.
    refusals += failed.metFullNode() ? 1 : 0;
    // A partition may heal at any moment; a full tree seldom does, and asking costs the root.
    boolean canWait = owner.hasEnoughTrees() && slots.on(tree).isEmpty();
    long longestNs =
        canWait && !context.layout().carriesData(tree)
            ? 3 * timings.reportNs()
            : canWait && failed.metFullNode() ? timings.idleRetryNs() : timings.urgentRetryNs();
    enter(
        new Resting(
            context.nowNs()
                + context.jitter(
                    Math.min(longestNs, timings.retryNs() << Math.min(6, 2 * ++failures / 3)))));
    if (failures % 4 == 0) {
      avoided.clear();
    }
  }

  private void commit(Parent next, int pulse) {
    Parent last = position.parent(tree);
    if (last != null && !last.is(next.peer())) {
      context.messenger().send(last.peer(), new Leave(tree));
    }
    moves += last != null || former != null ? 1 : 0;
    upstream.setParent(next);
    upstream.setPulse(pulse, context.nowNs());
    oldParentUntilNs = Nanos.LONG_AGO;
    metSilence = false;
    silent = Set.of();
    former = null;
    failures = 0;
    refusals = 0;
    enter(new Attached());
    owner.onParent(tree, next);
  }

  private void decline(Contact peer) {
    context.messenger().send(peer, new Leave(tree));
    Search search = search();
    if (search != null) {
      state = searching(search);
      search.onDeclined(peer);
    }
  }
}
