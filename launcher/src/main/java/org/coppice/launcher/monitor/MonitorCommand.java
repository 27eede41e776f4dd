package org.coppice.launcher.monitor;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.coppice.launcher.LinkArguments;
import org.coppice.launcher.NodeFlags;
import org.coppice.launcher.StopSignal;
import org.coppice.node.text.Terminal;
import org.coppice.overlay.api.Role;
import org.coppice.relay.monitor.Monitor;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code coppice monitor}. */
@Command(
    name = "monitor",
    description = "Follow the health of many channels, without taking their streams.")
public final class MonitorCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(paramLabel = "LINK", description = "A channel to follow.")
  private List<String> links = new ArrayList<>();

  @Option(
      names = "--link-file",
      paramLabel = "FILE",
      description =
          "Read links from this file, where other users cannot see them. May be repeated.")
  private List<Path> linkFiles = new ArrayList<>();

  @Option(
      names = "--rating",
      paramLabel = "SHARE",
      description = "The share of each channel's samples to get, up to 1. Default: 0.25.")
  private double rating = 0.25;

  @Mixin private NodeFlags flags = new NodeFlags();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (links.isEmpty() && linkFiles.isEmpty()) {
      throw new ParameterException(
          command.commandLine(), "nothing to monitor; give a LINK or --link-file");
    }
    Monitor monitor;
    try {
      monitor = new Monitor(LinkArguments.gather(command, links, linkFiles), rating);
    } catch (IllegalArgumentException wrong) {
      throw new ParameterException(command.commandLine(), wrong.getMessage(), wrong);
    }
    StopSignal.onStop(monitor::stop);
    monitor.run(flags.options(Role.MONITOR), System.out, Terminal.isStandardOutput());
    return 0;
  }
}
