package org.coppice.overlay.repair;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.coppice.overlay.stream.Fronts.Outlook;
import org.coppice.overlay.stream.Shape;

/** Which fragments of a block to ask for: as few as make it whole, beyond those on their way. */
final class Shortfall {
  /**
   * One data tree, as it stands to the block.
   *
   * @param isForwarded this node has children on it
   * @param movedNs when it last brought anything
   */
  record Stripe(int tree, Outlook outlook, boolean isForwarded, long movedNs) {}

  /**
   * Fragments of one tree.
   *
   * @param isNeeded false if only this node's children are waiting for them
   */
  record Gap(Stripe stripe, BitSet fragments, boolean isNeeded) {}

  /** How far a block is on its way to its deadline. */
  enum Phase {
    /** There is time to see what all the trees bring, and then to ask once. */
    EARLY,
    /** Slow trees are still counted on, but what the others have lost cannot wait for them. */
    PRESSING,
    /** A slow tree or two are no longer counted on. */
    LAST_CALL
  }

  /** Lost before late, and a tree that has just died before one that others may lack as well. */
  private static final Comparator<Stripe> WORTH_ASKING =
      Comparator.comparing((Stripe stripe) -> stripe.outlook() == Outlook.COMING)
          .thenComparing(stripe -> !stripe.isForwarded())
          .thenComparing(stripe -> stripe.outlook() != Outlook.PASSED)
          .thenComparingLong(stripe -> -stripe.movedNs());

  /**
   * When more trees than this are slow, the delay is the node's own, and asking would add to it.
   */
  private static final int MOST_SLOW_TREES = 2;

  private Shortfall() {}

  /** The usual case, told cheaply: it is early, a tree is coming, and no child waits for a loss. */
  static boolean isPremature(List<Stripe> stripes, Phase phase) {
    boolean isAnyComing = false;
    for (Stripe stripe : stripes) {
      if (stripe.isForwarded() && stripe.outlook() == Outlook.PASSED) {
        return false;
      }
      isAnyComing |= stripe.outlook() == Outlook.COMING;
    }
    return isAnyComing && phase == Phase.EARLY;
  }

  /**
   * Returns the gaps to fill now.
   *
   * @param covered the fragments that are held, or that a helper is counted on for
   * @param loss the share of datagrams that get lost
   */
  static List<Gap> of(Shape shape, BitSet covered, List<Stripe> stripes, Phase phase, double loss) {
    long slow = count(stripes, stripe -> stripe.outlook() == Outlook.COMING);
    boolean isLastCall = phase == Phase.LAST_CALL && slow <= MOST_SLOW_TREES;
    int coming = 0;
    for (Stripe stripe : stripes) {
      if (stripe.outlook() == Outlook.COMING && !isLastCall) {
        coming += missing(shape, covered, stripe).cardinality();
      }
    }
    int needed = shape.data() - covered.get(0, shape.total()).cardinality();
    needed -= (int) Math.round(coming * (1 - loss));
    // Until most trees have brought a block here, the helpers are unlikely to have it either.
    boolean isRipe =
        switch (phase) {
          case EARLY -> slow == 0;
          case PRESSING -> slow <= count(stripes, stripe -> stripe.outlook() == Outlook.PASSED);
          case LAST_CALL -> true;
        };
    int wanted = needed > 0 && isRipe ? needed + margin(needed, loss) : 0;
    List<Stripe> worthAsking = new ArrayList<>(stripes);
    worthAsking.removeIf(stripe -> wanted == 0 && !stripe.isForwarded());
    worthAsking.sort(WORTH_ASKING);
    return gaps(shape, covered, worthAsking, wanted, isLastCall);
  }

  private static List<Gap> gaps(
      Shape shape, BitSet covered, List<Stripe> stripes, int inAll, boolean isLastCall) {
    int wanted = inAll;
    List<Gap> gaps = new ArrayList<>();
    for (Stripe stripe : stripes) {
      boolean isLost = stripe.outlook() == Outlook.PASSED;
      if (isLastCall || stripe.outlook() != Outlook.COMING) {
        BitSet fragments = missing(shape, covered, stripe);
        // What a relay loses, all below it lose, so it asks even where parity would do.
        int most = isLost && stripe.isForwarded() ? shape.rows() : Math.max(0, wanted);
        while (fragments.cardinality() > most) {
          fragments.clear(fragments.length() - 1);
        }
        if (!fragments.isEmpty()) {
          gaps.add(new Gap(stripe, fragments, wanted > 0));
          wanted -= fragments.cardinality();
        }
      }
    }
    return gaps;
  }

  /** How many more to ask for, since some answers will be lost. */
  static int margin(int needed, double loss) {
    return (int) (1.5 * needed * loss + 0.8);
  }

  private static BitSet missing(Shape shape, BitSet covered, Stripe stripe) {
    BitSet missing = new BitSet();
    for (int index = stripe.tree(); index < shape.total(); index += shape.total() / shape.rows()) {
      missing.set(index, !covered.get(index));
    }
    return missing;
  }

  private static long count(List<Stripe> stripes, Predicate<Stripe> test) {
    long count = 0;
    for (Stripe stripe : stripes) {
      count += test.test(stripe) ? 1 : 0;
    }
    return count;
  }
}
