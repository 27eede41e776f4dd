package org.coppice.player.window;

import java.awt.BorderLayout;
import java.awt.FileDialog;
import java.awt.Frame;
import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.swing.ButtonGroup;
import javax.swing.JButton;
import javax.swing.JCheckBox;
import javax.swing.JPanel;
import javax.swing.JRadioButton;
import javax.swing.JTextArea;
import javax.swing.JTextField;
import org.coppice.player.broadcast.BroadcastPlan;
import org.coppice.player.broadcast.BroadcastPlan.Extra;

/** Asks what to broadcast, and how. */
final class BroadcastForm extends JPanel {
  private final JRadioButton encoder = new JRadioButton("OBS, or another encoder", true);
  private final JRadioButton file = new JRadioButton("A file");
  private final JRadioButton pattern = new JRadioButton("The test pattern");
  private final JTextField path = Theme.field("The file to play");
  private final JCheckBox loops = new JCheckBox("Repeat");
  private final JTextField title = Theme.field("The title that viewers see");
  private final Map<Extra, JCheckBox> extras = new EnumMap<>(Extra.class);
  private final JTextArea error = Theme.paragraph("", Theme.BAD);
  private final JButton start = Theme.primary("Start broadcasting", this::submit);
  private final Consumer<BroadcastPlan> onPlan;

  BroadcastForm(Consumer<BroadcastPlan> onPlan) {
    super(new BorderLayout());
    this.onPlan = onPlan;
    setOpaque(false);
    JPanel chosenFile =
        Theme.row(null, path, Theme.line(8, Theme.secondary("Choose…", this::chooseFile), loops));
    chosenFile.setVisible(false);
    file.addItemListener(event -> chosenFile.setVisible(file.isSelected()));
    Stream.of(encoder, file, pattern).forEach(new ButtonGroup()::add);
    Column options = new Column(Theme.PAGE_WIDTH, 4);
    for (Extra extra : Extra.values()) {
      JCheckBox box = new JCheckBox(words(extra));
      extras.put(extra, box);
      options.add(box);
    }
    for (JTextField field : new JTextField[] {title, path}) {
      field.setBackground(Theme.CARD);
      field.addActionListener(event -> submit());
    }
    error.setVisible(false);
    add(
        new Column(
            Theme.PAGE_WIDTH,
            16,
            title,
            new Column(
                Theme.PAGE_WIDTH,
                6,
                Theme.row(Theme.line(18, encoder, file, pattern), null, null),
                chosenFile),
            options,
            error,
            Theme.row(start, null, null),
            Theme.paragraph(
                "The link holds your IP address. You feed the first few viewers, and they feed the"
                    + " rest. The dashboard opens in your browser, with the settings for OBS.",
                Theme.FAINT)));
  }

  private static String words(Extra extra) {
    return switch (extra) {
      case CHAT -> "Let viewers chat";
      case PRIVATE -> "Private: only those with the whole link can watch";
      case WEB -> "Let people watch in a browser, with nothing to install";
      case PORT_MAP -> "Ask my router to let viewers in";
    };
  }

  /** Shows why the last broadcast failed, if it did. While one starts, no other can. */
  void show(String failure, boolean isStarting) {
    Theme.setText(error, Theme.sentence(failure));
    start.setEnabled(!isStarting);
    start.setText(isStarting ? "Starting…" : "Start broadcasting");
    revalidate();
  }

  void focusTitle() {
    title.requestFocusInWindow();
  }

  private void chooseFile() {
    FileDialog dialog = new FileDialog((Frame) getTopLevelAncestor(), "The file to broadcast");
    dialog.setVisible(true);
    for (File chosen : dialog.getFiles()) {
      path.setText(chosen.getPath());
    }
    dialog.dispose();
  }

  private void submit() {
    if (file.isSelected() && path.getText().isBlank()) {
      show("choose the file to broadcast", false);
      return;
    }
    Set<Extra> chosen = extras.keySet().stream().filter(this::isTicked).collect(Collectors.toSet());
    try {
      onPlan.accept(new BroadcastPlan(input(), title.getText().strip(), chosen));
    } catch (InvalidPathException wrong) {
      show("that is not a file's name: " + wrong.getReason(), false);
    }
  }

  private boolean isTicked(Extra extra) {
    JCheckBox box = extras.get(extra);
    return box != null && box.isSelected();
  }

  private BroadcastPlan.Input input() {
    if (file.isSelected()) {
      return new BroadcastPlan.MediaFile(Path.of(path.getText().strip()), loops.isSelected());
    }
    return pattern.isSelected() ? new BroadcastPlan.TestPattern() : new BroadcastPlan.Encoder();
  }
}
