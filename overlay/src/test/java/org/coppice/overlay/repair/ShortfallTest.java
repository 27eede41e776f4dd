package org.coppice.overlay.repair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.repair.BlockRequestTest.bits;
import static org.coppice.overlay.stream.Fronts.Outlook.COMING;
import static org.coppice.overlay.stream.Fronts.Outlook.PASSED;
import static org.coppice.overlay.stream.Fronts.Outlook.STALLED;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.coppice.overlay.repair.Shortfall.Gap;
import org.coppice.overlay.repair.Shortfall.Phase;
import org.coppice.overlay.repair.Shortfall.Stripe;
import org.coppice.overlay.stream.Fronts.Outlook;
import org.coppice.overlay.stream.Shape;
import org.junit.jupiter.api.Test;

/** Two rows on four trees: tree t has fragments t and t + 4, and any six give the block. */
class ShortfallTest {
  private static final Shape SHAPE = new Shape(2, 6, 8, 1000);

  private int forwarded = -1;
  private Phase phase = Phase.PRESSING;
  private double loss;

  @Test
  void aLossThatParityWillCoverIsNotAskedFor() {
    assertThat(asked(bits(0, 1, 5), PASSED, PASSED, COMING, COMING)).isEqualTo(bits());
  }

  @Test
  void withoutTheParityTreeItIsAskedForOnceTimePressesOrAllTreesHaveCome() {
    assertThat(asked(bits(0, 1, 5), PASSED, PASSED, COMING, STALLED)).isEqualTo(bits(4));
    phase = Phase.EARLY;
    assertThat(asked(bits(0, 1, 5), PASSED, PASSED, COMING, STALLED)).isEqualTo(bits());
    assertThat(asked(bits(0, 1, 5, 2, 6), PASSED, PASSED, PASSED, STALLED)).isEqualTo(bits(4));
  }

  @Test
  void aRelayAsksForWhatItsChildrenWouldMissEvenSo() {
    forwarded = 0;
    assertThat(gaps(bits(0, 1, 5), PASSED, PASSED, COMING, COMING))
        .singleElement()
        .matches(gap -> gap.fragments().equals(bits(4)) && !gap.isNeeded());
  }

  @Test
  void aDeadTreesStripeIsAskedForOnceMostOthersHaveCome() {
    assertThat(asked(bits(), COMING, COMING, STALLED, STALLED)).isEqualTo(bits());
    assertThat(asked(bits(0, 4), PASSED, COMING, STALLED, STALLED)).isEqualTo(bits(2, 6));
  }

  @Test
  void aSlowTreeIsWaitedForUntilTheLastCall() {
    assertThat(asked(bits(0, 4, 1, 5), PASSED, PASSED, COMING, COMING)).isEqualTo(bits());
    phase = Phase.LAST_CALL;
    assertThat(asked(bits(0, 4, 1, 5), PASSED, PASSED, COMING, COMING)).isEqualTo(bits(2, 6));
  }

  @Test
  void underHeavyLossItAsksForMoreThanItNeeds() {
    BitSet held = bits(0, 1, 2, 3, 4);
    assertThat(asked(held, PASSED, PASSED, PASSED, PASSED).cardinality()).isOne();
    loss = 0.2;
    assertThat(asked(held, PASSED, PASSED, PASSED, PASSED).cardinality()).isEqualTo(2);
  }

  private BitSet asked(BitSet covered, Outlook... outlooks) {
    BitSet all = new BitSet();
    gaps(covered, outlooks).forEach(gap -> all.or(gap.fragments()));
    return all;
  }

  /** The higher a tree's number, the longer ago it moved. */
  private List<Gap> gaps(BitSet covered, Outlook... outlooks) {
    List<Stripe> stripes =
        IntStream.range(0, outlooks.length)
            .mapToObj(tree -> new Stripe(tree, outlooks[tree], tree == forwarded, -tree))
            .toList();
    return Shortfall.of(SHAPE, covered, stripes, phase, loss);
  }
}
