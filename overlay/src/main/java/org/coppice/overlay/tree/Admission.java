package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.tree.TreeMessage.Urge;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** Answers the Joins that the {@link Door} lets in, and carries out the {@link Allotment}. */
final class Admission {
  private static final int MAX_PROMISES = 32;

  /** A slot that this node has promised to a node that it displaced. */
  private record Promise(int tree, NodeId to) {}

  private final Position position;
  private final Slots slots;
  private final Room room;
  private final Guide guide;
  private final Ancestry ancestry;
  private final Allotment allotment;
  private final Handovers handovers;
  private final Context context;
  private final Neighbourhood neighbourhood;
  private final Door door;
  private final Recent<Promise, Boolean> promises;

  Admission(
      Position position,
      Slots slots,
      Room room,
      Guide guide,
      Allotment allotment,
      Handovers handovers,
      Neighbourhood neighbourhood) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    this.guide = guide;
    ancestry = new Ancestry(position, slots, room);
    this.allotment = allotment;
    this.handovers = handovers;
    this.neighbourhood = neighbourhood;
    context = position.context;
    door = new Door(position, slots, room);
    promises = new Recent<>(context.timers(), MAX_PROMISES, position.timings.moveNs());
  }

  void promise(int tree, NodeId displaced) {
    promises.put(new Promise(tree, displaced), true);
  }

  void onJoin(Contact from, Join join) {
    int tree = join.tree();
    Claim joiner = Claim.of(from, join);
    if (!door.letsIn(joiner, join, neighbourhood.isMirror(from.id()))) {
      return;
    }
    Slot known = slots.find(tree, from.id());
    boolean isPromised = promises.contains(new Promise(tree, from.id()));
    boolean serves =
        position.serves(tree)
            && position.isFed(tree)
            && (!position.isCutOff(tree) || joiner.isLeaf() || isPromised);
    boolean lends =
        join.terms().borrows()
            && (position.canLend(tree) || (isPromised && position.keepsLoans(tree)));
    if (!serves && !lends) {
      context
          .messenger()
          .send(from, new Redirect(tree, false, false, guide.withAbove(join, guide.aside(joiner))));
    } else if (known != null && known.isLoan && serves) {
      accept(joiner, null);
    } else if (known != null && known.isSound() && join.purpose().isByChoice()) {
      refer(joiner, new Verdict.Refer(false, allotment.nearer(joiner, join)));
    } else if (known != null) {
      sendAccept(known);
    } else if (neighbourhood.isMirror(from.id()) || (isPromised && room.fits(tree))) {
      accept(joiner, null);
    } else {
      apply(joiner, join, allotment.decide(joiner, join));
    }
  }

  private void apply(Claim joiner, Join join, Verdict verdict) {
    if (verdict instanceof Verdict.Refer refer) {
      refer(joiner, new Verdict.Refer(refer.askAgain(), guide.withAbove(join, refer.candidates())));
    } else if (verdict instanceof Verdict.Displace displace) {
      displace(joiner, displace.loser(), displace.way());
    } else {
      accept(joiner, null);
    }
  }

  private void displace(Claim joiner, Slot loser, Verdict.Way way) {
    context.trace(() -> Words.of(loser) + " must " + way + " for " + Words.of(joiner));
    boolean fitsBoth = room.fits(joiner.tree());
    switch (way) {
      case YIELD, STEP_ASIDE -> {
        handovers.ask(loser, way == Verdict.Way.YIELD ? Urge.YIELD : Urge.MOVE);
        if (fitsBoth) {
          accept(joiner, null);
        } else {
          // A child that yields goes for sure. One that is asked to step aside may stay.
          context
              .messenger()
              .send(
                  joiner.peer(),
                  new Redirect(joiner.tree(), true, way == Verdict.Way.STEP_ASIDE, List.of()));
        }
      }
      case ADOPT -> {
        Slot slot = accept(joiner, loser);
        if (fitsBoth) {
          slots.startLeaving(loser);
        } else {
          slots.queue(slot);
          handovers.ask(loser, Urge.MOVE, List.of(joiner.peer()));
        }
      }
      case EVICT -> {
        handovers.drop(loser, List.of());
        accept(joiner, null);
      }
    }
  }

  private Slot accept(Claim joiner, @Nullable Slot adopts) {
    Slot slot =
        new Slot(
            joiner,
            neighbourhood.isMirror(joiner.peer().id()),
            !position.serves(joiner.tree()),
            adopts,
            position.timings,
            context.nowNs());
    context.trace(() -> "accepts " + Words.of(slot));
    promises.remove(new Promise(slot.tree, slot.peer().id()));
    slots.add(slot);
    position.budget.claim(slots.load());
    context.messenger().hold(slot.peer().id());
    sendAccept(slot);
    if (position.isRoot() && (slot.isMirror || !joiner.isLeaf())) {
      neighbourhood.onBranch(slot.tree, slot.peer());
    }
    return slot;
  }

  private void sendAccept(Slot slot) {
    Slot adopts = slot.adopts();
    NodeId adopt = adopts == null ? null : adopts.peer().id();
    Lineage lineage = ancestry.lineageFor(slot);
    context
        .messenger()
        .send(
            slot.peer(),
            new Accept(slot.tree, position.pulse(slot.tree), adopt, lineage, slot.isLoan));
  }

  private void refer(Claim joiner, Verdict.Refer refer) {
    context.trace(() -> "refers " + Words.of(joiner) + " to " + Words.of(refer.candidates()));
    guide.countReferral(joiner.tree(), refer.candidates());
    context
        .messenger()
        .send(
            joiner.peer(),
            new Redirect(joiner.tree(), refer.askAgain(), !refer.askAgain(), refer.candidates()));
  }
}
