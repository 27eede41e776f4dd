package org.coppice.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.coppice.node.feed.Feed;
import org.coppice.node.output.Destination;
import org.coppice.node.output.Output;
import org.coppice.node.output.Sink;
import org.coppice.node.text.SafeText;
import org.coppice.overlay.api.Delivery;
import org.coppice.source.feed.Piece;

/** Keeps the bytes that are broadcast, as a viewer's output would. It never holds them up. */
final class Recording implements AutoCloseable {
  /** How long a disk or a pipe that has stalled may hold up the end. */
  private static final long LAST_WRITE_SECONDS = 5;

  private final Feed feed = new Feed();
  private final Output output;
  private boolean hasBegun;

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a warning.
  private Recording(Sink sink, Consumer<String> warnings) {
    output = Output.start(feed, sink);
    output
        .done()
        .thenRun(
            () -> {
              if (output.failure() != null) {
                warnings.accept("The recording " + output.failure() + ". The broadcast goes on");
              }
            });
  }

  /**
   * @param needed files of the broadcast's own, which not even {@code --overwrite} replaces
   * @throws IOException with a message fit to show
   */
  static Recording open(SourceOptions.RecordTo target, List<Path> needed, Consumer<String> warnings)
      throws IOException {
    Path file = target.file();
    String name = SafeText.of(file.toString());
    if (name.equals("-")) {
      throw new IOException(
          "standard output is for the link; give --record a file or a named pipe");
    }
    for (Path other : needed) {
      if (file.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize())
          || (Files.exists(file) && Files.exists(other) && Files.isSameFile(file, other))) {
        throw new IOException(name + " is the input, the key or the link file; record to another");
      }
    }
    return new Recording(new Destination.File(file).open(target.overwrite()), warnings);
  }

  void onPiece(Piece piece) {
    // The stream's first byte is a start that needs nothing before it.
    byte[] preamble = hasBegun ? piece.preamble() : new byte[0];
    feed.publish(new Delivery(0, piece.packets(), preamble, false, 0), 0);
    hasBegun = true;
  }

  /** Writes what is queued, and says whether the file holds the whole broadcast. */
  boolean finish() {
    close();
    return output.done().isDone() && output.failure() == null;
  }

  @Override
  public void close() {
    feed.end();
    output.done().completeOnTimeout(null, LAST_WRITE_SECONDS, TimeUnit.SECONDS).join();
  }
}
