package org.coppice.overlay.tree;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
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
final class Branch {
  private static final long TRIAL_NS = Nanos.millis(700);
  private static final long RESUME_NS = Nanos.millis(3500);
  private static final long FIRST_RETRY_NS = Nanos.millis(250);

  /** What a branch needs from the rest of its node. */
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
  private final Children children;
  private final Context context;
  private final Owner owner;
  private final Recent<NodeId, Boolean> avoided;
  private @Nullable Search search;

  /** A parent that has accepted, and whose pulse has yet to show that it is no descendant. */
  private @Nullable Parent trial;

  /** The parent lost last, whose lineage is where the next search starts. */
  private @Nullable Parent former;

  private int failures;
  private int refusals;
  private boolean metSilence;
  private Set<NodeId> silent = Set.of();
  private long retryNs;

  /** The parent in the last epoch, and until when it alone is asked. */
  private @Nullable Contact oldParent;

  private long oldParentUntilNs = Nanos.LONG_AGO;

  private long fruitlessNs = Nanos.LONG_AGO;

  Branch(int tree, Position position, Children children, Owner owner) {
    this.tree = tree;
    this.position = position;
    this.children = children;
    this.owner = owner;
    context = position.context;
    avoided = new Recent<>(context.timers(), 8, Nanos.seconds(20));
    retryNs = context.nowNs();
  }

  boolean isSearching() {
    return search != null;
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
    if (trial != null && context.nowNs() - trial.sinceNs > TRIAL_NS) {
      decline(trial.peer);
    }
    boolean isUrgent = owner.isStranded() && position.hearsStream();
    if (isUrgent && search != null && trial == null && search.isStalled()) {
      onFailure(search);
      retryNs = context.nowNs();
    }
    if (search == null && position.liveParent(tree) == null && context.nowNs() >= retryNs) {
      seek(List.of());
    }
  }

  /** Old trees grow back from the top down, with no crowd at the root. */
  void resume(@Nullable Parent old) {
    if (old != null && !old.isRoot() && context.messenger().isLinked(old.peer.id())) {
      oldParent = old.peer;
      oldParentUntilNs = context.nowNs() + RESUME_NS;
    }
  }

  /** Searches now if there is no parent: something has changed that makes it worth it. */
  void retrySoon() {
    retryNs = context.nowNs();
    if (position.liveParent(tree) == null && trial == null) {
      seek(List.of());
    }
  }

  /** Ends the pause that {@link #release} began. */
  void wake() {
    retryNs = Math.min(retryNs, context.nowNs());
  }

  /** The parent has failed this node. A poor one is kept until a better one is found. */
  void replace(Parent parent, boolean isLost, boolean isToBlame) {
    parent.isLost = isLost;
    if (isToBlame && !parent.isRoot()) {
      avoided.put(parent.peer.id(), true);
      Contact grandparent = parent.lineage().grandparent();
      Set<Contact> told = new LinkedHashSet<>();
      if (grandparent != null && context.messenger().admit(grandparent, parent.peer)) {
        told.add(grandparent);
      }
      // A liar names no true grandparent, but whoever sent this node to it knows it.
      if (parent.referrer != null
          && !parent.is(parent.referrer)
          && context.messenger().isLinked(parent.referrer.id())) {
        told.add(parent.referrer);
      }
      told.forEach(above -> context.messenger().send(above, new Complaint(tree, parent.peer.id())));
    }
    if (!context.layout().carriesData(tree)
        && !position.serves(tree)
        && position.lostParents() > 1) {
      // After a disaster the roots are busy with those who lack data, and digests can wait.
      retryNs = context.nowNs() + context.jitter(Nanos.seconds(2));
    } else if (trial == null) {
      seek(List.of());
    }
  }

  /** A lost parent is feeding this node again. */
  void restore(Parent parent) {
    parent.isLost = false;
    avoided.remove(parent.peer.id());
    if (trial == null) {
      endSearch();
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
    if (trial != null) {
      context.messenger().send(trial.peer, new Leave(tree));
      trial = null;
    }
    Parent parent = position.parent(tree);
    if (parent != null) {
      context.messenger().send(parent.peer, new Leave(tree));
      position.setParent(tree, null);
    }
    endSearch();
    former = null;
    failures = 0;
    refusals = 0;
    retryNs = untilNs;
  }

  void onAccept(Contact from, Accept accept) {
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
    boolean hasChildren = !position.isRoot() && !children.on(tree).isEmpty();
    boolean gainsNothing =
        search.purpose == Purpose.RISE && accept.lineage().depth() + 1 >= position.depth(tree);
    if (gainsNothing
        || (hasChildren && accept.lineage().path().contains(Lineage.markOf(context.self().id())))) {
      decline(from);
      return;
    }
    if (accept.adopt() != null) {
      children.reserve(accept.adopt());
    }
    Parent offered = new Parent(from, search.referrerOf(from), accept.lineage(), context.nowNs());
    if (!hasChildren || accept.pulse() - position.pulse(tree) > 0) {
      commit(offered, accept.pulse());
    } else {
      trial = offered;
      context.messenger().hold(from.id());
      search.pause();
    }
  }

  void onRedirect(Contact from, Redirect redirect) {
    if (search != null) {
      search.onRedirect(from, redirect);
    }
  }

  void onHandover(Contact from, Handover handover) {
    Parent parent = position.parent(tree);
    if (trial != null && trial.is(from) && handover.isFinal()) {
      decline(from);
    }
    if (parent == null || !parent.is(from)) {
      return;
    }
    if (handover.isFinal()) {
      former = parent;
      position.setParent(tree, null);
    }
    if (trial != null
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
    Parent parent = position.parent(tree);
    boolean isHigher = pulse - position.pulse(tree) > 0;
    if (isHigher && trial != null && trial.is(from)) {
      commit(trial, pulse);
    } else if (isHigher && trial == null && parent != null && parent.is(from)) {
      position.setPulse(tree, pulse);
    }
  }

  /** Searches from near to far: what the parent suggested, its relatives, its heads, the roots. */
  private void seek(List<Contact> suggested) {
    Parent present = position.parent(tree);
    // In a full tree a viewer outranks the newcomers, and a rescue may overbook a parent.
    boolean isStranded = refusals > 0 && owner.isStranded();
    boolean isRescue = isStranded || (present != null && present.isLost && failures == 0);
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
    endSearch();
    search =
        new Search(
            context,
            purpose,
            want,
            this::join,
            id -> isAvoided(id, purpose),
            id -> owner.roots().stream().anyMatch(root -> root.id().equals(id)),
            this::onFailure);
    search.start();
    return search;
  }

  /** A parent that is to be left is not asked; one that may be kept can still show the way. */
  private boolean isAvoided(NodeId id, Purpose purpose) {
    Parent parent = position.liveParent(tree);
    return avoided.contains(id)
        || (!purpose.isByChoice() && parent != null && parent.peer.id().equals(id));
  }

  private Join join(Search asking, boolean settles, boolean insists) {
    return new Join(
        tree,
        asking.purpose,
        asking.want,
        settles,
        insists,
        position.isWalledIn() || metSilence || asking.metSilence(),
        position.isOpen() && position.color == Position.NO_COLOR,
        position.depth(tree),
        owner.offer(tree),
        children.summary(tree));
  }

  private void onFailure(Search failed) {
    endSearch();
    if (position.liveParent(tree) != null) {
      fruitlessNs = failed.purpose == Purpose.NEARER ? context.nowNs() : fruitlessNs;
      return;
    }
    if (context.nowNs() < oldParentUntilNs) {
      retryNs = context.nowNs() + context.jitter(FIRST_RETRY_NS / 2);
      oldParentUntilNs = failed.metFullNode() ? Nanos.LONG_AGO : oldParentUntilNs;
      return;
    }
    metSilence = failed.metSilence();
    silent = position.hearsStream() ? failed.silent() : Set.of();
    // Silence takes no refusal back: the root of a full channel is too busy to answer everyone.
    refusals += failed.metFullNode() ? 1 : 0;
    // A partition may heal at any moment; a full tree seldom does, and asking costs the root.
    boolean canWait = owner.hasEnoughTrees() && children.on(tree).isEmpty();
    long longestNs =
        canWait && !context.layout().carriesData(tree)
            ? Nanos.seconds(3)
            : canWait && failed.metFullNode() ? Nanos.seconds(8) : Nanos.millis(700);
    retryNs =
        context.nowNs()
            + context.jitter(
                Math.min(longestNs, FIRST_RETRY_NS << Math.min(6, 2 * ++failures / 3)));
    if (failures % 4 == 0) {
      avoided.clear();
    }
  }

  private void commit(Parent next, int pulse) {
    Parent last = position.parent(tree);
    if (last != null && !last.is(next.peer)) {
      context.messenger().send(last.peer, new Leave(tree));
    }
    position.moves += last != null || former != null ? 1 : 0;
    position.setParent(tree, next);
    position.setPulse(tree, pulse);
    oldParentUntilNs = Nanos.LONG_AGO;
    metSilence = false;
    silent = Set.of();
    trial = null;
    former = null;
    failures = 0;
    refusals = 0;
    endSearch();
    owner.onParent(tree, next);
  }

  private void decline(Contact peer) {
    context.messenger().send(peer, new Leave(tree));
    trial = null;
    if (search != null) {
      search.onDeclined(peer);
    }
  }

  private void endSearch() {
    if (search != null) {
      search.cancel();
    }
    search = null;
  }
}
