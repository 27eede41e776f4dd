package org.coppice.launcher;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coppice.launcher.source.SourceCommand;
import org.coppice.node.NodeOptions;
import org.coppice.node.Threads;
import org.coppice.player.broadcast.BroadcastPlan;
import org.coppice.player.broadcast.BroadcastStarter;
import org.coppice.source.Broadcaster;
import org.coppice.source.SourceOptions;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/**
 * Runs what the window asks for as {@code coppice source} would, in the window's process. Both so
 * have the same defaults and the same channel.
 */
public final class WindowBroadcasts implements BroadcastStarter {
  private static final int WEB_PORT = 8080;

  private final NodeOptions window;

  /** A broadcast takes its state folder from the window's node, and any host that it is kept to. */
  public WindowBroadcasts(NodeOptions window) {
    this.window = window;
  }

  @Override
  public Running start(BroadcastPlan plan) throws IOException {
    Broadcaster broadcaster;
    try {
      broadcaster = Broadcaster.start(options(plan));
    } catch (ParameterException wrong) {
      throw new IOException(wrong.getMessage(), wrong);
    }
    CompletableFuture<Void> ended = new CompletableFuture<>();
    Running running =
        new Running(
            broadcaster.link(),
            broadcaster.webLink(),
            broadcaster.runtime().httpUrl().orElseThrow(),
            broadcaster::stop,
            ended);
    Threads.start("source", () -> run(broadcaster, ended));
    return running;
  }

  private static void run(Broadcaster broadcaster, CompletableFuture<Void> ended) {
    try (broadcaster) {
      broadcaster.runWithReports();
    } catch (IOException | InterruptedException | RuntimeException failed) {
      ended.completeExceptionally(failed);
    } finally {
      ended.complete(null);
    }
  }

  SourceOptions options(BroadcastPlan plan) {
    String[] args = arguments(plan).toArray(String[]::new);
    // The title may be any text, the name of a flag too.
    CommandLine line = Main.commandLine(args).setAllowOptionsAsOptionParameters(true);
    return line.parseArgs(args).asCommandLineList().get(1).<SourceCommand>getCommand().options();
  }

  private List<String> arguments(BroadcastPlan plan) {
    List<String> args = new ArrayList<>(List.of("source"));
    if (plan.input() instanceof BroadcastPlan.MediaFile file) {
      // An absolute path cannot be taken for a flag, an address or the test pattern.
      args.add(file.path().toAbsolutePath().toString());
      if (file.loops()) {
        args.add("--loop");
      }
    } else {
      args.add(plan.input() instanceof BroadcastPlan.Encoder ? "rtmp://" : "test");
    }
    args.add("--title=" + plan.title());
    args.add("--state-dir=" + window.stateDir());
    if (window.listen().host() != null) {
      args.add("--listen=" + onSameHost(0));
    }
    plan.extras().stream().sorted().map(this::flag).forEach(args::add);
    return args;
  }

  private String flag(BroadcastPlan.Extra extra) {
    return switch (extra) {
      case CHAT -> "--chat";
      case PRIVATE -> "--private";
      case WEB -> "--web=" + onSameHost(WEB_PORT);
      case PORT_MAP -> "--port-map";
    };
  }

  private String onSameHost(int port) {
    String host = window.listen().host();
    return (host == null ? "" : host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
