package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * The viewers to whom a busy root sends newcomers. Every viewer knows a parent on every tree, so
 * any can show the way in. Those without a NAT need no introduction, and so cost the root nothing.
 */
final class Ushers {
  private static final int MOST = 256;
  private static final int NAMED = 2;

  private static final class Usher {
    final Claim claim;
    long seatedNs = Nanos.NEVER;
    long freeNs = Nanos.LONG_AGO;

    Usher(Claim claim) {
      this.claim = claim;
    }
  }

  private final Position position;
  private final Slots slots;
  private final Context context;
  private final Recent<NodeId, Usher> known;

  Ushers(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
    context = position.context;
    known = new Recent<>(context.timers(), MOST, position.timings.grudgeNs());
  }

  /** Takes a joiner that has upload. One whom the root serves itself will be seated sooner. */
  void onJoiner(Claim claim, boolean isServed) {
    if (claim.stake() == Stake.WAITING) {
      known.remove(claim.peer().id());
    } else if (claim.isOpen() && claim.terms().isStated() && !claim.peer().isPage()) {
      long waitNs = isServed ? position.timings.narrowNs() : position.timings.patienceNs();
      Usher usher = known.renew(claim.peer().id(), () -> new Usher(claim));
      usher.seatedNs = Math.min(usher.seatedNs, context.nowNs() + waitNs);
    }
  }

  /** Of those without a NAT that are free soonest, the nearest. */
  List<Contact> open(Claim joiner) {
    long nowNs = context.nowNs();
    List<Usher> suitable = known.values();
    suitable.removeIf(usher -> !suits(usher.claim, joiner));
    suitable.sort(
        Comparator.comparingLong(
                (Usher usher) -> Math.max(nowNs, Math.max(usher.seatedNs, usher.freeNs)))
            .thenComparingInt(usher -> -usher.claim.peer().place().closeness(joiner.peer().place()))
            .thenComparingLong(usher -> usher.freeNs));
    List<Contact> named = new ArrayList<>();
    for (Usher usher : suitable.subList(0, Math.min(NAMED, suitable.size()))) {
      usher.freeNs =
          Math.max(nowNs, Math.max(usher.seatedNs, usher.freeNs)) + position.timings.promptNs();
      named.add(usher.claim.peer());
    }
    return named;
  }

  /** For want of those, one of the root's own children by lot. */
  List<Contact> anyChild(Claim joiner) {
    List<Slot> children = slots.all();
    children.removeIf(
        child -> !child.takesJoiners(context.nowNs()) || !suits(child.claim(), joiner));
    return children.isEmpty()
        ? List.of()
        : List.of(children.get(context.random().nextInt(children.size())).peer());
  }

  private static boolean suits(Claim usher, Claim joiner) {
    return joiner.mayReach(usher) && usher.peer().address().isSameFamily(joiner.peer().address());
  }
}
