package org.coppice.player.window;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coppice.node.feed.Feed;
import org.coppice.node.output.Destination;
import org.coppice.node.output.Output;
import org.coppice.node.output.Sink;
import org.jspecify.annotations.Nullable;

/** Records to a new file named after the time, so that no recording ever replaces another. */
final class Recorder {
  private static final DateTimeFormatter NAME =
      DateTimeFormatter.ofPattern("'Coppice' yyyy-MM-dd HH.mm.ss", Locale.ROOT);

  private final Path folder;
  private final Consumer<String> notes;
  private @Nullable Output output;
  private CompletableFuture<Void> written = CompletableFuture.completedFuture(null);

  /** The notes come on any thread. */
  Recorder(Path folder, Consumer<String> notes) {
    this.folder = folder;
    this.notes = notes;
  }

  /** Begins at the feed's last keyframe. */
  void start(Feed feed, LocalDateTime now) {
    Path file = folder.resolve(NAME.format(now) + ".ts");
    for (int copy = 2; Files.exists(file); copy++) {
      file = folder.resolve(NAME.format(now) + " (" + copy + ").ts");
    }
    try {
      Sink sink = new Destination.File(file).open(false);
      Output started = Output.start(feed, sink);
      output = started;
      notes.accept("Recording to " + sink.name());
      written = started.done().thenRun(() -> notes.accept(outcome(started, sink.name())));
    } catch (IOException failed) {
      notes.accept("Not recording: " + failed.getMessage());
    }
  }

  private static String outcome(Output output, String name) {
    if (output.failure() != null) {
      return "The recording " + output.failure();
    }
    return output.writtenBytes() == 0 ? "There was nothing to record" : "Saved " + name;
  }

  void stop() {
    if (output != null) {
      output.stop();
      output = null;
    }
  }

  /** Completes when the latest recording's file is closed. */
  CompletableFuture<Void> written() {
    return written;
  }

  boolean isRecording() {
    return output != null && !written.isDone();
  }

  long bytes() {
    return output == null ? 0 : output.writtenBytes();
  }
}
