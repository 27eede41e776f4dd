package org.coppice.overlay.tree;

import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Place;

/** Chooses the one tree that this node forwards on, and changes it when another needs it more. */
final class Coloring {
  /**
   * How much a tree needs this node. Between these lie 1 and 2: its parent is outside its AS, or
   * abroad.
   */
  private static final int CONTENT = 0;

  private static final int SPARE_IS_FULL = 3;
  private static final int ONLY_THE_ROOT_FEEDS = 4;
  private static final int DATA_IS_FULL = 5;

  private static final long FIRST_CHOICE_NS = Nanos.millis(1500);

  /** A node with more below it than this keeps its color: the move would disturb too many. */
  private static final int MAX_DISTURBED = 12;

  private final Position position;
  private final Children children;
  private final Upkeep upkeep;
  private final List<Branch> branches;
  private final Context context;

  private final IntConsumer onColor;
  private final long startNs;
  private int next = Position.NO_COLOR;
  private long drainedByNs;
  private long mayChangeNs = Nanos.LONG_AGO;
  private long considerNs = Nanos.LONG_AGO;
  private long changedNs = Nanos.LONG_AGO;
  private int changes;

  Coloring(
      Position position,
      Children children,
      Upkeep upkeep,
      List<Branch> branches,
      IntConsumer onColor) {
    this.position = position;
    this.children = children;
    this.upkeep = upkeep;
    this.branches = branches;

    this.onColor = onColor;
    context = position.context;
    startNs = context.nowNs();
  }

  /** Its slots on the tree if it would take that color now, else 0. */
  int offer(int tree) {
    boolean isFree =
        position.color == Position.NO_COLOR || (tree != position.color && isDispensable());
    return !position.isRoot() && !position.isDraining && isFree && suits(tree)
        ? position.slots(tree)
        : 0;
  }

  void onTakeColor(int tree) {
    if (offer(tree) > 0) {
      change(tree);
    }
  }

  void tick() {
    long nowNs = context.nowNs();
    if (position.isDraining) {
      drain();
    } else if (position.color == Position.NO_COLOR) {
      if (nowNs >= considerNs && context.uplink().limit() > 0 && hasSeenEnough()) {
        considerNs = nowNs + Nanos.SECOND;
        change(neediest(CONTENT, true));
      }
    } else if (!canForward(position.color)) {
      change(Position.NO_COLOR);
    } else if (nowNs >= considerNs) {
      considerNs = nowNs + context.jitter(Nanos.millis(children.isEmpty() ? 600 : 1500));
      reconsider();
    }
  }

  private void reconsider() {
    if (!isDispensable()) {
      return;
    }
    // For nearness alone it moves only if its AS keeps its old color.
    Parent parent = Objects.requireNonNull(position.liveParent(position.color));
    boolean isSpare = !context.layout().carriesData(position.color);
    boolean keepsAsColor = isSpare || parent.closeness(context.self()) == Place.SAME_AS;
    int tree = neediest(keepsAsColor ? CONTENT + 1 : SPARE_IS_FULL, false);
    if (tree != Position.NO_COLOR) {
      change(tree);
    }
  }

  /** A full data tree settles the choice at once; else it waits a while to compare them all. */
  private boolean hasSeenEnough() {
    boolean hasAny = false;
    boolean hasAll = true;
    for (Branch branch : branches) {
      if (branch.refusals() > 0 && context.layout().carriesData(branch.tree)) {
        return true;
      }
      boolean isSeen = position.liveParent(branch.tree) != null || branch.refusals() > 0;
      hasAny |= isSeen;
      hasAll &= isSeen;
    }
    return hasAll || (hasAny && context.nowNs() - startNs > FIRST_CHOICE_NS);
  }

  /**
   * The tree in most need, at least {@code least}; among equals, by lot, weighted to the least room
   * in this AS.
   */
  private int neediest(int least, boolean isFirst) {
    int best = Position.NO_COLOR;
    int bestNeed = least;
    double weights = 0;
    for (Branch branch : branches) {
      int need = need(branch, isFirst);
      if (branch.tree == position.color || need < bestNeed) {
        continue;
      }
      Parent parent = position.liveParent(branch.tree);
      double weight =
          need == CONTENT && parent != null ? Math.pow(4.0 + parent.lineage().asRoom(), -3) : 1;
      weights = (need > bestNeed ? 0 : weights) + weight;
      bestNeed = need;
      if (context.random().nextDouble() * weights <= weight) {
        best = branch.tree;
      }
    }
    return best;
  }

  private int need(Branch branch, boolean isFirst) {
    int tree = branch.tree;
    boolean isData = context.layout().carriesData(tree);
    Parent parent = position.liveParent(tree);
    if (!canForward(tree)) {
      return -1;
    }
    if (parent == null && branch.refusals() > (isFirst ? 0 : 1)) {
      return isData ? DATA_IS_FULL : SPARE_IS_FULL;
    }
    if (!isData || isWeak()) {
      // In a large audience the spare tree is in the lot too, or it would grow only once it is
      // full.
      boolean isLarge = parent != null && parent.lineage().depth() > 1;
      return (isWeak() || isLarge) && !isData && isFirst ? CONTENT : -1;
    }
    if (parent == null) {
      return isFirst ? CONTENT : -1;
    }
    if (parent.isRoot()) {
      return isFirst ? ONLY_THE_ROOT_FEEDS : -1;
    }
    boolean isSure =
        isFirst
            || (branch.fruitlessNs() > parent.sinceNs
                && context.nowNs() - branch.fruitlessNs() < Nanos.seconds(2));
    return isSure ? Place.SAME_AS - parent.closeness(context.self()) : CONTENT;
  }

  /** Whether another relay of its color has room for its children. */
  private boolean isDispensable() {
    Parent parent = position.liveParent(position.color);
    if (parent == null || context.nowNs() < mayChangeNs) {
      return false;
    }
    Summary own = children.summary(position.color);
    int fed = children.on(position.color).size();
    if (parent.isRoot()) {
      // A small audience can do without digests for a moment, but not without data.
      return !context.layout().carriesData(position.color)
          && own.size() <= MAX_DISTURBED
          && lacksData();
    }
    if (fed > 0 && lacksData() && position.depth(position.color) > 2) {
      // In a large audience that is short of slots, newcomers would take the room before its
      // children.
      return false;
    }
    return fed == 0
        || (own.size() <= MAX_DISTURBED
            && parent.lineage().room() - own.room() >= fed - (lacksData() ? 1 : 0));
  }

  private boolean lacksData() {
    return IntStream.range(0, context.layout().dataTrees())
        .mapToObj(position::liveParent)
        .anyMatch(parent -> parent == null || (parent.isRoot() && parent.reported.width() == 0));
  }

  private boolean canForward(int tree) {
    return !position.isWalledIn() && !position.livesOnGossip && position.slots(tree) > 0;
  }

  private boolean suits(int tree) {
    return canForward(tree) && !(isWeak() && context.layout().carriesData(tree));
  }

  /** With a single slot a node adds only depth to a data tree. Digests are cheap. */
  private boolean isWeak() {
    return context.layout().spareTrees() > 0 && position.slots(0) < 2;
  }

  private void change(int tree) {
    if (tree == position.color) {
      return;
    }
    if (position.color != Position.NO_COLOR) {
      changes = context.nowNs() - changedNs > Nanos.seconds(120) ? 0 : changes + 1;
      changedNs = context.nowNs();
      mayChangeNs = changedNs + (Nanos.SECOND << Math.min(6, changes));
      position.moves++;
    }
    next = tree;
    position.isDraining = true;
    // Time for a handshake and a redirect. A child that is slower, or dead, has parity to go on
    // with.
    long rttNs =
        children.all().stream()
            .mapToLong(child -> context.messenger().rttNs(child.peer.id()))
            .max()
            .orElse(0);
    drainedByNs = context.nowNs() + Math.min(Upkeep.MOVE_NS, Nanos.millis(100) + 5 * rttNs);
    drain();
  }

  /** The old color's children go first, so that this node never forwards on two trees. */
  private void drain() {
    boolean isStuck =
        next != Position.NO_COLOR
            && position.color != Position.NO_COLOR
            && (context.layout().carriesData(position.color)
                ? children.on(position.color).size() > 1
                : !children.isEmpty() && !lacksData());
    if (!children.isEmpty()
        && context.nowNs() < (isStuck ? changedNs + Upkeep.MOVE_NS : drainedByNs)) {
      upkeep.handOverAll();
      return;
    }
    if (isStuck) {
      // Newcomers have taken the room that was meant for the children, so the change is off.
      position.isDraining = false;
      return;
    }
    upkeep.dropAll();
    position.isDraining = false;
    position.color = next;
    if (next != Position.NO_COLOR) {
      onColor.accept(next);
    }
  }
}
