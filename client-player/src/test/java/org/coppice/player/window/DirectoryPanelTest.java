package org.coppice.player.window;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.Component;
import java.awt.Container;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JTextArea;
import javax.swing.JTextField;
import javax.swing.SwingUtilities;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DirectoryPanelTest {
  private static final ChannelList.Entry CHANNEL =
      new ChannelList.Entry(
          new ChannelKey(new byte[32]),
          "<html><b>News\u202e",
          1200,
          List.of(Address.ipv4(0xC0000201, 7350)),
          null);

  @TempDir Path folder;
  private final List<ChannelLink> opened = new ArrayList<>();
  private final List<String> asked = new CopyOnWriteArrayList<>();

  private ChannelList list(HostPort directory, String search) throws IOException {
    asked.add(directory + " " + search);
    if (directory.port() == 9) {
      throw new IOException("no directory answers");
    }
    return new ChannelList(List.of(CHANNEL), 1);
  }

  private static <C> List<C> all(Component root, Class<C> type) {
    List<C> found = new ArrayList<>(type.isInstance(root) ? List.of(type.cast(root)) : List.of());
    if (root instanceof Container parent) {
      Arrays.stream(parent.getComponents()).forEach(part -> found.addAll(all(part, type)));
    }
    return found;
  }

  /** Enters text in a field, and returns the note that the answer leaves. */
  private static String enter(DirectoryPanel panel, int field, String text) throws Exception {
    CompletableFuture<String> said = new CompletableFuture<>();
    SwingUtilities.invokeAndWait(
        () -> {
          JTextArea note = all(panel, JTextArea.class).get(0);
          note.getDocument()
              .addUndoableEditListener(
                  edit -> {
                    if (!note.getText().isEmpty() && !note.getText().startsWith("Asking")) {
                      said.complete(note.getText());
                    }
                  });
          all(panel, JTextField.class).get(field).setText(text);
          all(panel, JTextField.class).get(field).postActionEvent();
        });
    return said.get(1, TimeUnit.MINUTES);
  }

  @Test
  void itBrowsesOnlyWhenAskedShowsTitlesAsTextAndOpensOne() throws Exception {
    Memory memory = new Memory(folder);
    memory.setDirectory("old.example");
    DirectoryPanel panel = new DirectoryPanel(memory, this::list, opened::add);
    SwingUtilities.invokeAndWait(panel::refresh);
    assertThat(all(panel, JTextField.class).get(0).getText()).isEqualTo("old.example");

    assertThat(enter(panel, 0, "not an address")).startsWith("Cannot browse: an address must be");
    assertThat(enter(panel, 0, "dir.example:9")).contains("no directory answers");
    assertThat(enter(panel, 0, " dir.example ")).contains("own words");
    enter(panel, 1, "news");
    SwingUtilities.invokeAndWait(() -> all(panel, JButton.class).get(1).doClick(0));

    assertThat(asked)
        .containsExactly("dir.example:9 ", "dir.example:7350 ", "dir.example:7350 news");
    assertThat(all(panel, JLabel.class))
        .allMatch(label -> label.getClientProperty("html") == null)
        .extracting(JLabel::getText)
        .contains("<html><b>News\ufffd", "claims 1,200 viewers");
    assertThat(opened).containsExactly(CHANNEL.link(new HostPort("dir.example", 7350)));
    assertThat(memory.directory()).isEqualTo("dir.example");
  }
}
