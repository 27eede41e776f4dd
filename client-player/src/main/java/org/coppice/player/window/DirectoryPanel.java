package org.coppice.player.window;

import java.awt.BorderLayout;
import java.awt.Color;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.swing.JButton;
import javax.swing.JPanel;
import javax.swing.JTextArea;
import javax.swing.JTextField;
import javax.swing.SwingUtilities;
import javax.swing.Timer;
import org.coppice.node.NodeOptions;
import org.coppice.node.Threads;
import org.coppice.node.text.SafeText;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;

/** Browses and searches a directory. It calls none until the viewer says so. */
final class DirectoryPanel extends JPanel {
  private static final int MAX_ROWS = 100;
  private static final int TYPING_MS = 350;

  /** Fetches a list, which takes a while. */
  interface Source {
    ChannelList list(HostPort directory, String search) throws IOException;
  }

  private final Memory memory;
  private final Source source;
  private final Consumer<ChannelLink> onLink;
  private final JTextField address = Theme.field("A directory's address");
  private final JTextField search = Theme.field("Search the titles");
  private final JTextArea note = Theme.paragraph("", Theme.FAINT);
  private final Column rows = new Column(Theme.PAGE_WIDTH, 2);
  private final Timer typing = new Timer(TYPING_MS, event -> browse());

  /** Counts the requests, so that a slow answer cannot replace a later one's. */
  private int latest;

  DirectoryPanel(Memory memory, Source source, Consumer<ChannelLink> onLink) {
    super(new BorderLayout());
    this.memory = memory;
    this.source = source;
    this.onLink = onLink;
    setOpaque(false);
    typing.setRepeats(false);
    for (JTextField field : List.of(address, search)) {
      field.setBackground(Theme.CARD);
      field.addActionListener(event -> browse());
    }
    search.getDocument().addUndoableEditListener(edit -> typing.restart());
    search.setVisible(false);
    Theme.setText(note, "");
    add(
        new Column(
            Theme.PAGE_WIDTH,
            6,
            Theme.font(Theme.label("On now", Theme.FAINT), "bold"),
            Theme.row(null, address, Theme.secondary("Browse", this::browse)),
            search,
            note,
            rows));
  }

  /** Offers the last directory, or else one that a recent channel's link names. */
  void refresh() {
    if (address.getText().isBlank()) {
      Stream<String> linked =
          memory.recent().stream()
              .flatMap(channel -> channel.link().directory().stream())
              .map(HostPort::toString);
      Stream.concat(Stream.of(memory.directory()), linked)
          .filter(text -> !text.isBlank())
          .findFirst()
          .ifPresent(address::setText);
    }
  }

  private void browse() {
    typing.stop();
    int turn = ++latest;
    String written = address.getText().strip();
    String words = search.getText().strip();
    HostPort directory;
    try {
      directory = WrittenAddress.parse(written).orPort(NodeOptions.DEFAULT_PORT);
    } catch (IllegalArgumentException wrong) {
      fail(turn, wrong);
      return;
    }
    say("Asking " + directory + "…", Theme.FAINT);
    Threads.start(
        "directory",
        () -> {
          try {
            ChannelList list = source.list(directory, words);
            if (!written.equals(memory.directory())) {
              memory.setDirectory(written);
            }
            SwingUtilities.invokeLater(() -> show(turn, directory, list, words));
          } catch (IOException failed) {
            SwingUtilities.invokeLater(() -> fail(turn, failed));
          }
        });
  }

  private void fail(int turn, Exception cause) {
    if (turn == latest) {
      rows.removeAll();
      say("Cannot browse: " + SafeText.of(String.valueOf(cause.getMessage())) + ".", Theme.BAD);
    }
  }

  private void show(int turn, HostPort directory, ChannelList list, String words) {
    if (turn != latest) {
      return;
    }
    rows.removeAll();
    list.channels().stream().limit(MAX_ROWS).forEach(channel -> rows.add(row(channel, directory)));
    search.setVisible(true);
    int shown = rows.getComponentCount();
    String cut =
        list.total() > shown ? shown + " of " + list.total() + "; search to find others. " : "";
    say(
        shown > 0
            ? cut + "Titles and audiences are the broadcasters' own words."
            : words.isEmpty() ? "No public channel is on just now." : "No title matches.",
        Theme.FAINT);
  }

  private void say(String text, Color color) {
    note.setForeground(color);
    Theme.setText(note, text);
    revalidate();
    repaint();
  }

  private JButton row(ChannelList.Entry channel, HostPort directory) {
    String title = channel.title().isBlank() ? "Untitled" : SafeText.of(channel.title());
    String claim =
        String.format(
            Locale.ROOT,
            "claims %,d viewer%s",
            channel.audience(),
            channel.audience() == 1 ? "" : "s");
    JButton open = Theme.tool(new JButton(), "Watch", () -> onLink.accept(channel.link(directory)));
    open.setLayout(new BorderLayout());
    open.add(Theme.row(null, Theme.label(title, Theme.TEXT), Theme.label(claim, Theme.FAINT)));
    open.getAccessibleContext().setAccessibleName("Watch " + title + ", which " + claim);
    return open;
  }
}
