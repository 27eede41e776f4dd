package org.coppice.overlay.tree;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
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
  private final Predicate<NodeId> isMirror;
  private final Door door;
  private final Recent<Promise, Boolean> promises;
  private final Recent<Promise, Boolean> returning;
  private final Map<Promise, Runnable> deferred = new LinkedHashMap<>();

  Admission(
      Position position,
      Slots slots,
      Room room,
      Guide guide,
      Allotment allotment,
      Handovers handovers,
      Predicate<NodeId> isMirror) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    this.guide = guide;
    ancestry = new Ancestry(position, slots, room);
    this.allotment = allotment;
    this.handovers = handovers;
    this.isMirror = isMirror;
    context = position.context;
    door = new Door(position, slots, room);
    returning = new Recent<>(context.timers(), Budget.MAX_SLOTS, position.timings.patienceNs());
    promises = new Recent<>(context.timers(), MAX_PROMISES, position.timings.moveNs());
  }

  void promise(int tree, NodeId displaced) {
    promises.put(new Promise(tree, displaced), true);
  }

  /** After a restart of the source, the children of the last epoch get their slots back. */
  void expect(List<Slot> old) {
    old.forEach(slot -> returning.put(new Promise(slot.tree, slot.peer().id()), true));
  }

  /** Answers those of them who asked before this node had the tree itself. */
  void onParent(int tree) {
    for (Promise asked : List.copyOf(deferred.keySet())) {
      Runnable answer = asked.tree() == tree ? deferred.remove(asked) : null;
      if (answer != null && returning.contains(asked)) {
        answer.run();
      }
    }
  }

  void onJoin(Contact from, Join join) {
    int tree = join.tree();
    Promise asked = new Promise(tree, from.id());
    boolean isReturning = returning.contains(asked);
    if (isReturning && position.parent(tree) == null) {
      deferred.put(asked, () -> onJoin(from, join));
      return;
    }
    Claim joiner = Claim.of(from, join);
    if (!door.letsIn(joiner, join, isMirror.test(from.id()))) {
      return;
    }
    Slot known = slots.find(tree, from.id());
    boolean isPromised = isReturning || promises.contains(asked);
    boolean serves =
        position.serves(tree)
            && position.isFed(tree)
            && (!position.isCutOff(tree) || joiner.isLeaf() || isPromised);
    boolean lends =
        (join.terms().borrows() || (isReturning && join.summary().width() == 0))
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
    } else if (isMirror.test(from.id()) || (isPromised && room.fits(tree))) {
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
            isMirror.test(joiner.peer().id()),
            !position.serves(joiner.tree()),
            adopts,
            position.timings,
            context.nowNs());
    context.trace(() -> "accepts " + Words.of(slot));
    promises.remove(new Promise(slot.tree, slot.peer().id()));
    returning.remove(new Promise(slot.tree, slot.peer().id()));
    slots.add(slot);
    position.budget.claim(slots.load());
    context.messenger().hold(slot.peer().id());
    sendAccept(slot);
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
