package org.coppice.overlay.tree;

import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.ToIntFunction;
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
  private final Room room;
  private final Handovers handovers;
  private final List<Attachment> attachments;
  private final Context context;

  private final IntConsumer onColor;
  private final long startNs;
  private final Color color;
  private final Backoff changes;
  private final BooleanSupplier livesOnGossip;
  private final BooleanSupplier isInCrowd;
  private int next = Color.NO_TREE;

  private long mayChangeNs = Nanos.LONG_AGO;
  private long considerNs = Nanos.LONG_AGO;
  private long changedNs = Nanos.LONG_AGO;
  private long moves;

  Coloring(
      Position position,
      Slots slots,
      Room room,
      Handovers handovers,
      List<Attachment> attachments,
      Color color,
      BooleanSupplier livesOnGossip,
      BooleanSupplier isInCrowd,
      IntConsumer onColor) {
    this.isInCrowd = isInCrowd;
    this.color = color;
    this.livesOnGossip = livesOnGossip;
    changes = new Backoff(position.timings.reportNs(), 64 * position.timings.reportNs());
    this.position = position;
    this.slots = slots;
    this.room = room;
    this.handovers = handovers;
    this.attachments = attachments;

    this.onColor = onColor;
    context = position.context;
    startNs = context.nowNs();
  }

  /** Its slots on the tree if it would take that color now, else 0. */
  int offer(int tree) {
    boolean isFree =
        position.color() == Color.NO_TREE || (tree != position.color() && isDispensable(true));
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
    handovers.askAll(slots.all());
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
      if (isInCrowd.getAsBoolean() && considerNs == Nanos.LONG_AGO) {
        // A crowd is fed by those who came a second earlier, and a lot shares it evenly enough.
        considerNs = nowNs;
        change(best(one -> suits(one.tree) && isDrawn(one.tree) ? CONTENT : -1, CONTENT));
      } else if (nowNs >= considerNs && context.uplink().limit() > 0 && hasSeenEnough()) {
        considerNs = nowNs + position.timings.reportNs();
        change(neediest(CONTENT, true));
      }
    } else if (!canForward(position.color())) {
      change(Color.NO_TREE);
    } else if (nowNs >= considerNs) {
      considerNs =
          nowNs
              + context.jitter(
                  slots.on(color.tree()).isEmpty()
                      ? position.timings.unfedNs()
                      : position.timings.moveNs());
      reconsider();
    }
  }

  private void reconsider() {
    if (isStranded()) {
      change(
          best(
              attachment -> position.canLend(attachment.tree) ? need(attachment, true) : -1,
              CONTENT));
    } else if (isDispensable(false)) {
      reconsiderNeed();
    }
  }

  /** It has found no parent of its color, and so feeds nobody. */
  private boolean isStranded() {
    int tree = color.tree();
    return (position.borrows(tree) || position.liveParent(tree) == null)
        && slots.on(tree).isEmpty()
        && attachments.get(tree).refusals() > 1
        && context.nowNs() >= mayChangeNs;
  }

  private void reconsiderNeed() {
    // For nearness alone it moves only if its AS keeps its old color.
    Parent parent = Objects.requireNonNull(position.liveParent(position.color()));
    boolean isSpare = !context.layout().carriesData(position.color());
    boolean keepsAsColor = isSpare || parent.closeness(context.self()) == Place.SAME_AS;
    int tree = neediest(keepsAsColor ? CONTENT + 1 : SPARE_IS_FULL, false);
    if (tree != Color.NO_TREE) {
      change(tree);
    }
  }

  /** The spare tree has more slots to a node, so it is in the lot half as often. */
  private boolean isDrawn(int tree) {
    return context.layout().carriesData(tree) || isWeak() || context.random().nextBoolean();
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
    return best(attachment -> need(attachment, isFirst), least);
  }

  private int best(ToIntFunction<Attachment> needs, int least) {
    int best = Color.NO_TREE;
    int bestNeed = least;
    double weights = 0;
    for (Attachment attachment : attachments) {
      int need = needs.applyAsInt(attachment);
      if (attachment.tree == position.color() || need < bestNeed) {
        continue;
      }
      Parent parent = position.liveParent(attachment.tree);
      double weight =
          need == CONTENT && parent != null && !isInCrowd.getAsBoolean()
              ? Math.pow(4.0 + parent.lineage().asRoom(), -3)
              : 1;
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
    Parent parent = position.borrows(tree) ? null : position.liveParent(tree);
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

  /**
   * Whether another relay of its color has room for its children.
   *
   * @param ifAsked the root decides, and it sees whether a tree has another head
   */
  private boolean isDispensable(boolean ifAsked) {
    int tree = color.tree();
    Parent parent = position.liveParent(tree);
    if (parent == null || context.nowNs() < mayChangeNs) {
      return false;
    }
    Summary own = room.summary(tree);
    int fed = slots.on(tree).size();
    // A head may be its tree's only way out of the root, and digests are the first thing to go.
    return own.size() <= MAX_DISTURBED
        && (parent.isRoot()
            ? (context.layout().carriesData(tree)
                ? ifAsked && !parent.lineage().spares().isEmpty()
                : fed == 0)
            : fed == 0 || parent.lineage().room() - own.room() >= fed);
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
    if (tree == color.tree()) {
      return;
    }
    if (color.state() == Color.State.SERVING) {
      if (context.nowNs() - changedNs > 6 * position.timings.grudgeNs()) {
        changes.reset();
      }
      changedNs = context.nowNs();
      mayChangeNs = changedNs + changes.next();
      moves++;
    }
    next = tree;
    color.drain();
    drain();
  }

  /**
   * The old color's children go first, so that this node never has two. If one of them finds no
   * other parent in time, the change is off.
   */
  private void drain() {
    List<Slot> children = color.tree() == Color.NO_TREE ? List.of() : slots.on(color.tree());
    if (!children.isEmpty() && context.nowNs() - changedNs < position.timings.moveNs()) {
      handovers.askAll(children);
    } else if (next != Color.NO_TREE && children.stream().anyMatch(Slot::isSound)) {
      color.take(color.tree());
    } else {
      context.trace(() -> next == Color.NO_TREE ? "gives up its color" : "takes color " + next);
      handovers.dropAll(children);
      color.take(next);
      if (next != Color.NO_TREE) {
        onColor.accept(next);
      }
    }
  }
}
