package org.coppice.player.window;

import java.awt.BorderLayout;
import java.awt.Dimension;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.event.MouseAdapter;
import java.awt.event.MouseEvent;
import java.util.Locale;
import java.util.function.LongConsumer;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.SwingConstants;
import org.coppice.overlay.time.Nanos;
import org.coppice.player.rewind.History;
import org.jspecify.annotations.Nullable;

/** What has been kept, where in it the viewer is, and the way back to live. */
final class TimeBar extends JPanel {
  private static final int KNOB = 12;

  private final Track track = new Track();
  private final JLabel behind = Theme.label("−00:00", Theme.FAINT);
  private final JButton live;
  private final LongConsumer onMove;
  private long fromNs;
  private long toNs;
  private long momentNs;
  private boolean isLive = true;

  /** Where the knob is being held, from 0 to 1. */
  private @Nullable Double held;

  /** {@code onMove} takes the moment at which the knob is let go. */
  TimeBar(LongConsumer onMove, Runnable onLive) {
    super(new BorderLayout());
    this.onMove = onMove;
    live = Theme.font(Theme.tool(new JButton("Live"), Command.LIVE.hint, onLive), "bold");
    behind.setHorizontalAlignment(SwingConstants.TRAILING);
    behind.setPreferredSize(behind.getPreferredSize());
    behind.setText("");
    setOpaque(false);
    add(Theme.row(null, track, Theme.line(4, behind, live)));
  }

  void show(History.@Nullable Span kept, long moment, long liveNs, boolean atLive) {
    // The scale stands still under the pointer.
    if (held == null) {
      toNs = kept == null ? liveNs : Math.min(liveNs, kept.toNs());
      fromNs = kept == null ? toNs : Math.min(toNs, kept.fromNs());
    }
    momentNs = moment;
    isLive = atLive;
    live.setForeground(atLive ? Theme.GOOD : Theme.TEXT);
    showKnob();
  }

  /** Such as "−1:05". */
  static String clock(long behindNs) {
    long seconds = (Math.max(0, behindNs) + Nanos.SECOND / 2) / Nanos.SECOND;
    return String.format(Locale.ROOT, "−%d:%02d", seconds / 60, seconds % 60);
  }

  private void showKnob() {
    behind.setText(isLive && held == null ? "" : clock(toNs - momentAt(share())));
    track.repaint();
  }

  private double share() {
    if (held != null) {
      return held;
    }
    return isLive || toNs == fromNs ? 1 : clamp((double) (momentNs - fromNs) / (toNs - fromNs));
  }

  private long momentAt(double share) {
    return fromNs + Math.round(share * (toNs - fromNs));
  }

  private static double clamp(double share) {
    return Math.max(0, Math.min(1, share));
  }

  private final class Track extends JPanel {
    Track() {
      setOpaque(false);
      setPreferredSize(new Dimension(Theme.px(100), Theme.px(2 * KNOB)));
      setToolTipText("Rewind (Left, Right)");
      getAccessibleContext().setAccessibleName("Rewind");
      MouseAdapter mouse =
          new MouseAdapter() {
            @Override
            public void mousePressed(MouseEvent event) {
              mouseDragged(event);
            }

            @Override
            public void mouseDragged(MouseEvent event) {
              held = shareAt(event);
              showKnob();
            }

            @Override
            public void mouseReleased(MouseEvent event) {
              held = null;
              onMove.accept(momentAt(shareAt(event)));
            }
          };
      addMouseListener(mouse);
      addMouseMotionListener(mouse);
    }

    private double shareAt(MouseEvent event) {
      return clamp(
          (event.getX() - Theme.px(KNOB) / 2.0) / Math.max(1, getWidth() - Theme.px(KNOB)));
    }

    @Override
    protected void paintComponent(Graphics graphics) {
      Graphics2D g = Theme.smooth(graphics);
      int knob = Theme.px(KNOB);
      int y = getHeight() / 2;
      int x = (int) Math.round(share() * (getWidth() - knob));
      g.setStroke(Theme.pen(Theme.px(4)));
      g.setColor(Theme.LINE);
      g.drawLine(knob / 2, y, getWidth() - knob / 2, y);
      g.setColor(isLive ? Theme.GOOD : Theme.FAINT);
      g.drawLine(knob / 2, y, x + knob / 2, y);
      g.setColor(isLive ? Theme.GOOD : Theme.TEXT);
      g.fillOval(x, y - knob / 2, knob, knob);
      g.dispose();
    }
  }
}
