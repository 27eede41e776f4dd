package org.coppice.player.window;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.Container;
import java.awt.event.ActionEvent;
import java.awt.event.InputEvent;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import javax.swing.AbstractButton;
import javax.swing.JButton;
import javax.swing.JComponent;
import javax.swing.JLabel;
import javax.swing.JMenuItem;
import javax.swing.JRootPane;
import javax.swing.JTextArea;
import javax.swing.JTextField;
import javax.swing.KeyStroke;
import javax.swing.SwingUtilities;
import javax.swing.plaf.basic.BasicHTML;
import org.coppice.node.NodeOptions;
import org.coppice.node.feed.Feed;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Renditions;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.player.broadcast.BroadcastPlan;
import org.coppice.player.session.ChatLog;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Swing's components work without a display, as long as no window holds them. */
class WidgetsTest {
  private static final String MARKUP = "<html><img src='file:/x'><b>名前</b>";

  @TempDir Path folder;

  @BeforeAll
  static void needNoDisplay() {
    System.setProperty("java.awt.headless", "true");
  }

  @Test
  void chatShowsMarkupAsTextAndHidesASenderOnRequest() throws Exception {
    ChatLog log = new ChatLog();
    log.add(new ChatLine("01", MARKUP, MARKUP + "!", false));
    log.add(new ChatLine("02", "Bo", "hello", false));
    SwingUtilities.invokeAndWait(
        () -> {
          ChatPanel panel = new ChatPanel("", (name, text) -> new CompletableFuture<>());
          panel.show(log);

          assertThat(all(panel, JLabel.class).map(JLabel::getText)).contains(MARKUP);
          assertThat(all(panel, JTextArea.class).map(JTextArea::getText)).contains(MARKUP + "!");
          assertThat(all(panel, JComponent.class))
              .allMatch(part -> part.getClientProperty(BasicHTML.propertyKey) == null);

          all(panel, JButton.class)
              .filter(button -> button.getText().equals("Hide"))
              .findFirst()
              .orElseThrow()
              .doClick(0);
          assertThat(all(panel, JLabel.class).map(JLabel::getText))
              .contains("Bo")
              .doesNotContain(MARKUP);
        });
  }

  @Test
  void theUploadLimitTakesAChoiceOrATypedRateButNoNonsense() throws Exception {
    List<Long> chosen = new ArrayList<>();
    SwingUtilities.invokeAndWait(
        () -> {
          UploadChooser chooser = new UploadChooser(NodeOptions.defaults(Role.PLAYER), chosen::add);
          Stream.of("Nothing", "2 Mbit/s", "750k", "5", "lots").forEach(chooser::setSelectedItem);
        });

    assertThat(chosen).containsExactly(0L, 2_000_000L, 750_000L);
  }

  @Test
  void theStartPageFindsALinkThatAMailWrappedInItsPort() throws Exception {
    ChannelLink link =
        new ChannelLink(new ChannelKey(new byte[32]), List.of(new HostPort("tv", 7350)), null);
    List<ChannelLink> opened = new ArrayList<>();
    SwingUtilities.invokeAndWait(
        () -> {
          UploadChooser upload = new UploadChooser(NodeOptions.defaults(Role.PLAYER), rate -> {});
          Memory memory = new Memory(folder);
          DirectoryPanel directory =
              new DirectoryPanel(
                  memory, (node, search) -> new ChannelList(List.of(), 0), opened::add);
          StartPage page = new StartPage(memory, upload, directory, opened::add, () -> {});
          JTextField field = all(page, JTextField.class).findFirst().orElseThrow();
          field.replaceSelection("> Come to " + link.text().replace(":73", ":73\n> ") + "!");
          field.postActionEvent();
        });

    assertThat(opened).containsExactly(link);
  }

  @Test
  void noKeyThatTypesQuits() throws Exception {
    List<Command> obeyed = new ArrayList<>();
    SwingUtilities.invokeAndWait(
        () -> {
          JRootPane window = new JRootPane();
          Command.bindKeys(window, obeyed::add);
          for (KeyStroke key : window.getRegisteredKeyStrokes()) {
            if ((key.getModifiers() & (InputEvent.CTRL_DOWN_MASK | InputEvent.META_DOWN_MASK)) == 0
                && window.getConditionForKeyStroke(key) == JComponent.WHEN_IN_FOCUSED_WINDOW) {
              window.getActionForKeyStroke(key).actionPerformed(new ActionEvent(window, 0, ""));
            }
          }
        });

    assertThat(obeyed).contains(Command.WRITE, Command.MUTE).doesNotContain(Command.QUIT);
  }

  @Test
  void theBroadcastFormWantsAFileBeforeItAsksForOneToBePlayed() throws Exception {
    List<BroadcastPlan> plans = new ArrayList<>();
    SwingUtilities.invokeAndWait(
        () -> {
          BroadcastForm form = new BroadcastForm(plans::add);
          List<JTextField> fields = all(form, JTextField.class).toList();
          all(form, AbstractButton.class)
              .filter(button -> button.getText().matches("A file|Repeat|.* chat|Start .*"))
              .forEach(button -> button.doClick(0));
          assertThat(all(form, JTextArea.class).map(JTextArea::getText))
              .contains("Choose the file to broadcast.");
          fields.get(0).setText(" News ");
          fields.get(1).setText("talk.mp4");
          fields.get(1).postActionEvent();
        });

    BroadcastPlan.Input file = new BroadcastPlan.MediaFile(Path.of("talk.mp4"), true);
    assertThat(plans)
        .containsExactly(new BroadcastPlan(file, "News", Set.of(BroadcastPlan.Extra.CHAT)));
  }

  @Test
  void theMenuListsTheRenditionsAndTicksTheChosenOneBeforeItPlays() throws Exception {
    List<RenditionChoice> chosen = new ArrayList<>();
    List<Rendition> all =
        List.of(new Rendition(0, 6_000_000, true), new Rendition(1, 600_000, false));
    SwingUtilities.invokeAndWait(
        () -> {
          RenditionMenu renditions = new RenditionMenu(chosen::add);
          renditions.show(Renditions.NONE);
          assertThat(renditions.button.isVisible()).isFalse();

          renditions.show(new Renditions(all, 0, new RenditionChoice.Rate(1_000_000), 0));
          List<JMenuItem> items = all(renditions.menu(), JMenuItem.class).toList();
          assertThat(items.stream().map(item -> item.getText() + (item.isSelected() ? "*" : "")))
              .containsExactly("Auto", "Best (6 Mbit/s)", "600 kbit/s*");
          items.forEach(item -> item.doClick(0));
        });

    assertThat(chosen)
        .containsExactly(
            RenditionChoice.AUTO, RenditionChoice.BEST, new RenditionChoice.Rate(600_000));
  }

  @Test
  void twoRecordingsInOneSecondGetAFileEach() {
    Feed feed = new Feed();
    feed.publish(new Delivery(0, new byte[188], new byte[376], false, 0), 0);
    List<String> notes = new CopyOnWriteArrayList<>();
    Recorder recorder = new Recorder(folder, notes::add);
    for (int take = 0; take < 2; take++) {
      recorder.start(feed, LocalDateTime.of(2030, 1, 2, 3, 4, 5));
      recorder.stop();
      recorder.written().join();
    }

    assertThat(folder.resolve("Coppice 2030-01-02 03.04.05.ts")).hasSize(564);
    assertThat(folder.resolve("Coppice 2030-01-02 03.04.05 (2).ts")).hasSize(564);
    assertThat(notes.get(3)).startsWith("Saved").endsWith("(2).ts");
  }

  private static <T> Stream<T> all(Container parent, Class<T> type) {
    Stream<T> below =
        Stream.of(parent.getComponents()).flatMap(child -> all((Container) child, type));
    return type.isInstance(parent) ? Stream.concat(Stream.of(type.cast(parent)), below) : below;
  }
}
