package org.coppice.overlay.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import org.coppice.overlay.Golden;
import org.coppice.overlay.repair.BlockRequest.Part;
import org.coppice.overlay.repair.BlockRequest.State;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.wire.NodeId;
import org.junit.jupiter.api.Test;

class BlockRequestTest {
  private static final NodeId ONE = new NodeId(1, 1);
  private static final NodeId OTHER = new NodeId(2, 2);
  private static final long UNTIL_NS = Nanos.millis(100);

  private final BlockRequest request = new BlockRequest(new RepairTimings(Nanos.SECOND));

  @Test
  void aPartThatIsAnsweredInFullIsForgottenAndNoFailure() {
    request.onAsked(new Part(ONE, bits(1, 9), 0, UNTIL_NS));
    request.settle(bits(1), 1);
    assertThat(request.state(1)).isEqualTo(State.ASKED);

    assertThat(request.settle(bits(1, 9), UNTIL_NS)).isEmpty();
    assertThat(request.state(UNTIL_NS)).isEqualTo(State.OPEN);
    assertThat(request.failures()).isZero();
  }

  @Test
  void aPartWhoseTimeRunsOutFreesItsFragmentsAndNoOthers() {
    Part first = new Part(ONE, bits(1), 0, UNTIL_NS);
    request.onAsked(first);
    request.onAsked(new Part(OTHER, bits(2), 0, 2 * UNTIL_NS));
    assertThat(request.wakeNs(0)).isEqualTo(UNTIL_NS);

    assertThat(request.settle(bits(), UNTIL_NS)).containsExactly(first);
    assertThat(request.awaited()).isEqualTo(bits(2));
    assertThat(request.failures()).isOne();
  }

  @Test
  void aRequestForTheDigestAloneIsAwaitedUntilThereIsOne() {
    request.onAsked(new Part(ONE, bits(), 0, UNTIL_NS));
    request.settle(null, 1);
    assertThat(request.awaits(ONE)).isTrue();

    request.settle(bits(), 2);
    assertThat(request.awaits(ONE)).isFalse();
  }

  @Test
  void eachRefusalPausesItLongerUntilAnAdvert() {
    request.onRefused(ONE, null, 0);
    long firstNs = request.wakeNs(0);
    request.onRefused(OTHER, null, 0);
    assertThat(request.wakeNs(0)).isEqualTo(2 * firstNs);
    assertThat(request.state(firstNs)).isEqualTo(State.PAUSED);

    request.onAdvert(ONE);
    assertThat(request.state(firstNs)).isEqualTo(State.OPEN);
    assertThat(request.wasRefusedBy(ONE)).isFalse();
    assertThat(request.wasRefusedBy(OTHER)).isTrue();
  }

  @Test
  void aRefusalThatNamesARelayIsFollowedAtOnceButNotInACircle() {
    request.onRefused(ONE, Golden.SWISS, 0);
    assertThat(request.named()).isEqualTo(Golden.SWISS);
    assertThat(request.state(0)).isEqualTo(State.OPEN);

    request.onRefused(Golden.SWISS.id(), Golden.SWISS, 0);
    assertThat(request.state(0)).isEqualTo(State.PAUSED);
  }

  @Test
  void whenAllHaveRefusedEachGetsAnotherChanceAfterAPause() {
    request.onRefused(ONE, null, 0);
    request.onNobodyToAsk(UNTIL_NS);

    assertThat(request.state(UNTIL_NS)).isEqualTo(State.PAUSED);
    assertThat(request.wasRefusedBy(ONE)).isFalse();
  }

  static BitSet bits(int... indices) {
    BitSet bits = new BitSet();
    for (int index : indices) {
      bits.set(index);
    }
    return bits;
  }
}
