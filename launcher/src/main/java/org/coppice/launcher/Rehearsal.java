package org.coppice.launcher;

import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.coppice.node.Threads;
import org.coppice.overlay.api.Broadcast;

/**
 * A moment's broadcast on loopback, through the real commands. The start script has the JVM archive
 * the classes that it loads, so that later runs need not read and verify them.
 */
final class Rehearsal {
  /** The system property that asks for a rehearsal, and names a folder for its files. */
  static final String PROPERTY = "coppice.rehearsal";

  private static final int PACKETS = 300;
  private static final long PATIENCE_MS = 15_000;

  private final Path folder;

  Rehearsal(Path folder) {
    this.folder = folder;
  }

  void run() {
    try {
      Path linkFile = folder.resolve("link");
      System.setIn(new ByteArrayInputStream(nullPackets()));
      Thread source = start("source", "-", "--link-file", linkFile, "--wait-for-viewers", 2);
      while (source.isAlive() && !Files.exists(linkFile)) {
        source.join(10);
      }
      start("relay", "--link-file", linkFile);
      start("play", "--link-file", linkFile, "--output", folder.resolve("stream.ts"))
          .join(PATIENCE_MS);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  private Thread start(Object... words) {
    List<Object> all = new ArrayList<>(List.of(words));
    all.addAll(List.of("--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--state-dir", folder));
    String[] args = all.stream().map(Object::toString).toArray(String[]::new);
    return Threads.start(args[0], () -> Main.commandLine(args).execute(args));
  }

  private static byte[] nullPackets() {
    byte[] packets = new byte[PACKETS * Broadcast.PACKET_BYTES];
    byte[] header = {0x47, 0x1F, (byte) 0xFF, 0x10};
    for (int at = 0; at < packets.length; at += Broadcast.PACKET_BYTES) {
      System.arraycopy(header, 0, packets, at, header.length);
    }
    return packets;
  }
}
