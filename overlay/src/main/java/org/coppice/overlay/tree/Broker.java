package org.coppice.overlay.tree;

import java.util.List;
import java.util.function.BiConsumer;
import org.coppice.overlay.committee.Brokerage;
import org.coppice.overlay.committee.Inquiry;
import org.coppice.overlay.committee.Vacancy;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** One rendition's use of the committee: it asks for slots there, and tells of this node's own. */
final class Broker {
  private final Position position;
  private final Slots slots;
  private final Room room;
  private final @Nullable Brokerage brokerage;
  private final int rendition;
  private final long startNs;

  Broker(Position position, Slots slots, Room room, @Nullable Brokerage brokerage, int rendition) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    this.brokerage = brokerage;
    this.rendition = rendition;
    startNs = position.context.nowNs();
  }

  List<Contact> delegates() {
    return brokerage == null ? List.of() : brokerage.delegates();
  }

  void onParent(Parent parent) {
    if (brokerage != null && parent.referrer != null) {
      brokerage.onGoodAdvice(parent.referrer.id());
    }
  }

  /** Whether this node has just come, with others, and a root has sent it to the committee. */
  boolean isReferred() {
    return brokerage != null && brokerage.isReferred();
  }

  /**
   * All its members, if the first has brought a newcomer too few parents in the time that should
   * do.
   */
  List<Contact> secondOpinions() {
    int parents = position.dataParents();
    long dueNs = startNs + position.timings.narrowNs() * (parents == 0 ? 1 : 2);
    boolean isLate =
        position.context.nowNs() > dueNs && parents < position.context.layout().neededTrees();
    return isLate && isReferred() ? delegates() : List.of();
  }

  /** The audience, if it is large enough to have a committee; else 0. */
  int crowd() {
    return brokerage == null || delegates().isEmpty() ? 0 : brokerage.audience();
  }

  /** Draws whether a search may go to a root. The more hang on this node, the better its chance. */
  boolean winsRoot(int tree) {
    double chance = brokerage == null ? 1 : brokerage.shareOfRoot() * (1 + slots.fed(tree));
    return chance >= 1 || position.context.random().nextDouble() < chance;
  }

  /** Asks a member what the Join asks of a parent. The answer comes as a Redirect. */
  void ask(Contact delegate, Join join, BiConsumer<Contact, Redirect> reader) {
    if (brokerage != null) {
      Terms terms = join.terms();
      brokerage.ask(
          delegate,
          new Inquiry(
              rendition,
              join.tree(),
              terms.reach(),
              join.want(),
              terms.borrows(),
              terms.isPressed(),
              join.summary().room() > 0),
          (from, named) ->
              reader.accept(from, new Redirect(join.tree(), false, named.isEmpty(), named)));
    }
  }

  void tick() {
    if (brokerage == null || delegates().isEmpty()) {
      return;
    }
    int color = position.color();
    boolean serves = color != Color.NO_TREE && position.serves(color) && !position.isCutOff(color);
    long lends = 0;
    for (int tree = 0; tree < position.context.layout().trees(); tree++) {
      lends |= position.canLend(tree) ? 1L << tree : 0;
    }
    Terms.Offer offer = room.ownOffer();
    brokerage.offer(
        new Vacancy(
            rendition,
            position.reach(),
            serves ? color : Vacancy.NO_COLOR,
            serves ? position.depth(color) : 0,
            lends,
            serves ? room.free(color) : offer.free(),
            offer.slack()));
  }
}
