package org.coppice.node.keys;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Locks on files, which the system gives up when their process dies. */
final class Locks implements AutoCloseable {
  /** Closing any channel to a file ends this process's lock on it, so a held one is not opened. */
  private static final Set<Path> HELD_HERE = new HashSet<>();

  /** Far beyond the content, which a lock would make unreadable on Windows. */
  private static final long POSITION = 1 << 30;

  private final Map<Path, FileChannel> held = new HashMap<>();

  /** Whether this process holds the file, and so must not open it. */
  static boolean isHeldHere(Path file) throws IOException {
    synchronized (HELD_HERE) {
      return Files.isRegularFile(file) && HELD_HERE.contains(file.toRealPath());
    }
  }

  /** Returns false if another holds it. The file is made if it is missing, and never changed. */
  boolean tryLock(Path file) throws IOException {
    synchronized (HELD_HERE) {
      if (isHeldHere(file)) {
        return false;
      }
      FileChannel channel =
          FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      try {
        if (channel.tryLock(POSITION, 1, false) != null) {
          Path name = file.toRealPath();
          held.put(name, channel);
          HELD_HERE.add(name);
        }
      } finally {
        if (!held.containsValue(channel)) {
          channel.close();
        }
      }
      return channel.isOpen();
    }
  }

  @Override
  public void close() throws IOException {
    synchronized (HELD_HERE) {
      HELD_HERE.removeAll(held.keySet());
      for (FileChannel channel : held.values()) {
        channel.close();
      }
      held.clear();
    }
  }
}
