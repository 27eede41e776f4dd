package org.coppice.overlay.tree;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * Whether a viewer has a place in the channel. A newcomer that cannot get one gives back what it
 * holds.
 */
final class Standing {
  private static final long NEWCOMER_PATIENCE_NS = Nanos.millis(3500);
  private static final long VIEWER_PATIENCE_NS = Nanos.seconds(10);
  private static final long STRANDED_NS = Nanos.millis(1500);
  private static final int MAX_DOUBLINGS = 3;

  private final Position position;
  private final Children children;
  private final List<Branch> branches;
  private final Context context;
  private boolean isAdmitted;
  private boolean isFull;
  private long enoughNs;
  private long hadTreesNs;
  private int pauses;

  /** While the channel stays full, the one tree that must have room before the others are asked. */
  private @Nullable Branch scout;

  Standing(Position position, Children children, List<Branch> branches) {
    this.position = position;
    this.children = children;
    this.branches = branches;
    context = position.context;
    enoughNs = context.nowNs();
  }

  boolean isAdmitted() {
    return isAdmitted;
  }

  boolean isFull() {
    return isFull;
  }

  /** Whether it was watching, and has been short of trees for longer than a move takes. */
  boolean isStranded() {
    return isAdmitted && context.nowNs() - hadTreesNs > STRANDED_NS;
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
    if (isAdmitted) {
      enoughNs = Math.max(enoughNs, atNs);
    }
  }

  void update() {
    long nowNs = context.nowNs();
    if (scout != null && (position.liveParent(scout.tree) != null || hasEnoughTrees())) {
      scout = null;
      enoughNs = nowNs;
      branches.forEach(Branch::wake);
    }
    if (hasEnoughTrees()) {
      isAdmitted = true;
      hadTreesNs = nowNs;
      isFull = false;
      enoughNs = nowNs;
    } else if (scout != null) {
      if (scout.refusals() > 0) {
        pause();
      }
    } else if (nowNs - enoughNs > (isAdmitted ? VIEWER_PATIENCE_NS : NEWCOMER_PATIENCE_NS)
        && fullest().refusals() >= 2) {
      pause();
    }
  }

  /** Hundreds that asked on every tree would take the root's upload, and each other's slots. */
  private void pause() {
    scout = isFull ? chooseScout() : null;
    isAdmitted = false;
    isFull = true;
    enoughNs = context.nowNs() + context.jitter(Nanos.SECOND << Math.min(MAX_DOUBLINGS, pauses++));
    for (Branch branch : branches) {
      // Whoever it adopted still needs it.
      if (children.on(branch.tree).isEmpty()) {
        branch.release(scout == null || scout == branch ? enoughNs : Nanos.NEVER);
      }
    }
  }

  /** On its own color a node needs no free slot, since it can take a leaf's. */
  private @Nullable Branch chooseScout() {
    int color = position.color;
    if (color != Position.NO_COLOR
        && context.layout().carriesData(color)
        && children.on(color).isEmpty()) {
      return branches.get(color);
    }
    Branch fullest = fullest();
    return children.on(fullest.tree).isEmpty() ? fullest : null;
  }

  /** The data tree that has refused this node most often. */
  private Branch fullest() {
    return Collections.max(
        branches.subList(0, context.layout().dataTrees()),
        Comparator.comparingInt(Branch::refusals));
  }
}
