package org.coppice.player.window;

import java.awt.Color;
import java.awt.Dimension;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.GraphicsConfiguration;
import java.awt.RenderingHints;
import java.awt.Toolkit;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import java.lang.reflect.InvocationTargetException;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.SwingUtilities;
import javax.swing.Timer;
import org.coppice.player.playback.Screen;
import org.jspecify.annotations.Nullable;

/** The picture, with a card over it when there is none to watch, and short notes at its top. */
final class PicturePanel extends JPanel implements Screen {
  private static final Color VEIL = new Color(15, 20, 18, 238);
  private static final int NOTE_MS = 1200;
  private static final int NOTE_MS_A_CHARACTER = 60;

  private final StateCard card;
  private final JLabel note = Theme.padded(Theme.label("", Theme.TEXT), 8, 14);
  private final Timer noteTimer = new Timer(0, event -> note.setVisible(false));
  private volatile Dimension area = new Dimension(640, 360);
  private @Nullable BufferedImage picture;

  PicturePanel(StateCard card) {
    super(null);
    this.card = card;
    setBackground(Color.BLACK);
    setFocusable(true);
    note.setOpaque(true);
    note.setBackground(Theme.CARD);
    note.setVisible(false);
    noteTimer.setRepeats(false);
    add(note);
    add(card);
  }

  @Override
  public Dimension area() {
    return area;
  }

  @Override
  public void show(BufferedImage next) throws InterruptedException {
    try {
      SwingUtilities.invokeAndWait(
          () -> {
            picture = next;
            paintImmediately(0, 0, getWidth(), getHeight());
            Toolkit.getDefaultToolkit().sync();
          });
    } catch (InvocationTargetException bug) {
      throw new IllegalStateException(bug);
    }
  }

  void clearPicture() {
    if (picture != null) {
      picture = null;
      repaint();
    }
  }

  /** Shows a line for as long as it takes to read. */
  void note(String text) {
    note.setText(text);
    note.setVisible(true);
    noteTimer.setInitialDelay(NOTE_MS + NOTE_MS_A_CHARACTER * text.length());
    noteTimer.restart();
    revalidate();
  }

  @Override
  public void doLayout() {
    // Pictures are made in the display's own pixels, so that painting one is a plain copy.
    GraphicsConfiguration display = getGraphicsConfiguration();
    double density = display == null ? 1 : display.getDefaultTransform().getScaleX();
    area = new Dimension((int) (getWidth() * density), (int) (getHeight() * density));
    int margin = Theme.px(16);
    Dimension wanted = note.getPreferredSize();
    note.setBounds(margin, margin, Math.min(wanted.width, getWidth() - 2 * margin), wanted.height);
    card.setBounds(0, 0, getWidth(), getHeight());
  }

  @Override
  public boolean isOptimizedDrawingEnabled() {
    return false;
  }

  @Override
  protected void paintComponent(Graphics graphics) {
    Graphics2D g = (Graphics2D) graphics.create();
    BufferedImage image = picture;
    g.setColor(image == null ? Theme.PAGE : Color.BLACK);
    g.fillRect(0, 0, getWidth(), getHeight());
    if (image != null) {
      paintPicture(g, image);
    }
    if (image != null && card.isVisible()) {
      graphics.setColor(VEIL);
      graphics.fillRect(0, 0, getWidth(), getHeight());
    }
    g.dispose();
  }

  private void paintPicture(Graphics2D g, BufferedImage image) {
    AffineTransform view = g.getTransform();
    g.setTransform(
        AffineTransform.getTranslateInstance(
            Math.rint(view.getTranslateX()), Math.rint(view.getTranslateY())));
    Dimension room = area;
    // The fit is exact, unless the window has been resized since the picture was made.
    double fit =
        Math.min((double) room.width / image.getWidth(), (double) room.height / image.getHeight());
    fit = Math.abs(fit - 1) < 0.005 ? 1 : fit;
    int width = (int) (image.getWidth() * fit);
    int height = (int) (image.getHeight() * fit);
    g.setRenderingHint(
        RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
    g.drawImage(image, (room.width - width) / 2, (room.height - height) / 2, width, height, null);
  }
}
