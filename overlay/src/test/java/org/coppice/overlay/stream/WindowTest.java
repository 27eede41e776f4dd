package org.coppice.overlay.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Sha256;
import org.junit.jupiter.api.Test;

class WindowTest {
  private final Epoch epoch = Golden.epoch(false);
  private final Window window = new Window();

  private void describe(int number, int length) {
    Shape shape = Shape.of(epoch.layout(), length);
    byte[][] fragments = new byte[shape.total()][];
    Arrays.setAll(
        fragments, index -> Fragment.blank(epoch.tag(), number, index, shape.payloadBytes()));
    Digest.Header header = new Digest.Header(number, 0, 0, 0, 0, new Rates(0, 0, false), length);
    window.describe(
        Digest.sign(epoch, Golden.KEY, header, fragments, null, Sha256.newDigest()), 0, 0);
  }

  @Test
  void aLeapInTheNumbersKeepsAtMost4096Places() {
    describe(Integer.MAX_VALUE - 10, 0);
    describe(Integer.MAX_VALUE - 9, 0);
    describe(Integer.MAX_VALUE - 9 + 4095, 0);
    assertThat(window.oldest()).isEqualTo(Integer.MAX_VALUE - 9);

    describe(1_000_000 + Integer.MIN_VALUE, 0);
    assertThat(window.oldest()).isEqualTo(window.newest());
  }

  @Test
  void theOldestBlocksGoBeyond32Mebibytes() {
    int length = Shape.maxLength(epoch.layout());
    Shape shape = Shape.of(epoch.layout(), length);
    int most = (32 << 20) / (shape.total() * shape.payloadBytes());

    for (int number = 0; number < most + 3; number++) {
      describe(number, length);
    }

    assertThat(window.oldest()).isEqualTo(3);
  }
}
