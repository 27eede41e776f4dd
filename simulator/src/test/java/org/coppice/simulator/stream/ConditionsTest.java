package org.coppice.simulator.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Scenario;
import org.junit.jupiter.api.Test;

class ConditionsTest {
  @Test
  void drawsSpanTheirRangesWithinTheBoundOnCost() {
    List<Conditions> drawn =
        IntStream.range(0, 2000)
            .mapToObj(seed -> Conditions.draw(new SplittableRandom(seed), Scenario.DRAWN))
            .toList();
    assertThat(drawn).map(Conditions::viewers).contains(3).allMatch(size -> size <= 150);
    assertThat(drawn)
        .allMatch(one -> one.viewers() * one.bitsPerSecond() < 46_000_000)
        .anyMatch(one -> one.bitsPerSecond() > 5_000_000)
        .anyMatch(one -> one.layout().latencyNs() < Nanos.millis(600))
        .anyMatch(one -> one.layout().trees() == 1)
        .anyMatch(one -> one.mix().ipv6Only() > 0);
  }

  @Test
  void aGivenSizeOverridesTheDrawnOne() {
    assertThat(Conditions.draw(new SplittableRandom(1), 7).viewers()).isEqualTo(7);
  }
}
