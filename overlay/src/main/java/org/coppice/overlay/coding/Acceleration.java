package org.coppice.overlay.coding;

import java.util.Random;
import java.util.function.LongSupplier;

/**
 * Switches coding to the Vector API once that is the faster path.
 *
 * <p>Until the optimising compiler has reached it, vector code is tens of times slower than a plain
 * loop, and on some JVMs it stays so. Coding therefore starts on the portable path, and a host
 * races the two on a spare thread. Both give the same bytes, so the switch changes nothing else.
 */
public final class Acceleration {
  private static final int TRIAL_BYTES = 512;
  private static final Kernel PORTABLE = new WordKernel();
  private static volatile Kernel kernel = PORTABLE;

  private final Kernel candidate = new VectorKernel();
  private final byte[][] inputs = new byte[8][TRIAL_BYTES];
  private final byte[][] outputs = new byte[2][TRIAL_BYTES];
  private final byte[] matrix = new byte[inputs.length * outputs.length];

  private Acceleration() {}

  /** Whether this JVM has the Vector API loaded, on a processor that has vectors. */
  public static boolean isPossible() {
    try {
      Class.forName("jdk.incubator.vector.ByteVector");
    } catch (ClassNotFoundException absent) {
      return false;
    }
    return VectorKernel.fitsThisProcessor();
  }

  /** Whether coding now uses the Vector API. */
  public static boolean isOn() {
    return kernel != PORTABLE;
  }

  /**
   * Exercises the vector path until it wins, and switches to it. Any thread may call this.
   *
   * @param clockNs a monotonic clock
   * @param patienceNs how long to try; the portable path stays if the other has not won by then
   * @return {@link #isOn()}
   */
  public static boolean warmUp(LongSupplier clockNs, long patienceNs) {
    if (!isOn() && isPossible()) {
      new Acceleration().race(clockNs, patienceNs);
    }
    return isOn();
  }

  static Kernel kernel() {
    return kernel;
  }

  private void race(LongSupplier clockNs, long patienceNs) {
    Random random = new Random(0);
    int winsInARow = 0;
    long startNs = clockNs.getAsLong();
    while (clockNs.getAsLong() - startNs < patienceNs) {
      // The compiler leaves out branches that it has not seen taken, so vary them.
      random.nextBytes(matrix);
      boolean won = time(candidate, clockNs) < time(PORTABLE, clockNs);
      // One win may only mean that the thread was preempted during the other's turn.
      winsInARow = won ? winsInARow + 1 : 0;
      if (winsInARow == 8) {
        kernel = candidate;
        return;
      }
    }
  }

  private long time(Kernel runner, LongSupplier clockNs) {
    long startNs = clockNs.getAsLong();
    runner.multiply(matrix, inputs, outputs, 0, TRIAL_BYTES);
    return clockNs.getAsLong() - startNs;
  }
}
