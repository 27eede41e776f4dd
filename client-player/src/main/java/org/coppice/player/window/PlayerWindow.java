package org.coppice.player.window;

import java.awt.AWTError;
import java.awt.GraphicsEnvironment;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.swing.SwingUtilities;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeRuntime;
import org.coppice.node.text.Failures;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.player.Preferences;
import org.coppice.player.playback.Playback;
import org.jspecify.annotations.Nullable;

/** The desktop player, on a node that its caller starts and closes. Any thread may call it. */
@SuppressWarnings("FutureReturnValueIgnored") // Work for the event thread is not waited for.
public final class PlayerWindow implements AutoCloseable {
  /**
   * What a window runs on.
   *
   * @param terminal is told what happens, a line at a time
   */
  public record Setup(NodeRuntime node, Preferences preferences, Consumer<String> terminal) {}

  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private volatile @Nullable PlayerFrame frame;

  private PlayerWindow() {}

  /** Whether there is a display, and a Java that can open a window on it. */
  public static boolean isAvailable() {
    try {
      return !GraphicsEnvironment.isHeadless()
          && GraphicsEnvironment.getLocalGraphicsEnvironment().getScreenDevices().length > 0;
    } catch (AWTError | LinkageError noDisplay) {
      return false;
    }
  }

  /** The options, with the upload limit that the viewer last chose in a window. */
  public static NodeOptions withChosenUpload(NodeOptions options) {
    return new Memory(options.stateDir()).withUpload(options);
  }

  /** Opens a window on a channel, and says nothing in the terminal. */
  public static PlayerWindow open(NodeRuntime node, ChannelLink link) {
    return open(new Setup(node, Preferences.defaults(), line -> {}), link);
  }

  /**
   * Opens a window. With a link, it closes by itself a few seconds after that channel ends or
   * fails, unless the viewer is behind live; without one, it asks for one.
   */
  public static PlayerWindow open(Setup setup, @Nullable ChannelLink link) {
    PlayerWindow window = new PlayerWindow();
    Memory memory = new Memory(setup.node().options().stateDir());
    Tuner tuner =
        new Tuner(
            setup.node(),
            setup.preferences(),
            memory,
            setup.terminal(),
            update -> window.withFrame(shown -> shown.show(update)));
    // Joining, loading FFmpeg and building the window each take a while, so they run together.
    Tuner.Request first = link == null ? null : new Tuner.Request(link);
    Playback.warmUp();
    SwingUtilities.invokeLater(
        () -> {
          try {
            Theme.install();
            PlayerFrame built = new PlayerFrame(setup, memory, tuner, window.closed);
            window.frame = built;
            built.open(first);
          } catch (RuntimeException | LinkageError | InternalError broken) {
            IOException failure = Failures.of("cannot open a window (try --headless)", broken);
            tuner.close().thenRun(() -> window.closed.completeExceptionally(failure));
          }
        });
    if (first != null) {
      tuner.tune(first);
    }
    return window;
  }

  /** Runs on the event thread, after the task that builds the frame. */
  private void withFrame(Consumer<PlayerFrame> action) {
    SwingUtilities.invokeLater(() -> Optional.ofNullable(frame).ifPresent(action));
  }

  /**
   * Completes when the window has closed and the node has left its channel. It fails with an {@link
   * IOException} fit to show if the link that it was opened with could not be played.
   */
  public CompletableFuture<Void> closed() {
    return closed.copy();
  }

  /** Closes the window, and waits for the node to leave its channel. */
  @Override
  public void close() {
    withFrame(PlayerFrame::close);
    closed.exceptionally(failure -> null).join();
  }
}
