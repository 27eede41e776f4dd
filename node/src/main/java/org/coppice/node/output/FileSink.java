package org.coppice.node.output;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.locks.LockSupport;
import org.coppice.media.ts.TsPacket;
import org.coppice.node.text.Failures;
import org.coppice.node.text.SafeText;
import org.coppice.node.text.Units;
import org.jspecify.annotations.Nullable;

/** A file or a pipe. If no stream ever comes, the disk is left as it was found. */
final class FileSink implements Sink {
  private final FileChannel channel;
  private final String name;
  private final boolean isRecording;
  private final @Nullable Path created;
  private long writtenBytes;

  private FileSink(FileChannel channel, String name, boolean isRecording, @Nullable Path created) {
    this.channel = channel;
    this.name = name;
    this.isRecording = isRecording;
    this.created = created;
  }

  static FileSink standardOutput() {
    FileChannel out = new FileOutputStream(FileDescriptor.out).getChannel();
    return new FileSink(out, "standard output", false, null);
  }

  static FileSink open(Path path, boolean overwrite) throws IOException {
    String name = SafeText.of(path.toString());
    boolean isNew = !Files.exists(path);
    boolean isRecording = isNew || Files.isRegularFile(path);
    if (!isNew && isRecording && !overwrite && Files.size(path) > 0) {
      throw new IOException(name + " already exists; choose another name, or add --overwrite");
    }
    try {
      FileChannel channel =
          isNew
              ? FileChannel.open(path, StandardOpenOption.WRITE, StandardOpenOption.CREATE_NEW)
              : FileChannel.open(path, StandardOpenOption.WRITE);
      if (isRecording && isTaken(channel)) {
        channel.close();
        throw new IOException("another program is recording to it");
      }
      return new FileSink(channel, name, isRecording, isNew ? path : null);
    } catch (IOException failed) {
      throw Failures.of("cannot write to " + name, failed);
    }
  }

  /** Locks a byte past any content, as a lock on the content would keep readers out on Windows. */
  private static boolean isTaken(FileChannel channel) {
    try {
      return channel.tryLock(Long.MAX_VALUE - 1, 1, false) == null;
    } catch (OverlappingFileLockException byThisProcess) {
      return true;
    } catch (IOException noLocksOnThisDisk) {
      return false;
    }
  }

  @Override
  public boolean write(byte[] packets) throws IOException {
    try {
      if (isRecording && writtenBytes == 0) {
        channel.truncate(0);
      }
      ByteBuffer rest = ByteBuffer.wrap(packets);
      while (rest.hasRemaining()) {
        int count = channel.write(rest);
        writtenBytes += count;
        if (count == 0) {
          // A pipe that its other user made non-blocking is full.
          LockSupport.parkNanos(1_000_000);
        }
      }
      return true;
    } catch (IOException failed) {
      if (!isRecording && isPipe(failed)) {
        return false;
      }
      throw Failures.of(
          "stopped writing to " + name + " after " + Units.size(writtenBytes), failed);
    }
  }

  /** The error's words depend on the locale, so this also asks whether one can seek. */
  private boolean isPipe(IOException failure) {
    try {
      channel.position();
      return Failures.reason(failure).contains("pipe");
    } catch (IOException cannotSeek) {
      return true;
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      if (isRecording && writtenBytes % TsPacket.BYTES != 0) {
        channel.truncate(writtenBytes - writtenBytes % TsPacket.BYTES);
      }
    }
    if (created != null && writtenBytes == 0) {
      Files.deleteIfExists(created);
    }
  }
}
