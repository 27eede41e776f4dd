package org.coppice.node;

import java.security.SecureRandom;
import org.coppice.node.webrtc.DtlsWarmup;

/**
 * Builds the curves' tables and compiles the stream's path on another core, while a node starts.
 */
public final class Warmup {
  private Warmup() {}

  /** Returns at once. */
  public static void start() {
    Threads.start("warmup", Warmup::run);
  }

  /** For a node that serves the page: spares its first viewer a cold handshake. Returns at once. */
  static void forPages() {
    Threads.start("warmup-pages", DtlsWarmup::run);
  }

  private static void run() {
    new SecureRandom().nextBytes(new byte[1]);
    new DryRun().run();
  }
}
