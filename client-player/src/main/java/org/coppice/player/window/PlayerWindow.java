package org.coppice.player.window;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.swing.JOptionPane;
import javax.swing.SwingUtilities;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeRuntime;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.player.Preferences;
import org.coppice.player.broadcast.BroadcastStarter;
import org.coppice.player.desktop.Display;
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
  public record Setup(
      NodeRuntime node,
      Preferences preferences,
      BroadcastStarter broadcasts,
      Consumer<String> terminal) {}

  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private volatile @Nullable PlayerFrame frame;

  private PlayerWindow() {}

  /** The options, with the upload limit that the viewer last chose in a window. */
  public static NodeOptions withChosenUpload(NodeOptions options) {
    return new Memory(options.stateDir()).withUpload(options);
  }

  /** Shows a failure in a dialog, if there is a display, and waits until it is dismissed. */
  public static void alert(String failure) {
    if (Display.obstacle().isEmpty()) {
      CompletableFuture.runAsync(
              () -> {
                Theme.install();
                Column text =
                    new Column(420, 0, Theme.paragraph(Theme.sentence(failure), Theme.TEXT));
                JOptionPane.showMessageDialog(null, text, "Coppice", JOptionPane.ERROR_MESSAGE);
              },
              SwingUtilities::invokeLater)
          .exceptionally(noToolkit -> null)
          .join();
    }
  }

  /** Opens a window, which stays until it is closed. Without a link, it asks for one. */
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
            IOException failure = new IOException(Display.explain(broken), broken);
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
   * Completes when the window has closed, its broadcast is over and the node has left its channel.
   * It fails with an {@link IOException} fit to show if the link that it was opened with could not
   * be played.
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
