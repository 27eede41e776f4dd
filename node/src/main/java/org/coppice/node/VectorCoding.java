package org.coppice.node;

import java.util.concurrent.atomic.AtomicBoolean;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.coding.Acceleration;
import org.coppice.overlay.time.Nanos;
import org.slf4j.LoggerFactory;

/** Moves Reed-Solomon coding to the Vector API, once the streams are fast enough to repay that. */
final class VectorCoding {
  /** Compiling the vector path costs more CPU than minutes of coding a slower stream. */
  private static final long WORTHWHILE_BITS_PER_SECOND = 8_000_000;

  private static final long PATIENCE_NS = Nanos.seconds(10);
  private static final AtomicBoolean HAS_STARTED = new AtomicBoolean();

  private VectorCoding() {}

  static void consider(NodeStatus status) {
    long rate =
        status.channels().stream().mapToLong(channel -> channel.stream().bitsPerSecond()).sum();
    if (rate >= WORTHWHILE_BITS_PER_SECOND
        && hasOptimisingCompiler()
        && !HAS_STARTED.getAndSet(true)) {
      Threads.start("vectors", VectorCoding::turnOn);
    }
  }

  /** Without it, vector code stays slower than a plain loop. */
  private static boolean hasOptimisingCompiler() {
    return !System.getProperty("java.vm.info", "").contains("emulated-client");
  }

  /**
   * Naming an incubating module on the command line prints a warning that no flag silences, and
   * slows every start. So it is loaded here, the way that the JDK loads its own agents' modules.
   * The launcher's manifest opens the way; without that, the portable path stays.
   */
  private static void turnOn() {
    try {
      if (!Acceleration.isPossible()) {
        Class.forName("jdk.internal.module.Modules")
            .getMethod("loadModule", String.class)
            .invoke(null, "jdk.incubator.vector");
      }
      Acceleration.warmUp(System::nanoTime, PATIENCE_NS);
    } catch (ReflectiveOperationException closed) {
      LoggerFactory.getLogger(VectorCoding.class).debug("No Vector API on this JVM", closed);
    }
  }
}
