package org.coppice.player.window;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.swing.SwingUtilities;
import javax.swing.Timer;
import org.coppice.node.feed.Tap;
import org.coppice.overlay.time.Nanos;
import org.coppice.player.Preferences;
import org.coppice.player.desktop.WakeLock;
import org.coppice.player.playback.Playback;
import org.coppice.player.playback.SoundCard;
import org.coppice.player.playback.Still;
import org.coppice.player.session.Phase;
import org.coppice.player.session.Refusal;
import org.coppice.player.session.View;
import org.jspecify.annotations.Nullable;

/** The watch page at work: it plays what the tuner finds, and obeys the viewer. */
final class Viewing {
  private static final int TICK_MS = 250;
  private static final long STEP_NS = Nanos.seconds(10);

  private static final String STILL_NOTE = "The picture moves from the next keyframe.";

  final WatchPage page;

  private final Consumer<String> terminal;
  private final StateCard card;
  private final PicturePanel picturePanel;
  private final TitlePanel header;
  private final TimeBar time;
  private final RenditionMenu renditions;
  private final ControlBar controls;
  private final Path stateDir;
  private final ChatPanel chat;
  private final NetworkPanel network;
  private final Recorder recorder;
  private final WakeLock wakeLock = WakeLock.forThisSystem();
  private final Set<String> said = new HashSet<>();

  /** Playback moves on without news from the tuner, as when the last second plays out. */
  private final Timer tick = new Timer(TICK_MS, event -> refresh());

  private Tuner.@Nullable Update latest;
  private @Nullable Deck deck;
  private @Nullable Still still;
  private boolean hasOfferedChat;

  Viewing(
      Preferences preferences,
      Path stateDir,
      Memory memory,
      Tuner tuner,
      UploadChooser upload,
      Consumer<String> terminal,
      Consumer<Command> obey) {

    this.terminal = terminal;
    card =
        new StateCard(() -> obey.accept(Command.AGAIN), () -> obey.accept(Command.OTHER_CHANNEL));
    picturePanel = new PicturePanel(card);
    header = new TitlePanel(() -> obey.accept(Command.OTHER_CHANNEL));
    time = new TimeBar(this::moveTo, () -> obey.accept(Command.LIVE));
    renditions = new RenditionMenu(tuner::choose);
    this.stateDir = stateDir;
    controls = new ControlBar(memory.volume(), time, renditions, obey, this::applyVolume);
    String name = preferences.chatName().isEmpty() ? memory.name() : preferences.chatName();
    chat = new ChatPanel(name, tuner::say);
    network = new NetworkPanel(upload);
    page = new WatchPage(header, picturePanel, controls, chat, network, obey);
    recorder = new Recorder(preferences.recordings(), this::announce);
  }

  /** Clears the page for a channel of which nothing is known yet. */
  void begin() {
    stop();
    said.clear();
    hasOfferedChat = false;
    if (chat.isVisible()) {
      page.showSide(null);
    }
    picturePanel.clearPicture();
    card.show(Phase.CONNECTING.headline(), "", true, false);
    picturePanel.requestFocusInWindow();
  }

  void show(Tuner.Update update) {
    boolean isFirst = latest == null;
    latest = update;
    if (isFirst) {
      still = new Still(new Tap(update.session().previews()), picturePanel, this::refreshSoon);
      Deck.Setup setup =
          new Deck.Setup(still, SoundCard::open, stateDir, this::refreshSoon, this::announce);
      deck = new Deck(setup, update.session().feed(), deadlineOf(update.view()));
      applyVolume();
      tick.start();
    }
    refresh();
  }

  private static long deadlineOf(View view) {
    return Math.max(view.channel().layout().latencyNs(), view.channel().stream().deadlineNs());
  }

  private void refreshSoon() {
    SwingUtilities.invokeLater(this::refresh);
  }

  private void refresh() {
    Tuner.Update update = latest;
    Deck player = deck;
    if (update == null || player == null) {
      return;
    }
    View view = update.view();
    player.refresh(deadlineOf(view));
    Playback playing = player.playback();
    Playback.Status status = playing == null ? null : playing.status();
    time.show(player.kept(), player.momentNs(), player.liveNs(), player.isLive());
    time.setVisible(player.kept() != null || !view.phase().isOffAir());
    renditions.show(view.channel().renditions());
    header.show(view, update.request().link.roots().get(0).toString());
    controls.show(view, status);
    controls.showPaused(playing == null);
    controls.showRecording(recorder);
    if (view.channel().hasChat() && !hasOfferedChat) {
      hasOfferedChat = true;
      page.showSide(network.isVisible() ? network : chat);
    }
    if (chat.isVisible()) {
      chat.show(update.session().chat());
      chat.show(view.channel().notices().chat());
    }
    if (network.isVisible()) {
      network.show(view, status);
    }
    showCard(view, status, player.isLive(), playing != null && playing.leftNs() > 0);
    wakeLock.setHeld(playing != null && !card.isVisible());
    view.warnings().stream()
        .filter(w -> said.add(w.topic()))
        .forEach(w -> picturePanel.note(w.text()));
    if (status != null) {
      status.problems().stream().filter(said::add).forEach(this::announce);
    }
  }

  /** What has arrived plays to its end before the card says why nothing follows. */
  private void showCard(
      View view, Playback.@Nullable Status status, boolean isLive, boolean isPlaying) {
    Phase phase = view.phase();
    if (status == null) {
      card.dismiss();
    } else if (still != null
        && still.isShown()
        && (phase == Phase.CONNECTING || phase == Phase.LIVE)) {
      card.dismiss();
      if (phase == Phase.LIVE && !isPlaying && said.add(STILL_NOTE)) {
        picturePanel.note(STILL_NOTE);
      }
    } else if (isLive && phase != Phase.LIVE && !isPlaying) {
      card.show(
          phase.headline(), Theme.sentence(view.detail()), !phase.isOffAir(), phase.isOffAir());
    } else if (status.pictureCodec().isEmpty() && !status.soundCodec().isEmpty()) {
      picturePanel.clearPicture();
      card.show("Sound only", "", false, false);
    } else if (isLive && status.size() == null) {
      card.show("Starting", String.join(" ", status.problems()), true, false);
    } else {
      card.dismiss();
    }
  }

  /** Any thread may call it. */
  private void announce(String text) {
    terminal.accept(text);
    SwingUtilities.invokeLater(() -> picturePanel.note(text));
  }

  /** Obeys the commands that concern playback, and ignores the others. */
  void obey(Command command) {
    Tuner.Update update = latest;
    Deck player = deck;
    if (update == null || player == null) {
      return;
    }
    switch (command) {
      case PAUSE -> {
        player.togglePause();
        if (player.isPaused()) {
          picturePanel.note(
              update.view().phase().isOffAir()
                  ? "Paused"
                  : "Paused. You still pass the stream on.");
        }
      }
      case BACK -> player.step(-STEP_NS);
      case FORWARD -> player.step(STEP_NS);
      case LIVE -> player.goLive();
      case RENDITION -> renditions.open();
      case MUTE -> changeVolume(() -> controls.setMuted(!controls.isMuted()));
      case LOUDER -> changeVolume(() -> controls.stepVolume(1));
      case SOFTER -> changeVolume(() -> controls.stepVolume(-1));
      case RECORD -> {
        if (recorder.isRecording()) {
          recorder.stop();
        } else if (update.view().phase() != Phase.FAILED) {
          recorder.start(update.session().feed(), LocalDateTime.now(ZoneId.systemDefault()));
        }
      }
      case CHAT, WRITE -> {
        if (!update.view().channel().hasChat()) {
          picturePanel.note(Refusal.CHAT_IS_OFF.text());
        } else if (command == Command.CHAT) {
          page.toggle(chat);
        } else {
          page.showSide(chat);
          chat.focusField();
        }
      }
      case NETWORK -> page.toggle(network);
      case ESCAPE -> picturePanel.requestFocusInWindow();
      default -> {}
    }
    refresh();
  }

  private void changeVolume(Runnable change) {
    change.run();
    applyVolume();
    picturePanel.note(controls.isMuted() ? "Muted" : "Volume " + controls.percent() + "%");
  }

  private void applyVolume() {
    if (deck != null) {
      deck.setVolume(controls.volume());
    }
  }

  private void moveTo(long momentNs) {
    if (deck != null) {
      deck.moveTo(momentNs);
      refresh();
    }
  }

  int volumePercent() {
    return controls.percent();
  }

  /** Stops playing and recording. */
  void stop() {
    latest = null;
    tick.stop();
    Optional.ofNullable(still).ifPresent(Still::close);
    still = null;
    Optional.ofNullable(deck).ifPresent(Deck::close);
    deck = null;
    recorder.stop();
    wakeLock.setHeld(false);
    card.dismiss();
  }

  /** Completes when the last recording's file is closed. */
  CompletableFuture<Void> recorded() {
    return recorder.written();
  }
}
