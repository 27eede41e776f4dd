package org.coppice.overlay.tree;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * Whether a viewer has a place in the channel, and so what each of its slots is worth to it. One
 * that cannot get enough trees gives back those that it holds.
 */
final class Footing {
  enum State {
    JOINING,
    /** It has parents on enough trees. */
    SEATED,
    /** It has had, and looks for those that it has lost while repair makes up for them. */
    SHORT,
    /** It has been turned away, and tries again after ever longer pauses. */
    FULL
  }

  private final Position position;
  private final Slots slots;
  private final List<Attachment> attachments;
  private final Context context;
  private final Backoff pauses;
  private State state = State.JOINING;

  /** When its patience starts to run. */
  private long sinceNs;

  /** The most data parents that it has had since then. */
  private int mostParents;

  /** While the channel stays full, the one tree that must have room before the others are asked. */
  private @Nullable Attachment scout;

  Footing(Position position, Slots slots, List<Attachment> attachments) {
    this.position = position;
    this.slots = slots;
    this.attachments = attachments;
    context = position.context;
    pauses = new Backoff(position.timings.reportNs(), position.timings.idleRetryNs());
    sinceNs = context.nowNs();
  }

  boolean isAdmitted() {
    return state == State.SEATED || state == State.SHORT;
  }

  boolean isFull() {
    return state == State.FULL;
  }

  Stake stake(int tree) {
    Layout layout = context.layout();
    if (position.isRoot() || (state != State.FULL && !slots.on(tree).isEmpty())) {
      return Stake.PICTURE;
    }
    int others = position.dataParents() - (position.liveParent(tree) == null ? 0 : 1);
    boolean isCovered = !layout.carriesData(tree) || others >= layout.neededTrees();
    if (isCovered && tree != position.color() && slots.on(tree).isEmpty()) {
      return Stake.PROTECTION;
    }
    return isAdmitted() ? Stake.PICTURE : isFull() ? Stake.WAITING : Stake.NEWCOMER;
  }

  void update() {
    long nowNs = context.nowNs();
    if (scout != null && position.liveParent(scout.tree) != null) {
      tryAllTrees();
    }
    if (position.dataParents() > mostParents) {
      // One that is still gaining trees does not give them all back.
      mostParents = position.dataParents();
      sinceNs = Math.max(sinceNs, nowNs - position.timings.patienceNs() / 2);
    }
    if (position.dataParents() >= context.layout().neededTrees()) {
      if (state == State.FULL) {
        tryAllTrees();
      }
      enter(State.SEATED);
      sinceNs = nowNs;
    } else if (state == State.SEATED) {
      // Any tree will do now, the one that it had given up included.
      enter(State.SHORT);
      tryAllTrees();
      // Of those who are short at once, the first to give up frees enough slots for the others.
      sinceNs += context.random().nextLong(2 * position.timings.patienceNs());
    } else if (scout != null ? scout.refusals() > 0 : hasLostPatience()) {
      if (addsUpload()) {
        enter(State.FULL);
      } else {
        pause();
      }
    }
  }

  /** A root has seen room for it. */
  void onInvite() {
    if (isFull() && context.nowNs() < sinceNs) {
      tryAllTrees();
    }
  }

  /** It can pass on more than it takes, so its slots cost the others nothing. */
  private boolean addsUpload() {
    return scout == null
        && !position.isWalledIn()
        && position.budget.slots(0) > context.layout().neededTrees();
  }

  /** Silence is no refusal, so a channel that does not answer is never called full. */
  private boolean hasLostPatience() {
    return context.nowNs() - sinceNs > position.timings.patienceNs() && fullest().refusals() >= 2;
  }

  /** Its patience starts afresh. */
  void tryAllTrees() {
    scout = null;
    sinceNs = context.nowNs();
    mostParents = 0;
    attachments.forEach(Attachment::wake);
  }

  /** Hundreds that asked on every tree would take the root's upload, and each other's slots. */
  private void pause() {
    scout = isFull() ? chooseScout() : null;
    enter(State.FULL);
    mostParents = 0;
    sinceNs = context.nowNs() + context.jitter(pauses.next());
    for (Attachment attachment : attachments) {
      // Whoever it feeds still needs it.
      if (slots.on(attachment.tree).isEmpty()) {
        attachment.release(scout == null || scout == attachment ? sinceNs : Nanos.NEVER);
      }
    }
  }

  private @Nullable Attachment chooseScout() {
    Attachment fullest = fullest();
    return slots.on(fullest.tree).isEmpty() ? fullest : null;
  }

  /** Of the data trees that it lacks, the one that has refused it most often. */
  private Attachment fullest() {
    return Collections.max(
        attachments.subList(0, context.layout().dataTrees()),
        Comparator.comparingInt(
            one -> position.liveParent(one.tree) == null ? one.refusals() : -1));
  }

  private void enter(State next) {
    if (next != state) {
      context.trace(() -> "is " + next);
      state = next;
    }
  }
}
