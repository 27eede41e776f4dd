package org.coppice.player.window;

import java.awt.BorderLayout;
import java.awt.Dimension;
import java.util.function.Consumer;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JSlider;
import javax.swing.SwingConstants;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.player.playback.Playback;
import org.coppice.player.session.View;
import org.jspecify.annotations.Nullable;

/** The time bar and the buttons below the picture. */
final class ControlBar extends JPanel {
  private static final int VOLUME_STEP = 5;

  private final Consumer<Command> obey;
  private final JButton pause;
  private final JButton mute;
  private final JButton record;
  private final JButton chat;
  private final JButton network;
  private final JButton fullScreen;
  private final JSlider volume = new JSlider(0, 100);
  private final JLabel silence = Theme.label("No sound device", Theme.WARN);
  private final JLabel sharing = Theme.label("", Theme.FAINT);
  private boolean isMuted;

  /** {@code onVolume} is called when {@link #volume} has changed. */
  ControlBar(
      int percent,
      TimeBar time,
      RenditionMenu renditions,
      Consumer<Command> obey,
      Runnable onVolume) {
    super(new BorderLayout());
    this.obey = obey;
    pause = button(Glyph.PAUSE, Command.PAUSE);
    mute = button(Glyph.SOUND, Command.MUTE);
    record = button(Glyph.RECORD, Command.RECORD);
    chat = button(Glyph.CHAT, Command.CHAT);
    network = button(Glyph.NETWORK, Command.NETWORK);
    fullScreen = button(Glyph.ENLARGE, Command.FULL_SCREEN);
    volume.setValue(percent);
    volume.setRequestFocusEnabled(false);
    volume.setPreferredSize(new Dimension(Theme.px(100), volume.getPreferredSize().height));
    volume.getAccessibleContext().setAccessibleName("Volume");
    volume.addChangeListener(
        event -> {
          setMuted(false);
          onVolume.run();
        });
    silence.setVisible(false);
    chat.setVisible(false);
    sharing.setHorizontalAlignment(SwingConstants.TRAILING);
    add(time, BorderLayout.NORTH);
    Theme.padded(this, 6, 10)
        .add(
            Theme.row(
                Theme.line(4, pause, mute, volume, silence),
                sharing,
                Theme.line(4, renditions.button, record, chat, network, fullScreen)));
  }

  private JButton button(Glyph glyph, Command command) {
    return Theme.tool(new JButton(glyph), command.hint, () -> obey.accept(command));
  }

  void show(View view, Playback.@Nullable Status playback) {
    NodeStatus node = view.node();
    sharing.setText(
        (node.uploadLimit() == 0
                ? "Sharing nothing"
                : "Sharing "
                    + Units.rate(node.uploadRate())
                    + " of "
                    + Units.rate(node.uploadLimit()))
            + "  ·  Peers see your address");
    sharing.setVisible(!view.phase().isOffAir());
    boolean isSilenced = playback != null && playback.isSilenced();
    silence.setVisible(isSilenced);
    volume.setVisible(!isSilenced);
    chat.setVisible(view.channel().hasChat());
    setMuted(isMuted);
  }

  void showRecording(Recorder recorder) {
    record.setForeground(recorder.isRecording() ? Theme.BAD : Theme.TEXT);
    record.setText(recorder.isRecording() ? Units.size(recorder.bytes()) : "");
  }

  void showPaused(boolean isPaused) {
    pause.setIcon(isPaused ? Glyph.PLAY : Glyph.PAUSE);
  }

  void showFullScreen(boolean isFullScreen) {
    fullScreen.setIcon(isFullScreen ? Glyph.SHRINK : Glyph.ENLARGE);
  }

  void showPanels(boolean showsChat, boolean showsNetwork) {
    chat.setForeground(showsChat ? Theme.GOOD : Theme.TEXT);
    network.setForeground(showsNetwork ? Theme.GOOD : Theme.TEXT);
  }

  boolean isMuted() {
    return isMuted;
  }

  void setMuted(boolean muted) {
    isMuted = muted;
    mute.setIcon(volume() == 0 || silence.isVisible() ? Glyph.MUTED : Glyph.SOUND);
  }

  void stepVolume(int steps) {
    volume.setValue(volume.getValue() + steps * VOLUME_STEP);
    setMuted(false);
  }

  /** The slider's position, muted or not. */
  int percent() {
    return volume.getValue();
  }

  /** From 0 to 1. */
  double volume() {
    return isMuted ? 0 : percent() / 100.0;
  }
}
