package org.coppice.player.window;

import java.awt.CardLayout;
import java.awt.Dimension;
import java.awt.GraphicsDevice;
import java.awt.GraphicsEnvironment;
import java.awt.Rectangle;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.swing.JFrame;
import javax.swing.JOptionPane;
import javax.swing.WindowConstants;
import org.coppice.node.NodeOptions;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.player.session.Phase;
import org.coppice.player.session.View;
import org.jspecify.annotations.Nullable;

/** The window itself: which page it shows, and when it closes. */
final class PlayerFrame {
  private static final String NAME = "Coppice";

  private final JFrame frame = new JFrame(NAME);
  private final CardLayout pages = new CardLayout();
  private final Memory memory;
  private final Tuner tuner;
  private final StartPage start;
  private final BroadcastPage broadcast;
  private final Viewing viewing;
  private final List<UploadChooser> choosers = new ArrayList<>();
  private final CompletableFuture<Void> closed;
  private Tuner.@Nullable Request request;

  /** The link from the command line, for as long as the viewer has chosen no other. */
  private Tuner.@Nullable Request given;

  private @Nullable String failure;

  PlayerFrame(
      PlayerWindow.Setup setup, Memory memory, Tuner tuner, CompletableFuture<Void> closed) {
    this.memory = memory;
    this.tuner = tuner;
    this.closed = closed;
    NodeOptions options = setup.node().options();
    DirectoryPanel directory =
        new DirectoryPanel(memory, setup.node().directory()::list, this::watch);
    start = new StartPage(memory, chooser(options), directory, this::watch, this::turnToBroadcast);
    broadcast =
        new BroadcastPage(
            setup.broadcasts(),
            () -> obey(Command.OTHER_CHANNEL),
            this::watch,
            this::onBroadcastChange);
    viewing =
        new Viewing(
            setup.preferences(),
            options.stateDir(),
            memory,
            tuner,
            chooser(options),
            setup.terminal(),
            this::obey);
    frame.setLayout(pages);
    frame.add(start, "start");
    frame.add(broadcast, "broadcast");
    frame.add(viewing.page, "watch");
    frame.setIconImages(Stream.of(32, 128).map(size -> new Logo(size).image()).toList());
    frame.setDefaultCloseOperation(WindowConstants.DO_NOTHING_ON_CLOSE);
    frame.addWindowListener(
        new WindowAdapter() {
          @Override
          public void windowClosing(WindowEvent event) {
            quit();
          }
        });
    Command.bindKeys(frame.getRootPane(), this::obey);
  }

  private UploadChooser chooser(NodeOptions options) {
    UploadChooser chooser =
        new UploadChooser(
            options,
            limit -> {
              choosers.forEach(each -> each.setLimit(limit));
              tuner.setUpload(limit);
            });
    choosers.add(chooser);
    return chooser;
  }

  /** Shows the window, with a channel that the tuner has already been asked for, or with none. */
  void open(Tuner.@Nullable Request first) {
    frame.pack();
    Rectangle screen = GraphicsEnvironment.getLocalGraphicsEnvironment().getMaximumWindowBounds();
    frame.setSize(
        Math.min(frame.getWidth(), screen.width), Math.min(frame.getHeight(), screen.height));
    frame.setMinimumSize(new Dimension(Theme.px(580), Theme.px(360)));
    frame.setLocationRelativeTo(null);
    turnTo(first);
    given = first;
    frame.setVisible(true);
  }

  private void watch(ChannelLink link) {
    Tuner.Request next = new Tuner.Request(link);
    tuner.tune(next);
    turnTo(next);
  }

  private void turnTo(Tuner.@Nullable Request next) {
    request = next;
    given = null;
    failure = null;
    frame.setTitle(NAME);
    pages.show(frame.getContentPane(), next == null ? "start" : "watch");
    if (next == null) {
      viewing.stop();
      start.refresh();
    } else {
      viewing.begin();
    }
  }

  private void turnToBroadcast() {
    pages.show(frame.getContentPane(), "broadcast");
    broadcast.refresh();
  }

  private void onBroadcastChange() {
    start.showBroadcasting(broadcast.isBroadcasting());
  }

  void show(Tuner.Update update) {
    if (!update.request().equals(request)) {
      return;
    }
    View view = update.view();
    viewing.show(update);
    String title = view.title().isBlank() ? NAME : view.title() + " - " + NAME;
    if (!title.equals(frame.getTitle())) {
      frame.setTitle(title);
    }
    if (view.phase() == Phase.FAILED && update.request().equals(given)) {
      failure = view.detail();
    }
  }

  private void obey(Command command) {
    switch (command) {
      case FULL_SCREEN -> setFullScreen(!isFullScreen() && request != null);
      case ESCAPE -> setFullScreen(false);
      case OTHER_CHANNEL -> {
        setFullScreen(false);
        tuner.leave();
        turnTo(null);
      }
      case AGAIN -> Optional.ofNullable(request).ifPresent(again -> watch(again.link));
      case QUIT -> quit();
      default -> {}
    }
    viewing.obey(command);
  }

  /** A slip of the hand must not end a broadcast. */
  private void quit() {
    String[] choices = {"End it and quit", "Keep broadcasting"};
    if (!broadcast.isBroadcasting()
        || JOptionPane.showOptionDialog(
                frame,
                "Quitting ends your broadcast.",
                NAME,
                JOptionPane.DEFAULT_OPTION,
                JOptionPane.WARNING_MESSAGE,
                null,
                choices,
                choices[1])
            == 0) {
      close();
    }
  }

  private boolean isFullScreen() {
    return frame.equals(display().getFullScreenWindow());
  }

  private void setFullScreen(boolean fullScreen) {
    if (fullScreen != isFullScreen()) {
      display().setFullScreenWindow(fullScreen ? frame : null);
      viewing.page.setFullScreen(fullScreen);
    }
  }

  private GraphicsDevice display() {
    return frame.getGraphicsConfiguration().getDevice();
  }

  /** The window goes at once, and the node leaves behind it. */
  @SuppressWarnings("FutureReturnValueIgnored") // The outcome goes into another future.
  void close() {
    if (!frame.isDisplayable()) {
      return;
    }
    request = null;
    viewing.stop();
    frame.dispose();
    if (viewing.volumePercent() != memory.volume()) {
      memory.setVolume(viewing.volumePercent());
    }
    String cause = failure;
    CompletableFuture.allOf(tuner.close(), viewing.recorded(), broadcast.end())
        .whenComplete(
            (done, bug) -> {
              if (cause == null && bug == null) {
                closed.complete(null);
              } else {
                closed.completeExceptionally(cause == null ? bug : new IOException(cause));
              }
            });
  }
}
