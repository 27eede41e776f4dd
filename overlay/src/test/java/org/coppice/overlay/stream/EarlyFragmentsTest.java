package org.coppice.overlay.stream;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.Golden;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;

class EarlyFragmentsTest {
  private final EarlyFragments early = new EarlyFragments();

  @Test
  void onlyAParentsFragmentsAreCountedOnButAllAreChecked() {
    early.add(Golden.SWISS, true, fragment(7, 3), 0);
    early.add(Golden.NOWHERE, false, fragment(7, 4), 0);

    assertThat(early.indices(7).stream()).containsExactly(3);
    assertThat(early.take(7)).hasSize(2);
    assertThat(early.take(7)).isEmpty();
  }

  @Test
  void aFloodCrowdsOutOnlyItsSenderAndOnlyForASecond() {
    for (int block = 0; block < EarlyFragments.MAX_FROM_STRANGERS; block++) {
      assertThat(early.add(Golden.NOWHERE, false, fragment(block, 0), 0)).isTrue();
    }

    assertThat(early.add(Golden.NOWHERE, false, fragment(0, 1), 0)).isFalse();
    assertThat(early.add(Golden.SWISS, true, fragment(0, 1), 0)).isTrue();
    assertThat(early.add(Golden.NOWHERE, false, fragment(0, 1), Nanos.SECOND + 1)).isTrue();
  }

  private static byte[] fragment(int block, int index) {
    return Fragment.blank(0, block, index, 10);
  }
}
