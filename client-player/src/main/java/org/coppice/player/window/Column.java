package org.coppice.player.window;

import java.awt.Component;
import java.awt.Dimension;
import java.awt.GridBagLayout;
import java.awt.Insets;
import java.awt.Rectangle;
import java.util.Arrays;
import javax.swing.BorderFactory;
import javax.swing.JPanel;
import javax.swing.JScrollPane;
import javax.swing.ScrollPaneConstants;
import javax.swing.Scrollable;
import javax.swing.SwingUtilities;

/** Parts one below the other, each as wide as the column and as tall as its text then needs. */
final class Column extends JPanel implements Scrollable {
  private final int gap;
  private final int usualWidth;
  private int arrangedWidth;

  /** The width holds until a parent has given it one. */
  Column(int usualWidth, int gap, Component... parts) {
    super(null);
    this.usualWidth = Theme.px(usualWidth);
    this.gap = Theme.px(gap);
    setOpaque(false);
    Arrays.stream(parts).forEach(this::add);
  }

  /** This column, in a pane that scrolls up and down. */
  JScrollPane scrolling() {
    JScrollPane pane = new JScrollPane(this);
    pane.setBorder(BorderFactory.createEmptyBorder());
    pane.setHorizontalScrollBarPolicy(ScrollPaneConstants.HORIZONTAL_SCROLLBAR_NEVER);
    return pane;
  }

  /** This column in the middle of a page, which scrolls if the window is too low for it. */
  JScrollPane asPage() {
    JPanel page = Theme.padded(new JPanel(new GridBagLayout()), 16, 0);
    page.setBackground(Theme.PAGE);
    page.add(this);
    JScrollPane pane = new JScrollPane(page);
    pane.setBorder(BorderFactory.createEmptyBorder());
    pane.setHorizontalScrollBarPolicy(ScrollPaneConstants.HORIZONTAL_SCROLLBAR_NEVER);
    pane.getVerticalScrollBar().setUnitIncrement(Theme.px(16));
    return pane;
  }

  @Override
  public void doLayout() {
    if (arrange() != getHeight() && getWidth() != arrangedWidth) {
      // Text wraps differently at a new width, so the parent must ask for the height again.
      SwingUtilities.invokeLater(this::revalidate);
    }
    arrangedWidth = getWidth();
  }

  @Override
  public Dimension getPreferredSize() {
    return new Dimension(usualWidth, arrange());
  }

  @Override
  public Dimension getMinimumSize() {
    return getPreferredSize();
  }

  /** Places the parts, and returns the height that they take. */
  private int arrange() {
    Insets border = getInsets();
    int width = (getWidth() > 0 ? getWidth() : usualWidth) - border.left - border.right;
    int y = border.top;
    int space = 0;
    for (Component part : getComponents()) {
      if (part.isVisible()) {
        part.setSize(width, Math.max(1, part.getHeight()));
        part.setBounds(border.left, y + space, width, part.getPreferredSize().height);
        y += space + part.getHeight();
        space = gap;
      }
    }
    return y + border.bottom;
  }

  @Override
  public Dimension getPreferredScrollableViewportSize() {
    return new Dimension(usualWidth, 0);
  }

  @Override
  public int getScrollableUnitIncrement(Rectangle visible, int orientation, int direction) {
    return Theme.px(16);
  }

  @Override
  public int getScrollableBlockIncrement(Rectangle visible, int orientation, int direction) {
    return visible.height;
  }

  @Override
  public boolean getScrollableTracksViewportWidth() {
    return true;
  }

  @Override
  public boolean getScrollableTracksViewportHeight() {
    return false;
  }
}
