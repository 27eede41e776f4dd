package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** Names the nodes that a joiner should ask next. */
final class Guide {
  private static final int MAX_CANDIDATES = 3;

  private final Position position;
  private final Slots slots;

  private final Context context;

  private record Option(Contact peer, int rank, double draw) {}

  Guide(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;

    context = position.context;
  }

  /** Parents of the tree's color, below this node, that suit the Join. */
  List<Contact> onward(Claim joiner, Join join) {
    if (join.purpose() == Purpose.RISE) {
      int hops = join.depth() - position.depth(join.tree()) - 3;
      return below(joiner, Place.SAME_AS, below -> below.room() > 0 && below.nearest() < hops);
    }
    boolean wantsOpen =
        joiner.isWalledIn()
            || (!join.purpose().isByChoice()
                && (join.needsOpen() || join.purpose() == Purpose.RESCUE));
    return parentsFor(joiner, join.want(), wantsOpen);
  }

  /** From a node that has no slot on the tree to give: its own parent there, and other lenders. */
  List<Contact> aside(Claim joiner) {
    Parent parent = position.liveParent(joiner.tree());
    boolean isOfUse = parent != null && !parent.isLoan && !parent.is(joiner.peer());
    return withLenders(joiner, parent != null && isOfUse ? List.of(parent.peer()) : List.of());
  }

  /** Adds, for a joiner that cannot ask a root, the nodes above this one that have room. */
  List<Contact> withAbove(Join join, List<Contact> named) {
    Parent parent = position.liveParent(join.tree());
    if (!join.looksUp() || parent == null || position.isRoot() || named.size() > 1) {
      return named;
    }
    Lineage lineage = parent.lineage();
    List<Contact> above = new ArrayList<>(named);
    if (!parent.isLoan && lineage.room() > 0) {
      above.add(parent.peer());
    }
    above.addAll(lineage.spares());
    if (lineage.grandparent() != null && lineage.depth() > 1 && parent.isLoan) {
      above.add(lineage.grandparent());
    }
    return above.stream().distinct().limit(MAX_CANDIDATES).toList();
  }

  /** Where a child could move to below this node. */
  List<Contact> parentsFor(Claim child) {
    return parentsFor(child, Place.ABROAD, child.isWalledIn());
  }

  /** A joiner with upload to give needs no free slot, since it can take a leaf's and feed it. */
  private List<Contact> parentsFor(Claim joiner, int want, boolean wantsOpen) {
    List<Contact> open = wantsOpen ? open(joiner) : List.of();
    return open.isEmpty()
        ? below(joiner, want, below -> below.room() > 0 || (joiner.canAdopt() && below.size() > 1))
        : open;
  }

  /** Children whose subtrees suit: the nearest in place first, then the shallowest free slot. */
  private List<Contact> below(Claim joiner, int want, Predicate<Summary> suits) {
    List<Option> options = new ArrayList<>();
    for (Slot child : slots.forwarders(joiner.tree())) {
      Summary summary = child.summary();
      int closeness = child.peer().place().closeness(joiner.peer().place());
      if (closeness == Place.SAME_AS && summary.localRoom() == 0 && !joiner.forwards()) {
        closeness = Place.SAME_COUNTRY;
      }
      if (child.takesJoiners(context.nowNs())
          && closeness >= want
          && suits.test(summary)
          && joiner.mayReach(child.claim())) {
        double draw = -summary.room() * context.random().nextDouble();
        options.add(new Option(child.peer(), summary.nearest() - 256 * closeness, draw));
      }
    }
    return best(options, position.isRoot() ? MAX_CANDIDATES - 1 : MAX_CANDIDATES);
  }

  /** Nodes below this one that have a slot and no NAT, the nearest to the joiner first. */
  private List<Contact> open(Claim joiner) {
    List<Option> options = new ArrayList<>();
    for (Slot child : slots.forwarders(joiner.tree())) {
      consider(options, joiner, child.open(context.nowNs()), 0);
    }
    return best(options, MAX_CANDIDATES);
  }

  /**
   * Adds, for a joiner whose search is wide, children on any tree that have upload for it. Those
   * that the fewest can reach come first, and those without a NAT last.
   */
  List<Contact> withLenders(Claim joiner, List<Contact> parents) {
    Terms terms = joiner.terms();
    if (!terms.borrows() && !terms.isPressed()) {
      return parents;
    }
    List<Option> options = new ArrayList<>();
    for (Slot child : terms.borrows() ? slots.all() : slots.forwarders(joiner.tree())) {
      Claim claim = child.claim();
      Terms.Offer offer = claim.terms().offer();
      boolean isIdle = offer.free() > 0;
      if (joiner.isWalledIn() && terms.isPressed()) {
        consider(options, joiner, child.haven(context.nowNs()), isIdle ? 0 : 1);
        // A page learns that it has no NAT only when such a joiner gets through.
        if (child.peer().isPage() && child.isSound() && !claim.isWalledIn() && offer.slack() > 0) {
          consider(options, joiner, child.peer(), 2);
        }
      } else if (child.isSound()
          && !child.reputation.isDemoted(context.nowNs())
          && !(child.isLoan && child.tree == joiner.tree())
          && joiner.mayReach(claim)
          && (isIdle || (terms.isPressed() ? offer.slack() : claim.summary().room()) > 0)) {
        int reach = claim.isWalledIn() ? 0 : claim.isOpen() ? 2 : 1;
        consider(options, joiner, child.peer(), (isIdle ? 0 : 3) + reach);
      }
    }
    return Stream.concat(parents.stream().limit(2), best(options, MAX_CANDIDATES + 1).stream())
        .distinct()
        .limit(MAX_CANDIDATES + 1)
        .toList();
  }

  /** About how many slots below this node a pressed joiner could get. */
  int slackFor(Claim joiner) {
    Map<NodeId, Integer> slack = new HashMap<>();
    for (Slot child : slots.all()) {
      if (joiner.isWalledIn()
          ? child.haven(context.nowNs()) != null
          : joiner.mayReach(child.claim())) {
        slack.merge(child.peer().id(), child.claim().terms().offer().slack(), Math::max);
      }
    }
    return Summary.bounded(slack.values().stream().mapToLong(count -> count).sum());
  }

  /** Where a child can go if this node cannot keep it. */
  List<Contact> elsewhere(Slot child) {
    List<Contact> candidates = new ArrayList<>();
    if (position.serves(child.tree)) {
      candidates.addAll(parentsFor(child.claim()));
    }
    Parent parent = position.liveParent(child.tree);
    if (parent != null) {
      candidates.add(parent.peer());
    }
    return candidates;
  }

  /** Counts a joiner against the first that it is sent to, so that a crowd spreads out. */
  void countReferral(int tree, List<Contact> candidates) {
    Slot first = candidates.isEmpty() ? null : slots.find(tree, candidates.get(0).id());
    if (first != null) {
      first.onReferral();
    }
  }

  private void consider(List<Option> options, Claim joiner, @Nullable Contact peer, int rank) {
    if (peer != null
        && !peer.id().equals(joiner.peer().id())
        && peer.address().isReachableFrom(joiner.peer().address())) {
      int closeness = peer.place().closeness(joiner.peer().place());
      options.add(new Option(peer, 3 * rank - closeness, context.random().nextDouble()));
    }
  }

  private static List<Contact> best(List<Option> options, int most) {
    options.sort(Comparator.comparingInt(Option::rank).thenComparingDouble(Option::draw));
    return options.stream().map(Option::peer).distinct().limit(most).toList();
  }
}
