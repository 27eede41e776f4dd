package org.coppice.overlay.tree;

import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Backoff;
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

  /** A node with more below it than this keeps its color: the move would disturb too many. */
  private static final int MAX_DISTURBED = 12;

  private final Position position;
  private final Slots slots;
  private final Upkeep upkeep;
  private final List<Attachment> attachments;
  private final Context context;

  private final IntConsumer onColor;
  private final long startNs;
  private final Color color;
  private final Backoff changes;
  private final BooleanSupplier livesOnGossip;
  private int next = Color.NO_TREE;
  private long drainedByNs;
  private long mayChangeNs = Nanos.LONG_AGO;
  private long considerNs = Nanos.LONG_AGO;
  private long changedNs = Nanos.LONG_AGO;
  private long moves;

  Coloring(
      Position position,
      Slots slots,
      Upkeep upkeep,
      List<Attachment> attachments,
      Color color,
      BooleanSupplier livesOnGossip,
      IntConsumer onColor) {
    this.color = color;
    this.livesOnGossip = livesOnGossip;
    changes = new Backoff(position.timings.reportNs(), 64 * position.timings.reportNs());
    this.position = position;
    this.slots = slots;
    this.upkeep = upkeep;
    this.attachments = attachments;

    this.onColor = onColor;
    context = position.context;
    startNs = context.nowNs();
  }

  /** Its slots on the tree if it would take that color now, else 0. */
  int offer(int tree) {
    boolean isFree =
        position.color() == Color.NO_TREE || (tree != position.color() && isDispensable());
    return !position.isRoot() && !position.isDraining() && isFree && suits(tree)
        ? position.budget.slots(tree)
        : 0;
  }

  long moves() {
    return moves;
  }

  /** After a restart of the source, it keeps the color that it had. */
  void resume(int tree) {
    color.take(tree);
  }

  /** The node is leaving. */
  void retire() {
    color.drain();
    upkeep.handOverAll();
  }

  void onTakeColor(int tree) {
    if (offer(tree) > 0) {
      change(tree);
    }
  }

  void tick() {
    long nowNs = context.nowNs();
    if (position.isDraining()) {
      drain();
    } else if (position.color() == Color.NO_TREE) {
      if (nowNs >= considerNs && context.uplink().limit() > 0 && hasSeenEnough()) {
        considerNs = nowNs + position.timings.reportNs();
        change(neediest(CONTENT, true));
      }
    } else if (!canForward(position.color())) {
      change(Color.NO_TREE);
    } else if (nowNs >= considerNs) {
      considerNs =
          nowNs
              + context.jitter(
                  slots.isEmpty() ? position.timings.unfedNs() : position.timings.moveNs());
      reconsider();
    }
  }

  private void reconsider() {
    if (!isDispensable()) {
      return;
    }
    // For nearness alone it moves only if its AS keeps its old color.
    Parent parent = Objects.requireNonNull(position.liveParent(position.color()));
    boolean isSpare = !context.layout().carriesData(position.color());
    boolean keepsAsColor = isSpare || parent.closeness(context.self()) == Place.SAME_AS;
    int tree = neediest(keepsAsColor ? CONTENT + 1 : SPARE_IS_FULL, false);
    if (tree != Color.NO_TREE) {
      change(tree);
    }
  }

  /** A full data tree settles the choice at once; else it waits a while to compare them all. */
  private boolean hasSeenEnough() {
    boolean hasAny = false;
    boolean hasAll = true;
    for (Attachment attachment : attachments) {
      if (attachment.refusals() > 0 && context.layout().carriesData(attachment.tree)) {
        return true;
      }
      boolean isSeen = position.liveParent(attachment.tree) != null || attachment.refusals() > 0;
      hasAny |= isSeen;
      hasAll &= isSeen;
    }
    return hasAll || (hasAny && context.nowNs() - startNs > position.timings.moveNs());
  }

  /**
   * The tree in most need, at least {@code least}; among equals, by lot, weighted to the least room
   * in this AS.
   */
  private int neediest(int least, boolean isFirst) {
    int best = Color.NO_TREE;
    int bestNeed = least;
    double weights = 0;
    for (Attachment attachment : attachments) {
      int need = need(attachment, isFirst);
      if (attachment.tree == position.color() || need < bestNeed) {
        continue;
      }
      Parent parent = position.liveParent(attachment.tree);
      double weight =
          need == CONTENT && parent != null ? Math.pow(4.0 + parent.lineage().asRoom(), -3) : 1;
      weights = (need > bestNeed ? 0 : weights) + weight;
      bestNeed = need;
      if (context.random().nextDouble() * weights <= weight) {
        best = attachment.tree;
      }
    }
    return best;
  }

  private int need(Attachment attachment, boolean isFirst) {
    int tree = attachment.tree;
    boolean isData = context.layout().carriesData(tree);
    Parent parent = position.liveParent(tree);
    if (!canForward(tree)) {
      return -1;
    }
    if (parent == null && attachment.refusals() > (isFirst ? 0 : 1)) {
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
            || (attachment.fruitlessNs() > parent.sinceNs
                && context.nowNs() - attachment.fruitlessNs() < 2 * position.timings.reportNs());
    return isSure ? Place.SAME_AS - parent.closeness(context.self()) : CONTENT;
  }

  /** Whether another relay of its color has room for its children. */
  private boolean isDispensable() {
    Parent parent = position.liveParent(position.color());
    if (parent == null || context.nowNs() < mayChangeNs) {
      return false;
    }
    Summary own = slots.summary(position.color());
    int fed = slots.on(position.color()).size();
    if (parent.isRoot()) {
      // A small audience can do without digests for a moment, but not without data.
      return !context.layout().carriesData(position.color())
          && own.size() <= MAX_DISTURBED
          && lacksData();
    }
    if (fed > 0 && lacksData() && position.depth(position.color()) > 2) {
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
        .anyMatch(parent -> parent == null || (parent.isRoot() && parent.reported().width() == 0));
  }

  private boolean canForward(int tree) {
    return !position.isWalledIn()
        && !livesOnGossip.getAsBoolean()
        && position.budget.slots(tree) > 0;
  }

  private boolean suits(int tree) {
    return canForward(tree) && !(isWeak() && context.layout().carriesData(tree));
  }

  /** With a single slot a node adds only depth to a data tree. Digests are cheap. */
  private boolean isWeak() {
    return context.layout().spareTrees() > 0 && position.budget.slots(0) < 2;
  }

  private void change(int tree) {
    if (tree == position.color()) {
      return;
    }
    if (position.color() != Color.NO_TREE) {
      if (context.nowNs() - changedNs > 6 * position.timings.grudgeNs()) {
        changes.reset();
      }
      changedNs = context.nowNs();
      mayChangeNs = changedNs + changes.next();
      moves++;
    }
    next = tree;
    color.drain();
    // Time for a handshake and a redirect. A child that is slower, or dead, has parity to go on
    // with.
    long rttNs =
        slots.all().stream()
            .mapToLong(child -> context.messenger().rttNs(child.peer().id()))
            .max()
            .orElse(0);
    drainedByNs = context.nowNs() + position.timings.quickMoveNs(rttNs);
    drain();
  }

  /** The old color's children go first, so that this node never forwards on two trees. */
  private void drain() {
    boolean isStuck =
        next != Color.NO_TREE
            && position.color() != Color.NO_TREE
            && (context.layout().carriesData(position.color())
                ? slots.on(position.color()).size() > 1
                : !slots.isEmpty() && !lacksData());
    if (!slots.isEmpty()
        && context.nowNs() < (isStuck ? changedNs + position.timings.moveNs() : drainedByNs)) {
      upkeep.handOverAll();
      return;
    }
    if (isStuck) {
      // Newcomers have taken the room that was meant for the children, so the change is off.
      color.take(color.tree());
      return;
    }
    upkeep.dropAll();
    color.take(next);
    if (next != Color.NO_TREE) {
      onColor.accept(next);
    }
  }
}
