package org.coppice.overlay.tree;

import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Report;
import org.jspecify.annotations.Nullable;

/** What this node says of itself to its parents, and when. */
final class Reports {
  private final Position position;
  private final Slots slots;
  private final Room room;
  private final DigestTrees digests;
  private final IntFunction<Stake> stakes;
  private final IntUnaryOperator offers;
  private final Context context;
  private final TreeTimings timings;
  private final @Nullable Sent[] sent;

  private record Sent(Summary summary, Terms terms, long atNs) {}

  /** {@code offers} gives its slots on a tree if it would take that color when asked, else 0. */
  Reports(
      Position position,
      Slots slots,
      Room room,
      IntFunction<Stake> stakes,
      IntUnaryOperator offers) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    this.stakes = stakes;
    this.offers = offers;
    context = position.context;
    timings = position.timings;
    digests = new DigestTrees(position, slots);
    sent = new Sent[context.layout().trees()];
  }

  void tick() {
    digests.update();
    Terms.Offer own = ownOffer();
    for (int tree = 0; tree < sent.length; tree++) {
      Parent parent = position.parent(tree);
      Sent last = sent[tree];
      if (parent != null && last != null) {
        reportIfDue(tree, parent, last, own);
      }
    }
  }

  /** Reports to the tree's parent at once. */
  void report(int tree) {
    Parent parent = position.parent(tree);
    if (parent != null) {
      digests.update();
      send(tree, parent, false, terms(tree, ownOffer(), false, false));
    }
  }

  /** A search that has turned wide takes whatever it can get. */
  Join join(
      int tree,
      Search search,
      boolean settles,
      boolean insists,
      boolean needsOpen,
      boolean looksUp) {
    boolean borrows = search.isWide() && !position.isRoot() && slots.on(tree).isEmpty();
    boolean isPressed = search.isWide() && stakes.apply(tree) != Stake.PROTECTION;
    return new Join(
        tree,
        search.purpose(),
        search.want,
        settles,
        insists,
        needsOpen || position.isWalledIn(),
        position.isOpen() && position.color() == Color.NO_TREE,
        position.depth(tree),
        offers.applyAsInt(tree),
        room.summary(tree),
        terms(tree, room.ownOffer(), borrows, isPressed),
        looksUp);
  }

  private Terms terms(int tree, Terms.Offer own, boolean borrows, boolean isPressed) {
    return new Terms(
        true,
        stakes.apply(tree),
        position.reach(),
        digests.contains(tree),
        borrows,
        isPressed,
        room.offer(tree, own));
  }

  /** A node that borrows all that it gets has nothing to lend. */
  private Terms.Offer ownOffer() {
    for (int tree = 0; tree < context.layout().dataTrees(); tree++) {
      if (position.keepsLoans(tree)) {
        return room.ownOffer();
      }
    }
    return Terms.Offer.NONE;
  }

  private void reportIfDue(int tree, Parent parent, Sent last, Terms.Offer own) {
    long sinceNs = context.nowNs() - last.atNs();
    // A parent that has just turned quiet has one round trip to answer, so the question cannot
    // wait.
    if (sinceNs < timings.promptNs() && parent.silentNs() != timings.quietNs()) {
      return;
    }
    Terms terms = terms(tree, own, false, false);
    boolean isQuiet =
        parent.silentNs() >= timings.quietNs()
            && (!parent.isLost() || sinceNs >= timings.reportNs() / 2);
    if (isQuiet
        || sinceNs >= timings.reportNs()
        || terms.differsMuchFrom(last.terms())
        || room.summary(tree).differsMuchFrom(last.summary())) {
      send(tree, parent, isQuiet, terms);
    }
  }

  private void send(int tree, Parent parent, boolean isUrgent, Terms terms) {
    Summary summary = room.summary(tree);
    sent[tree] = new Sent(summary, terms, context.nowNs());
    int offer = parent.isRoot() ? offers.applyAsInt(tree) : 0;
    double loss = Math.max(0, position.typicalQuality(parent) - parent.quality());
    int lossPercent = (int) Math.round(100 * loss);
    context.messenger().hold(parent.peer().id());
    context
        .messenger()
        .send(
            parent.peer(),
            new Report(
                tree, isUrgent, parent.lineageChecksum(), lossPercent, offer, summary, terms));
  }
}
