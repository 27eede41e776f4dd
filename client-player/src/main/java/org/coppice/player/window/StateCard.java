package org.coppice.player.window;

import java.awt.Component;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.GridBagLayout;
import java.awt.geom.Arc2D;
import java.awt.geom.Ellipse2D;
import javax.swing.Icon;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JTextPane;
import javax.swing.SwingConstants;
import javax.swing.Timer;
import javax.swing.text.SimpleAttributeSet;
import javax.swing.text.StyleConstants;
import org.coppice.overlay.time.Nanos;

/** Says, in the middle of the stage, why there is no moving picture. */
final class StateCard extends JPanel {
  private static final int WIDTH = 440;
  private static final int TURN_STEP_MS = 50;

  private final JLabel symbol = Theme.label("", Theme.GOOD);
  private final JLabel headline = Theme.font(Theme.label("", Theme.TEXT), "+8 bold");
  private final JTextPane detail = new JTextPane();
  private final JPanel choices;
  private final Timer turning = new Timer(TURN_STEP_MS, event -> symbol.repaint());
  private final Icon spinner = new Spinner();
  private final Icon logo = new Logo(Theme.px(Spinner.SIZE));

  StateCard(Runnable again, Runnable other) {
    super(new GridBagLayout());
    setOpaque(false);
    symbol.setHorizontalAlignment(SwingConstants.CENTER);
    headline.setHorizontalAlignment(SwingConstants.CENTER);
    SimpleAttributeSet centered = new SimpleAttributeSet();
    StyleConstants.setAlignment(centered, StyleConstants.ALIGN_CENTER);
    detail.setParagraphAttributes(centered, false);
    detail.setEditable(false);
    detail.setFocusable(false);
    detail.setOpaque(false);
    detail.setForeground(Theme.FAINT);
    JButton another = Theme.secondary("Another channel", other);
    choices = Theme.padded(Theme.line(10, Theme.primary("Try again", again), another), 8, 0);
    add(new Column(WIDTH, 10, symbol, headline, detail, choices));
  }

  /**
   * Shows the card.
   *
   * @param isBusy something is under way, which needs nothing from the viewer
   * @param isOffAir the viewer may want to try again, or to go elsewhere
   */
  void show(String title, String text, boolean isBusy, boolean isOffAir) {
    symbol.setIcon(isBusy ? spinner : logo);
    headline.setText(title);
    Theme.setText(detail, text);
    choices.setVisible(isOffAir);
    setShown(true, isBusy);
  }

  void dismiss() {
    setShown(false, false);
  }

  private void setShown(boolean isShown, boolean turns) {
    setVisible(isShown);
    if (turns) {
      turning.start();
    } else {
      turning.stop();
    }
  }

  private static final class Spinner implements Icon {
    static final int SIZE = 44;

    @Override
    public void paintIcon(Component component, Graphics graphics, int x, int y) {
      Graphics2D g = Theme.smooth(graphics);
      double inset = Theme.px(5);
      double side = getIconWidth() - 2 * inset;
      double degrees = -360.0 * Math.floorMod(System.nanoTime(), Nanos.SECOND) / Nanos.SECOND;
      g.setStroke(Theme.pen(Theme.px(3)));
      g.setColor(Theme.LINE);
      g.draw(new Ellipse2D.Double(x + inset, y + inset, side, side));
      g.setColor(component.getForeground());
      g.draw(new Arc2D.Double(x + inset, y + inset, side, side, degrees, 100, Arc2D.OPEN));
      g.dispose();
    }

    @Override
    public int getIconWidth() {
      return Theme.px(SIZE);
    }

    @Override
    public int getIconHeight() {
      return getIconWidth();
    }
  }
}
