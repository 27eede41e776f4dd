package org.coppice.player.window;

import java.awt.Cursor;
import java.awt.Dimension;
import java.awt.Point;
import java.awt.Rectangle;
import java.awt.event.MouseAdapter;
import java.awt.event.MouseEvent;
import java.awt.event.MouseWheelEvent;
import java.awt.image.BufferedImage;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.swing.JFrame;
import javax.swing.JPanel;
import javax.swing.Timer;
import org.jspecify.annotations.Nullable;

/**
 * Lays out the stage with what goes around it. In full screen the controls lie over the picture,
 * and go when the pointer rests.
 */
final class WatchPage extends JPanel {
  static final int PANEL_WIDTH = 320;
  private static final int REST_MS = 2500;

  private final TitlePanel header;
  private final PicturePanel picturePanel;
  private final ControlBar controls;
  private final ChatPanel chat;
  private final NetworkPanel network;
  private final Timer rest = new Timer(REST_MS, event -> showControls(false));
  private boolean isFullScreen;
  private boolean isWidened;
  private @Nullable JPanel side;
  private @Nullable JPanel sideInWindow;

  WatchPage(
      TitlePanel header,
      PicturePanel picturePanel,
      ControlBar controls,
      ChatPanel chat,
      NetworkPanel network,
      Consumer<Command> obey) {
    super(null);
    this.header = header;
    this.picturePanel = picturePanel;
    this.controls = controls;
    this.chat = chat;
    this.network = network;
    Stream.of(controls, header, chat, network, picturePanel).forEach(this::add);
    rest.setRepeats(false);
    MouseAdapter mouse =
        new MouseAdapter() {
          @Override
          public void mouseMoved(MouseEvent event) {
            showControls(true);
          }

          @Override
          public void mousePressed(MouseEvent event) {
            picturePanel.requestFocusInWindow();
            if (event.getClickCount() == 2) {
              obey.accept(Command.FULL_SCREEN);
            }
          }

          @Override
          public void mouseWheelMoved(MouseWheelEvent event) {
            if (event.getWheelRotation() != 0) {
              obey.accept(event.getWheelRotation() < 0 ? Command.LOUDER : Command.SOFTER);
            }
          }
        };
    picturePanel.addMouseListener(mouse);
    picturePanel.addMouseMotionListener(mouse);
    picturePanel.addMouseWheelListener(mouse);
    showSide(null);
  }

  /** Opens the chat or the network panel, or closes it if it is open. */
  void toggle(JPanel panel) {
    showSide(panel.isVisible() ? null : panel);
    picturePanel.requestFocusInWindow();
  }

  void showSide(@Nullable JPanel panel) {
    if ((side == null) != (panel == null)) {
      widenWindow(Theme.px(panel == null ? -PANEL_WIDTH : PANEL_WIDTH));
    }
    side = panel;
    chat.setVisible(chat.equals(panel));
    network.setVisible(network.equals(panel));
    controls.showPanels(chat.isVisible(), network.isVisible());
    revalidate();
  }

  /** Where the screen has room, a panel goes beside the picture rather than shrinking it. */
  private void widenWindow(int pixels) {
    if (isFullScreen
        || !(getTopLevelAncestor() instanceof JFrame frame)
        || frame.getExtendedState() != JFrame.NORMAL
        || (pixels < 0 && !isWidened)) {
      return;
    }
    Rectangle screen = frame.getGraphicsConfiguration().getBounds();
    int width = frame.getWidth() + pixels;
    isWidened = pixels > 0 && width <= screen.width;
    if (width <= screen.width) {
      int x = Math.min(frame.getX(), screen.x + screen.width - width);
      frame.setBounds(x, frame.getY(), width, frame.getHeight());
    }
  }

  void setFullScreen(boolean fullScreen) {
    // The window keeps its size through both changes, so the panels change while this is set.
    isFullScreen = true;
    sideInWindow = fullScreen ? side : sideInWindow;
    showSide(fullScreen ? null : sideInWindow);
    isFullScreen = fullScreen;
    header.setVisible(!fullScreen);
    controls.showFullScreen(fullScreen);
    showControls(true);
  }

  private void showControls(boolean isMoving) {
    boolean shows = isMoving || !isFullScreen || controls.getMousePosition() != null;
    controls.setVisible(shows);
    picturePanel.setCursor(shows ? null : noCursor());
    if (shows && isFullScreen) {
      rest.restart();
    }
  }

  private Cursor noCursor() {
    BufferedImage clear = new BufferedImage(1, 1, BufferedImage.TYPE_INT_ARGB);
    return getToolkit().createCustomCursor(clear, new Point(), "none");
  }

  @Override
  public void doLayout() {
    int top = header.isVisible() ? header.getPreferredSize().height : 0;
    int bar = controls.getPreferredSize().height;
    int stageWidth = getWidth() - (side == null ? 0 : Theme.px(PANEL_WIDTH));
    header.setBounds(0, 0, getWidth(), top);
    picturePanel.setBounds(0, top, stageWidth, getHeight() - top - (isFullScreen ? 0 : bar));
    controls.setBounds(0, getHeight() - bar, isFullScreen ? stageWidth : getWidth(), bar);
    if (side != null) {
      side.setBounds(stageWidth, top, getWidth() - stageWidth, picturePanel.getHeight());
    }
  }

  @Override
  public Dimension getPreferredSize() {
    int around = header.getPreferredSize().height + controls.getPreferredSize().height;
    return new Dimension(Theme.px(1024), Theme.px(576) + around);
  }

  @Override
  public boolean isOptimizedDrawingEnabled() {
    return false;
  }
}
