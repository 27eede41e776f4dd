package org.coppice.browser.jdk.java.security;

import java.security.NoSuchAlgorithmException;
import org.bouncycastle.util.Arrays;

/**
 * SHA-256 only (FIPS 180-4). Every byte of the stream passes through it, and TeaVM leaves Bouncy
 * Castle's small methods as calls, so here a block is one method.
 */
public final class TMessageDigest {
  private static final int BLOCK_BYTES = 64;
  private static final int[] INITIAL = rootsOfPrimes(8, 2);
  private static final int[] ROUND_CONSTANTS = rootsOfPrimes(64, 3);

  private final int[] state = INITIAL.clone();
  private final int[] schedule = new int[64];
  private final byte[] partial = new byte[BLOCK_BYTES];
  private long total;

  private TMessageDigest() {}

  /** The first 32 bits after the point, of that root of each of the first primes. */
  private static int[] rootsOfPrimes(int count, int degree) {
    int[] bits = new int[count];
    for (int number = 2, found = 0; found < count; number++) {
      int divisor = 2;
      while (number % divisor != 0) {
        divisor++;
      }
      if (divisor == number) {
        bits[found++] = (int) (long) (Math.pow(number, 1.0 / degree) * 0x1p32);
      }
    }
    return bits;
  }

  public static TMessageDigest getInstance(String algorithm) throws NoSuchAlgorithmException {
    if (!algorithm.equals("SHA-256")) {
      throw new NoSuchAlgorithmException(algorithm);
    }
    return new TMessageDigest();
  }

  public static boolean isEqual(byte[] one, byte[] other) {
    return Arrays.constantTimeAreEqual(one, other);
  }

  public void update(byte[] input) {
    update(input, 0, input.length);
  }

  public void update(byte[] input, int offset, int length) {
    for (int at = offset, end = offset + length; at < end; ) {
      int held = (int) (total % BLOCK_BYTES);
      int taken = Math.min(BLOCK_BYTES - held, end - at);
      if (taken == BLOCK_BYTES) {
        compress(input, at);
      } else {
        System.arraycopy(input, at, partial, held, taken);
        if (held + taken == BLOCK_BYTES) {
          compress(partial, 0);
        }
      }
      at += taken;
      total += taken;
    }
  }

  public byte[] digest() {
    byte[] padding = new byte[9 + (int) Math.floorMod(-total - 9, (long) BLOCK_BYTES)];
    padding[0] = (byte) 0x80;
    for (int i = 0; i < Long.BYTES; i++) {
      padding[padding.length - 1 - i] = (byte) ((8 * total) >>> (8 * i));
    }
    update(padding);
    byte[] hash = new byte[32];
    for (int i = 0; i < hash.length; i++) {
      hash[i] = (byte) (state[i / 4] >>> (24 - 8 * (i % 4)));
    }
    System.arraycopy(INITIAL, 0, state, 0, state.length);
    total = 0;
    return hash;
  }

  private void compress(byte[] in, int offset) {
    int[] w = schedule;
    int[] k = ROUND_CONSTANTS;
    for (int t = 0, at = offset; t < 16; t++, at += 4) {
      w[t] = in[at] << 24 | (in[at + 1] & 255) << 16 | (in[at + 2] & 255) << 8 | (in[at + 3] & 255);
    }
    for (int t = 16; t < 64; t++) {
      int x = w[t - 15];
      int y = w[t - 2];
      int sigma0 = (x >>> 7 | x << 25) ^ (x >>> 18 | x << 14) ^ (x >>> 3);
      int sigma1 = (y >>> 17 | y << 15) ^ (y >>> 19 | y << 13) ^ (y >>> 10);
      w[t] = sigma1 + w[t - 7] + sigma0 + w[t - 16];
    }
    int a = state[0];
    int b = state[1];
    int c = state[2];
    int d = state[3];
    int e = state[4];
    int f = state[5];
    int g = state[6];
    int h = state[7];
    for (int t = 0; t < 64; t++) {
      int sum1 = (e >>> 6 | e << 26) ^ (e >>> 11 | e << 21) ^ (e >>> 25 | e << 7);
      int sum0 = (a >>> 2 | a << 30) ^ (a >>> 13 | a << 19) ^ (a >>> 22 | a << 10);
      int first = h + sum1 + (g ^ (e & (f ^ g))) + k[t] + w[t];
      int second = sum0 + ((a & b) | (c & (a | b)));
      h = g;
      g = f;
      f = e;
      e = d + first;
      d = c;
      c = b;
      b = a;
      a = first + second;
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
    state[4] += e;
    state[5] += f;
    state[6] += g;
    state[7] += h;
  }
}
