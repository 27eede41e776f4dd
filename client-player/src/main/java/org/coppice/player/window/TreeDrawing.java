package org.coppice.player.window;

import com.formdev.flatlaf.util.UIScale;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.geom.CubicCurve2D;
import java.awt.geom.Ellipse2D;
import java.awt.geom.RoundRectangle2D;
import java.util.List;
import java.util.Optional;
import javax.swing.JComponent;
import javax.swing.UIManager;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.jspecify.annotations.Nullable;

/** This viewer between its parents, one on each tree, and the children that it feeds. */
final class TreeDrawing extends JComponent {
  private static final int HEIGHT = 176;
  private static final int PARENTS_Y = 36;
  private static final int SELF_Y = 100;
  private static final int CHILDREN_Y = 148;
  private static final int MAX_CHILDREN = 12;

  /** With more trees than this, there is no room for their labels. */
  private static final int MAX_LABELS = 9;

  /** With more trees than this, their labels fit only in small type. */
  private static final int MAX_LARGE_LABELS = 7;

  private @Nullable ChannelStatus channel;

  TreeDrawing() {
    setPreferredSize(new Dimension(0, Theme.px(HEIGHT)));
  }

  void show(ChannelStatus status) {
    channel = status;
    repaint();
  }

  @Override
  protected void paintComponent(Graphics graphics) {
    ChannelStatus status = channel;
    if (status == null) {
      return;
    }
    Graphics2D g = Theme.smooth(graphics);
    float scale = UIScale.getUserScaleFactor();
    g.scale(scale, scale);
    Font font = UIManager.getFont("Label.font").deriveFont(11f);
    g.setFont(status.layout().trees() > MAX_LARGE_LABELS ? font.deriveFont(8.5f) : font);
    double width = getWidth() / scale;
    for (int tree = 0; tree < status.layout().trees(); tree++) {
      paintParent(g, status, tree, width);
    }
    g.setFont(font);
    paintChildren(g, status.state() == ChannelState.ENDED ? List.of() : status.children(), width);
    g.setColor(status.color() == null ? Theme.TEXT : Theme.tree(status.color()));
    g.fill(new RoundRectangle2D.Double(width / 2 - 21, SELF_Y - 10, 42, 20, 20, 20));
    g.setFont(g.getFont().deriveFont(Font.BOLD));
    write(g, "You", Theme.PAGE, width / 2, SELF_Y + 4);
    g.dispose();
  }

  private static void paintParent(Graphics2D g, ChannelStatus status, int tree, double width) {
    double x = width * (tree + 0.5) / status.layout().trees();
    Optional<ChannelStatus.Edge> edge =
        status.parents().stream().filter(parent -> parent.tree() == tree).findFirst();
    g.setColor(edge.isPresent() ? Theme.tree(tree) : Theme.LINE);
    // A spare tree carries digests only.
    g.setStroke(status.layout().carriesData(tree) ? Theme.pen(2) : dotted());
    stem(g, x, PARENTS_Y, width / 2);
    if (edge.isPresent() && status.layout().trees() <= MAX_LABELS) {
      String country = edge.get().peer().place().country();
      boolean isTight = status.layout().trees() > MAX_LARGE_LABELS;
      String source = isTight ? "src" : "source";
      String name = edge.get().depth() <= 1 ? source : country.isEmpty() ? "peer" : country;
      String roundTrip = Units.time(edge.get().rttNs());
      write(g, name, Theme.TEXT, x, 11);
      write(g, isTight ? roundTrip.replace(" ", "") : roundTrip, Theme.FAINT, x, 25);
    }
  }

  private static void paintChildren(Graphics2D g, List<ChannelStatus.Edge> children, double width) {
    int shown = Math.min(MAX_CHILDREN, children.size());
    double step = Math.min(44, width / Math.max(1, shown));
    g.setStroke(Theme.pen(2));
    for (int i = 0; i < shown; i++) {
      g.setColor(Theme.tree(children.get(i).tree()));
      stem(g, width / 2 + (i - (shown - 1) / 2.0) * step, CHILDREN_Y, width / 2);
    }
    String fed = children.size() == 1 ? "1 viewer" : children.size() + " viewers";
    if (children.isEmpty()) {
      write(g, "Nobody takes the stream from you just now", Theme.FAINT, width / 2, CHILDREN_Y);
    } else {
      write(g, "You feed " + fed, Theme.FAINT, width / 2, CHILDREN_Y + 22);
    }
  }

  /** A peer at a point, and its curve to this viewer. */
  private static void stem(Graphics2D g, double x, double y, double selfX) {
    double middle = (y + SELF_Y) / 2;
    g.draw(new CubicCurve2D.Double(x, y, x, middle, selfX, middle, selfX, SELF_Y));
    g.fill(new Ellipse2D.Double(x - 4.5, y - 4.5, 9, 9));
  }

  private static BasicStroke dotted() {
    return new BasicStroke(
        2, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND, 1, new float[] {1, 5}, 0);
  }

  private static void write(Graphics2D g, String text, Color color, double middle, int baseline) {
    g.setColor(color);
    g.drawString(
        text, (float) (middle - g.getFontMetrics().stringWidth(text) / 2.0), (float) baseline);
  }
}
