package org.coppice.player.rewind;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.coppice.node.feed.Chunk;

/**
 * A stretch of the history, in a file of its own that only its owner can read.
 *
 * <p>The file is deleted as soon as it is open, so that not even a killed player leaves it behind.
 * Windows refuses that, and there it goes when it is closed.
 */
final class Reel implements Closeable {
  private static final int HEADER_BYTES = 2 * Integer.BYTES + Long.BYTES + 1;
  private static final int NO_PREAMBLE = -1;

  final long firstNs;
  private final Path path;

  /** Not a channel, which the interrupt of any reader would close. */
  private final RandomAccessFile file;

  private long bytes;

  Reel(Path folder, long firstNs) throws IOException {
    this.firstNs = firstNs;
    path = Files.createTempFile(folder, "rewind", ".tmp");
    try {
      file = new RandomAccessFile(path.toFile(), "rw");
    } finally {
      if (!path.toFile().delete()) {
        path.toFile().deleteOnExit();
      }
    }
  }

  static int sizeOf(Chunk chunk) {
    return HEADER_BYTES + chunk.withPreamble().length;
  }

  synchronized long bytes() {
    return bytes;
  }

  synchronized void append(Chunk chunk) throws IOException {
    byte[] preamble = chunk.preamble();
    ByteBuffer record =
        ByteBuffer.allocate(sizeOf(chunk))
            .putInt(preamble == null ? NO_PREAMBLE : preamble.length)
            .putInt(chunk.bytes().length)
            .putLong(chunk.inputNs())
            .put((byte) (chunk.afterGap() ? 1 : 0))
            .put(chunk.withPreamble());
    file.seek(bytes);
    file.write(record.array());
    bytes += record.capacity();
  }

  synchronized Chunk read(long offset) throws IOException {
    file.seek(offset);
    ByteBuffer header = ByteBuffer.wrap(next(HEADER_BYTES));
    int preambleBytes = header.getInt();
    byte[] preamble = preambleBytes == NO_PREAMBLE ? null : next(preambleBytes);
    byte[] content = next(header.getInt());
    long inputNs = header.getLong();
    return new Chunk(content, preamble, header.get() == 1, inputNs);
  }

  private byte[] next(int count) throws IOException {
    byte[] read = new byte[count];
    file.readFully(read);
    return read;
  }

  @Override
  public synchronized void close() throws IOException {
    file.close();
    Files.deleteIfExists(path);
  }
}
