package org.coppice.launcher.play;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionException;
import org.coppice.launcher.LinkArguments;
import org.coppice.launcher.Main;
import org.coppice.launcher.NodeFlags;
import org.coppice.launcher.StopSignal;
import org.coppice.launcher.WindowBroadcasts;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeRuntime;
import org.coppice.node.output.Destination;
import org.coppice.node.output.Sink;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.player.HeadlessPlayer;
import org.coppice.player.Preferences;
import org.coppice.player.desktop.Display;
import org.coppice.player.session.ChoiceWords;
import org.coppice.player.session.Patience;
import org.coppice.player.window.PlayerWindow;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Watches a channel. */
@Command(
    name = "play",
    aliases = "watch",
    description = "Watch a channel, in a window or in another player.")
public final class PlayCommand implements Callable<Integer> {
  private final Preferences usual = Preferences.defaults();

  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "LINK",
      description = "The channel's coppice:// link. Without one, the window asks for it.")
  private @Nullable String link;

  @Option(
      names = "--link-file",
      paramLabel = "FILE",
      description = "Read the link from this file, where other users cannot see its secret.")
  private @Nullable Path linkFile;

  @Option(
      names = "--output",
      paramLabel = "OUTPUT",
      description =
          "Open no window, and write MPEG-TS to a FILE, to - (standard output) or to"
              + " udp://HOST:PORT. May be repeated.")
  private List<String> outputs = new ArrayList<>();

  @Option(names = "--overwrite", description = "Let --output replace a file that has content.")
  private boolean overwrite;

  @Option(
      names = "--headless",
      description = "Open no window. With --http, watch in a browser or another player.")
  private boolean headless;

  @Option(
      names = "--rendition",
      paramLabel = "auto|best|RATE",
      description =
          "The best that your line carries, always the best, or the one nearest to a rate."
              + " Default: auto in the window; best with --output or --http.")
  private @Nullable String rendition;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "How long to wait for a source that does not answer. Default: 20s.")
  private Duration wait = usual.patience().limit();

  @Option(
      names = "--stay",
      description =
          "Wait for a channel that is offline, and for the next broadcast when one ends. The window"
              + " always does.")
  private boolean stays;

  @Option(names = "--name", paramLabel = "NAME", description = "Your name in the channel's chat.")
  private String name = usual.chatName();

  @Option(
      names = "--record-dir",
      paramLabel = "DIR",
      description = "Where the window puts recordings. Default: your Videos or home folder.")
  private Path recordings = usual.recordings();

  @Option(
      names = "--alert",
      description = "If the window cannot start, also say why in a dialog. For desktop launchers.")
  private boolean alerts;

  @Mixin private NodeFlags flags;

  private boolean hasOpenedWindow;

  @Override
  public Integer call() throws IOException, InterruptedException {
    try {
      play();
    } catch (IOException | ParameterException failed) {
      if (alerts && !hasOpenedWindow) {
        PlayerWindow.alert(Main.fitToShow(String.valueOf(failed.getMessage())));
      }
      throw failed;
    }
    return 0;
  }

  private void play() throws IOException, InterruptedException {
    if (name.codePointCount(0, name.length()) > ChatLine.MAX_NAME_CHARACTERS) {
      throw usage("--name takes at most " + ChatLine.MAX_NAME_CHARACTERS + " characters");
    }
    if (wait.isZero()) {
      throw usage("--wait must be longer than 0s, or no source could answer in time");
    }
    ChannelLink channel = channel();
    boolean hasWindow = !headless && outputs.isEmpty();
    Patience patience = new Patience(wait, stays || hasWindow);
    Preferences preferences = new Preferences(patience, name, recordings, renditionChoice());
    if (hasWindow) {
      playInWindow(channel, preferences);
    } else if (channel == null) {
      throw usage("without a window, play needs the channel's LINK or --link-file");
    } else {
      playHeadless(channel, preferences);
    }
  }

  private RenditionChoice renditionChoice() {
    if (rendition == null) {
      // What another program reads must not change unasked.
      boolean isRead = headless || !outputs.isEmpty() || flags.options(Role.PLAYER).http() != null;
      return isRead ? RenditionChoice.BEST : RenditionChoice.AUTO;
    }
    return ChoiceWords.parse(rendition)
        .orElseThrow(() -> usage("--rendition takes " + ChoiceWords.FORMS));
  }

  private @Nullable ChannelLink channel() throws IOException {
    if (linkFile == null) {
      return link == null ? null : LinkArguments.parse(spec, link);
    }
    if (link != null) {
      throw usage("give a LINK or --link-file, not both");
    }
    return LinkArguments.read(linkFile);
  }

  private void playInWindow(@Nullable ChannelLink channel, Preferences preferences)
      throws IOException {
    NodeOptions options = flags.applyTo(PlayerWindow.withChosenUpload(flags.options(Role.PLAYER)));
    Optional<String> obstacle = Display.obstacle();
    if (obstacle.isPresent()) {
      throw new IOException(
          obstacle.get()
              + ". Without a window, use --output FILE, or --headless --http 127.0.0.1:8080 to watch"
              + " in a browser");
    }
    try (NodeRuntime node = NodeRuntime.start(options)) {
      PlayerWindow.Setup setup =
          new PlayerWindow.Setup(
              node, preferences, new WindowBroadcasts(options), System.err::println);
      PlayerWindow window = PlayerWindow.open(setup, channel);
      hasOpenedWindow = true;
      StopSignal.onStop(window::close);
      window.closed().join();
    } catch (CompletionException failed) {
      if (failed.getCause() instanceof IOException cause) {
        throw cause;
      }
      throw failed;
    }
  }

  private void playHeadless(ChannelLink channel, Preferences preferences)
      throws IOException, InterruptedException {
    List<Destination> destinations = outputs.stream().map(this::destination).distinct().toList();
    try (NodeRuntime node = NodeRuntime.start(flags.options(Role.PLAYER))) {
      List<Sink> sinks = Destination.openAll(destinations, overwrite);
      HeadlessPlayer player =
          new HeadlessPlayer(node, channel, sinks, preferences, System.err::println);
      StopSignal.onStop(player::stop);
      player.run();
    }
  }

  private Destination destination(String text) {
    try {
      return Destination.parse(text);
    } catch (IllegalArgumentException wrong) {
      throw usage("Invalid value for option '--output': " + wrong.getMessage());
    }
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
