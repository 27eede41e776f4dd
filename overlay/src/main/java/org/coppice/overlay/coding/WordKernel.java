package org.coppice.overlay.coding;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;

/** The portable path: Horner's rule, as in {@link VectorKernel}, on eight bytes at a time. */
final class WordKernel implements Kernel {
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long TOP_BITS = EACH_BYTE << 7;
  private static final long CARRIES = (Galois.POLYNOMIAL & 0xFF) * EACH_BYTE;

  @Override
  public void multiply(byte[] matrix, byte[][] inputs, byte[][] outputs, int offset, int length) {
    long[][] words = new long[inputs.length][length / Long.BYTES];
    for (int i = 0; i < inputs.length; i++) {
      view(inputs[i], offset, length).get(words[i]);
    }
    long[] sum = new long[length / Long.BYTES];
    for (int row = 0; row < outputs.length; row++) {
      Arrays.fill(sum, 0);
      for (int bit = Byte.SIZE - 1; bit >= 0; bit--) {
        twice(sum);
        for (int i = 0; i < inputs.length; i++) {
          if (((matrix[row * inputs.length + i] >> bit) & 1) != 0) {
            add(words[i], sum);
          }
        }
      }
      view(outputs[row], offset, length).put(sum);
    }
    int rest = length % Long.BYTES;
    TableKernel.INSTANCE.multiply(matrix, inputs, outputs, offset + length - rest, rest);
  }

  private static LongBuffer view(byte[] bytes, int offset, int length) {
    return ByteBuffer.wrap(bytes, offset, length).order(ByteOrder.nativeOrder()).asLongBuffer();
  }

  private static void twice(long[] sum) {
    for (int i = 0; i < sum.length; i++) {
      long top = sum[i] & TOP_BITS;
      sum[i] = ((sum[i] ^ top) << 1) ^ ((top - (top >>> 7)) & CARRIES);
    }
  }

  private static void add(long[] input, long[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] ^= input[i];
    }
  }
}
