package org.coppice.overlay.tree;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * Whether a viewer has a place in the channel. A newcomer that cannot get one gives back what it
 * holds.
 */
final class Footing {
  enum State {
    JOINING,
    /** It has had parents on enough trees, and has not been turned away since. */
    ADMITTED,
    FULL
  }

  private final Position position;
  private final Slots slots;
  private final List<Attachment> attachments;
  private final Context context;
  private final Backoff pauses;
  private State state = State.JOINING;
  private long enoughNs;
  private long hadTreesNs;

  /** While the channel stays full, the one tree that must have room before the others are asked. */
  private @Nullable Attachment scout;

  Footing(Position position, Slots slots, List<Attachment> attachments) {
    this.position = position;
    this.slots = slots;
    this.attachments = attachments;
    context = position.context;
    pauses = new Backoff(position.timings.reportNs(), position.timings.idleRetryNs());
    enoughNs = context.nowNs();
  }

  boolean isAdmitted() {
    return state == State.ADMITTED;
  }

  boolean isFull() {
    return state == State.FULL;
  }

  /** Whether it was watching, and has been short of trees for longer than a move takes. */
  boolean isStranded() {
    return isAdmitted() && context.nowNs() - hadTreesNs > position.timings.moveNs();
  }

  boolean hasEnoughTrees() {
    int trees = 0;
    for (int tree = 0; tree < context.layout().dataTrees(); tree++) {
      trees += position.liveParent(tree) == null ? 0 : 1;
    }
    return trees >= context.layout().neededTrees();
  }

  /** A viewer that has lost a slot keeps the others for as long as repair makes up for it. */
  void onHandedOn(long atNs) {
    if (isAdmitted()) {
      enoughNs = Math.max(enoughNs, atNs);
    }
  }

  void update() {
    long nowNs = context.nowNs();
    if (scout != null && (position.liveParent(scout.tree) != null || hasEnoughTrees())) {
      scout = null;
      enoughNs = nowNs;
      attachments.forEach(Attachment::wake);
    }
    if (hasEnoughTrees()) {
      state = State.ADMITTED;
      hadTreesNs = nowNs;

      enoughNs = nowNs;
    } else if (scout != null) {
      if (scout.refusals() > 0) {
        pause();
      }
    } else if (nowNs - enoughNs
            > (isAdmitted() ? position.timings.grudgeNs() / 2 : position.timings.patienceNs())
        && fullest().refusals() >= 2) {
      pause();
    }
  }

  /** Hundreds that asked on every tree would take the root's upload, and each other's slots. */
  private void pause() {
    scout = isFull() ? chooseScout() : null;
    state = State.FULL;
    enoughNs = context.nowNs() + context.jitter(pauses.next());
    for (Attachment attachment : attachments) {
      // Whoever it adopted still needs it.
      if (slots.on(attachment.tree).isEmpty()) {
        attachment.release(scout == null || scout == attachment ? enoughNs : Nanos.NEVER);
      }
    }
  }

  /** On its own color a node needs no free slot, since it can take a leaf's. */
  private @Nullable Attachment chooseScout() {
    int color = position.color();
    if (color != Color.NO_TREE
        && context.layout().carriesData(color)
        && slots.on(color).isEmpty()) {
      return attachments.get(color);
    }
    Attachment fullest = fullest();
    return slots.on(fullest.tree).isEmpty() ? fullest : null;
  }

  /** The data tree that has refused this node most often. */
  private Attachment fullest() {
    return Collections.max(
        attachments.subList(0, context.layout().dataTrees()),
        Comparator.comparingInt(Attachment::refusals));
  }
}
