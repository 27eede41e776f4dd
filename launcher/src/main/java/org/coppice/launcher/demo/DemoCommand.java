package org.coppice.launcher.demo;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.coppice.launcher.NodeFlags;
import org.coppice.launcher.StopSignal;
import org.coppice.node.NodeOptions;
import org.coppice.node.udp.Binding;
import org.coppice.overlay.api.Role;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code coppice demo}. */
@Command(
    name = "demo",
    description = "Broadcast to a dozen viewers on this host, kill a relay, and report.")
public final class DemoCommand implements Callable<Integer> {
  private static final int MAX_VIEWERS = 100;
  private static final Duration MIN_DURATION = Duration.ofSeconds(1);

  @Spec private CommandSpec command;

  @Option(names = "--viewers", paramLabel = "N", description = "From 1 to 100. Default: 12.")
  private int viewers = 12;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "How long to broadcast. Default: 20s.")
  private Duration duration = Duration.ofSeconds(20);

  @Option(names = "--headless", description = "Open no player window.")
  private boolean isHeadless;

  @Option(
      names = "--web",
      paramLabel = "HOST:PORT",
      description =
          "The source's web port. All nodes listen on its host; :PORT lets a phone on your network"
              + " in. Default: a free port on loopback.")
  private String web = "127.0.0.1:0";

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (viewers < 1 || viewers > MAX_VIEWERS) {
      throw new ParameterException(
          command.commandLine(),
          "--viewers must be from 1 to " + MAX_VIEWERS + "; for more, use 'coppice simulate'");
    }
    if (duration.compareTo(MIN_DURATION) < 0) {
      throw new ParameterException(command.commandLine(), "--duration must be at least 1s");
    }
    // A dozen nodes that each told of themselves would drown the demo's own account.
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.org.coppice", "warn");
    Report report;
    try (DemoNodes stage = new DemoNodes(viewers, webPort())) {
      Demo demo = new Demo(stage, duration, !isHeadless);
      StopSignal.onStop(demo::stop);
      report = demo.run();
    }
    System.out.print(report.text());
    if (report.failure().isPresent()) {
      throw new IOException(report.failure().get());
    }
    return 0;
  }

  private @Nullable Binding webPort() {
    return NodeFlags.with(command, NodeOptions.defaults(Role.SOURCE), "web", web).web();
  }
}
