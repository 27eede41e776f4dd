package org.coppice.overlay.coding;

import java.util.Arrays;

/** One table look-up a byte, for the last bytes that fill no word or vector. */
final class TableKernel implements Kernel {
  static final TableKernel INSTANCE = new TableKernel();

  private final byte[][] products = new byte[256][256];

  private TableKernel() {
    for (int a = 0; a < 256; a++) {
      for (int b = 0; b < 256; b++) {
        products[a][b] = Galois.multiply(a, b);
      }
    }
  }

  @Override
  public void multiply(byte[] matrix, byte[][] inputs, byte[][] outputs, int offset, int length) {
    int cell = 0;
    for (byte[] output : outputs) {
      Arrays.fill(output, offset, offset + length, (byte) 0);
      for (byte[] input : inputs) {
        multiplyAdd(products[matrix[cell++] & 0xFF], input, output, offset, offset + length);
      }
    }
  }

  private static void multiplyAdd(byte[] times, byte[] input, byte[] output, int from, int to) {
    for (int i = from; i < to; i++) {
      output[i] ^= times[input[i] & 0xFF];
    }
  }
}
