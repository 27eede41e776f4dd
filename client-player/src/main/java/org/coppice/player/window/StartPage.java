package org.coppice.player.window;

import java.awt.BorderLayout;
import java.util.List;
import java.util.function.Consumer;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JSeparator;
import javax.swing.JTextArea;
import javax.swing.JTextField;
import javax.swing.text.AttributeSet;
import javax.swing.text.BadLocationException;
import javax.swing.text.PlainDocument;
import org.coppice.overlay.identity.ChannelLink;
import org.jspecify.annotations.Nullable;

/** Asks for a link, and offers the recent channels and the way to broadcast. */
final class StartPage extends JPanel {
  private static final int WIDTH = Theme.PAGE_WIDTH;

  private final Memory memory;
  private final Consumer<ChannelLink> onLink;
  private final JTextField link = Theme.field("Paste a coppice:// link");
  private final JTextArea error = Theme.paragraph("", Theme.BAD);
  private final Column recent = new Column(WIDTH, 2);
  private final JButton broadcast;
  private final DirectoryPanel directory;

  StartPage(
      Memory memory,
      UploadChooser upload,
      DirectoryPanel directory,
      Consumer<ChannelLink> onLink,
      Runnable onBroadcast) {
    super(new BorderLayout());
    this.memory = memory;
    this.onLink = onLink;
    this.directory = directory;
    broadcast = Theme.secondary("", onBroadcast);
    showBroadcasting(false);
    JLabel name = Theme.font(Theme.label("Coppice", Theme.TEXT), "+18 bold");
    name.setIcon(new Logo(Theme.px(52)));
    name.setIconTextGap(Theme.px(14));
    link.setDocument(new OneLine());
    link.setBackground(Theme.CARD);
    link.addActionListener(event -> submit());
    Column sharing =
        new Column(
            WIDTH,
            8,
            Theme.row(Theme.label("Upload to share while watching", Theme.TEXT), null, upload),
            Theme.paragraph(
                "Viewers carry the stream to each other. Those whom you connect to, and the"
                    + " broadcaster, see your IP address.",
                Theme.FAINT));
    add(
        new Column(
                WIDTH,
                18,
                Theme.row(name, null, Theme.line(0, broadcast)),
                new Column(
                    WIDTH, 6, Theme.row(null, link, Theme.primary("Watch", this::submit)), error),
                recent,
                new JSeparator(),
                sharing,
                new JSeparator(),
                directory)
            .asPage());
  }

  void showBroadcasting(boolean isBroadcasting) {
    broadcast.setText(isBroadcasting ? "●  Your broadcast" : "Broadcast…");
    broadcast.setForeground(isBroadcasting ? Theme.GOOD : Theme.TEXT);
  }

  /** Call each time that the page comes to the front. */
  void refresh() {
    Theme.setText(error, "");
    List<Memory.Recent> channels = memory.recent();
    recent.removeAll();
    recent.add(Theme.font(Theme.label("Recent channels", Theme.FAINT), "bold"));
    channels.forEach(channel -> recent.add(row(channel)));
    directory.refresh();
    recent.setVisible(!channels.isEmpty());
    revalidate();
    repaint();
    link.requestFocusInWindow();
  }

  private JPanel row(Memory.Recent channel) {
    String address = channel.link().roots().get(0).toString();
    JButton open = Theme.tool(new JButton(), "Watch", () -> onLink.accept(channel.link()));
    open.setLayout(new BorderLayout());
    String title = channel.title().isEmpty() ? "Untitled" : channel.title();
    open.add(Theme.row(null, Theme.label(title, Theme.TEXT), Theme.label(address, Theme.FAINT)));
    open.getAccessibleContext().setAccessibleName("Watch " + title);
    JButton forget =
        Theme.tool(
            new JButton(Glyph.REMOVE),
            "Forget this channel",
            () -> {
              memory.forget(channel.link());
              refresh();
            });
    forget.setForeground(Theme.FAINT);
    return Theme.row(null, open, forget);
  }

  private void submit() {
    try {
      ChannelLink parsed = ChannelLink.parse(link.getText());
      link.setText("");
      onLink.accept(parsed);
    } catch (IllegalArgumentException wrong) {
      Theme.setText(error, "That link does not work: " + wrong.getMessage() + ".");
      link.selectAll();
      revalidate();
    }
  }

  /** Keeps pasted line ends, unseen. As spaces they would hide that a link was wrapped. */
  private static final class OneLine extends PlainDocument {
    @Override
    public void insertString(int offset, String text, @Nullable AttributeSet style)
        throws BadLocationException {
      super.insertString(offset, text.replace('\n', '\u2028'), style);
    }
  }
}
