package org.coppice.source.input;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.coppice.node.dashboard.Copyable;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.source.feed.Pace;
import org.coppice.source.feed.Takes;

/** An input that has been checked, and whose port, if it has one, is bound. */
public interface Input extends Closeable {
  /** Asked at the start of each take. */
  Pace pace();

  /**
   * Writes until the input ends or the thread is interrupted.
   *
   * @throws IOException with a message fit to show
   */
  void run(Takes takes) throws IOException, InterruptedException;

  /** 0 if it cannot be known beforehand. */
  default long expectedBitsPerSecond() {
    return 0;
  }

  /** Whether an encoder sends to it, whenever that likes. */
  default boolean listens() {
    return false;
  }

  /** Lets an input that needs a secret, and was given none, derive one that lasts. */
  default void useChannelKey(SigningKey key, Path stateFolder) throws IOException {}

  /** What to paste into the encoder. Secrets are for a person's eyes, never for a log. */
  default List<Copyable> encoderSettings(boolean showSecrets) {
    return List.of();
  }

  @Override
  default void close() throws IOException {}
}
