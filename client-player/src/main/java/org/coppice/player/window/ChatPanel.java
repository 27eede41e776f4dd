package org.coppice.player.window;

import java.awt.BorderLayout;
import java.awt.Color;
import java.awt.Component;
import java.awt.Insets;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JScrollBar;
import javax.swing.JScrollPane;
import javax.swing.JTextArea;
import javax.swing.JTextField;
import javax.swing.SwingUtilities;
import org.coppice.overlay.api.ChatRules;
import org.coppice.player.session.ChatLog;
import org.coppice.player.session.Refusal;

/** The channel's chat, always as plain text. */
final class ChatPanel extends JPanel {
  /** Sends a name and a text, and says why not if it did not. */
  interface Sender {
    CompletableFuture<Optional<Refusal>> say(String name, String text);
  }

  private final Column lines = Theme.padded(new Column(WatchPage.PANEL_WIDTH, 8), 4, 14);
  private final JScrollPane pane = lines.scrolling();
  private final JTextField name = Theme.field("Name");
  private final JTextField text = Theme.field("Say something");
  private final JTextArea refusal = Theme.paragraph("", Theme.WARN);
  private final JTextArea rules = Theme.paragraph("", Theme.FAINT);
  private final JButton unhide;
  private final Map<ChatLog.Entry, Component> rows = new HashMap<>();
  private ChatLog log = new ChatLog();

  ChatPanel(String usualName, Sender sender) {
    super(new BorderLayout());
    unhide = Theme.tool(new JButton(), "Show hidden senders again", () -> change(ChatLog::showAll));
    unhide.setForeground(Theme.FAINT);
    unhide.setMargin(new Insets(0, 4, 0, 4));
    unhide.setVisible(false);
    name.setText(usualName);
    name.setColumns(5);
    name.addActionListener(event -> text.requestFocusInWindow());
    text.addActionListener(event -> send(sender));
    refusal.setVisible(false);
    rules.setVisible(false);
    JLabel heading = Theme.font(Theme.label("Chat", Theme.TEXT), "bold");
    add(Theme.padded(Theme.row(heading, null, unhide), 10, 14), BorderLayout.NORTH);
    add(pane);
    Column input =
        new Column(WatchPage.PANEL_WIDTH, 6, rules, refusal, Theme.row(name, text, null));
    add(Theme.padded(input, 10, 14), BorderLayout.SOUTH);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The answer is shown, and nothing waits for it.
  private void send(Sender sender) {
    String line = text.getText();
    if (!line.isBlank()) {
      text.setText("");
      sender
          .say(name.getText(), line)
          .thenAcceptAsync(
              answer -> {
                Theme.setText(refusal, answer.map(Refusal::text).orElse(""));
                if (answer.isPresent() && text.getText().isEmpty()) {
                  text.setText(line);
                }
              },
              SwingUtilities::invokeLater);
    }
  }

  /** Makes what is typed next a message. */
  void focusField() {
    text.requestFocusInWindow();
  }

  private void change(Consumer<ChatLog> edit) {
    edit.accept(log);
    show(log);
  }

  void show(ChatRules current) {
    String slow = "Slow mode: one message every " + current.slowSeconds() + " s. ";
    String wait = "A newcomer's first message appears after " + current.waitSeconds() + " s.";
    Theme.setText(
        rules,
        ((current.slowSeconds() > 0 ? slow : "") + (current.waitSeconds() > 0 ? wait : ""))
            .strip());
  }

  void show(ChatLog current) {
    log = current;
    unhide.setText("Show " + log.hiddenCount() + " hidden");
    unhide.setVisible(log.hiddenCount() > 0);
    Set<ChatLog.Entry> entries = new LinkedHashSet<>(log.after(0));
    if (entries.equals(rows.keySet())) {
      return;
    }
    JScrollBar bar = pane.getVerticalScrollBar();
    boolean wasAtEnd = bar.getValue() + bar.getVisibleAmount() >= bar.getMaximum() - Theme.px(8);
    rows.keySet().retainAll(entries);
    lines.removeAll();
    entries.forEach(entry -> lines.add(rows.computeIfAbsent(entry, this::row)));
    lines.revalidate();
    pane.validate();
    if (wasAtEnd) {
      bar.setValue(bar.getMaximum());
    }
    repaint();
  }

  private Component row(ChatLog.Entry entry) {
    Color color =
        entry.fromBroadcaster()
            ? Theme.GOOD
            : Theme.tree(1 + Math.floorMod(entry.sender().hashCode(), 7));
    JLabel sender = Theme.font(Theme.label(entry.name(), color), "bold");
    JLabel tag = Theme.font(Theme.label(entry.tag(), Theme.FAINT), "-2");
    JButton hide =
        Theme.tool(
            new JButton("Hide"),
            "Hide this sender",
            () -> change(chat -> chat.hide(entry.sender())));
    hide.setMargin(new Insets(0, 4, 0, 4));
    Theme.font(hide, "-2").setForeground(Theme.FAINT);
    // The name gives way when room is short, so that no name can push its tag out of sight.
    JPanel head = Theme.row(null, sender, Theme.line(4, tag, hide));
    return new Column(WatchPage.PANEL_WIDTH, 1, head, Theme.paragraph(entry.text(), Theme.TEXT));
  }
}
