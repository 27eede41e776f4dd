package org.coppice.player.window;

import java.awt.BorderLayout;
import java.util.Locale;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JTextArea;
import org.coppice.player.session.Phase;
import org.coppice.player.session.View;

/** The channel's title and state, and the broadcaster's message. */
final class TitlePanel extends JPanel {
  private final JLabel title = Theme.font(Theme.label("", Theme.TEXT), "+3 bold");
  private final JLabel state = Theme.font(Theme.label("", Theme.FAINT), "bold");
  private final JLabel audience = Theme.label("", Theme.FAINT);
  private final JTextArea message = Theme.padded(Theme.paragraph("", Theme.TEXT), 8, 16);

  TitlePanel(Runnable onBack) {
    super(new BorderLayout());
    message.setOpaque(true);
    message.setBackground(Theme.LINE);
    message.setVisible(false);
    JButton back = Theme.tool(new JButton(Glyph.BACK), Command.OTHER_CHANNEL.hint, onBack);
    JPanel figures = Theme.padded(Theme.line(14, audience, state), 0, 6);
    add(new Column(0, 0, Theme.padded(Theme.row(back, title, figures), 6, 10), message));
  }

  /** The address stands in for a title that the channel lacks. */
  void show(View view, String address) {
    title.setText(view.title().isBlank() ? address : view.title());
    Phase phase = view.phase();
    state.setText((phase == Phase.LIVE ? "●  " : "") + phase.headline());
    state.setForeground(
        switch (phase) {
          case LIVE -> Theme.GOOD;
          case FAILED -> Theme.BAD;
          case OFFLINE, ENDED, CONNECTING -> Theme.FAINT;
          case WAITING, FULL, RECONNECTING -> Theme.WARN;
        });
    int size = phase.isOffAir() ? 0 : view.channel().audience().size();
    audience.setText(size == 0 ? "" : String.format(Locale.ROOT, "%,d watching", size));
    Theme.setText(message, view.message());
  }
}
