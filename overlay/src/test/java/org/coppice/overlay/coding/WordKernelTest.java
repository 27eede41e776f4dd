package org.coppice.overlay.coding;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WordKernelTest {
  @Test
  void givesTheSameBytesAsThePortablePathAndTouchesNoOthers() {
    Random random = new Random(3);
    for (int run = 0; run < 200; run++) {
      int offset = random.nextInt(12);
      int length = run < 20 ? run : random.nextInt(1223);
      byte[][] inputs = new byte[1 + random.nextInt(69)][offset + length + 1];
      byte[][] expected = new byte[1 + random.nextInt(9)][offset + length + 1];
      byte[] matrix = new byte[inputs.length * expected.length];
      random.nextBytes(matrix);
      Arrays.stream(inputs).forEach(random::nextBytes);
      Arrays.stream(expected).forEach(random::nextBytes);
      byte[][] actual = Arrays.stream(expected).map(byte[]::clone).toArray(byte[][]::new);

      TableKernel.INSTANCE.multiply(matrix, inputs, expected, offset, length);
      new WordKernel().multiply(matrix, inputs, actual, offset, length);

      assertArrayEquals(expected, actual, "run " + run);
    }
  }
}
