package org.coppice.launcher.relay;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.coppice.launcher.LinkArguments;
import org.coppice.launcher.NodeFlags;
import org.coppice.launcher.StopSignal;
import org.coppice.launcher.WebFlag;
import org.coppice.node.text.Units;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.relay.ConfigFile;
import org.coppice.relay.Duty;
import org.coppice.relay.Relay;
import org.coppice.relay.RelayConfig;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code coppice relay}. */
@Command(
    name = "relay",
    description = "Lend this host's upload to channels, without watching them.")
public final class RelayCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(paramLabel = "LINK", description = "A channel to carry.")
  private List<String> links = new ArrayList<>();

  @Option(
      names = "--link-file",
      paramLabel = "FILE",
      description =
          "Read links from this file, where other users cannot see them. May be repeated.")
  private List<Path> linkFiles = new ArrayList<>();

  @Option(
      names = "--mirror-for",
      paramLabel = "CHANNEL_KEY",
      description =
          "Be a root of this channel, named by its key or link, when its source calls. May be"
              + " repeated.")
  private List<ChannelKey> mirrored = new ArrayList<>();

  @Option(
      names = "--directory",
      paramLabel = "HOST:PORT",
      description =
          "Be a directory node, and join the others through this one. The first names itself. May"
              + " be repeated.")
  private List<HostPort> directory = new ArrayList<>();

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "A TOML file of settings, reloaded when it changes. Flags override it.")
  private @Nullable Path configPath;

  @Option(
      names = "--quota",
      paramLabel = "SIZE",
      description = "The most to send in a month, such as 500GB. Default: no limit.")
  private @Nullable String quota;

  @Mixin private WebFlag web = new WebFlag();
  @Mixin private NodeFlags flags = new NodeFlags();

  @Override
  public Integer call() throws IOException, InterruptedException {
    // A link file may be a pipe, so it is not read again when the config is.
    List<ChannelLink> carried = LinkArguments.gather(command, links, linkFiles);
    RelayConfig config = checkedFlags(carried);
    ConfigFile file =
        configPath == null ? null : new ConfigFile(configPath, base -> addFlags(base, carried));
    try (Relay relay = new Relay(file == null ? config : file.load(), file)) {
      StopSignal.onStop(relay::stop);
      if (file != null) {
        StopSignal.onHangUp(relay::reload);
      }
      relay.run();
    }
    return 0;
  }

  private RelayConfig checkedFlags(List<ChannelLink> carried) {
    try {
      RelayConfig config = addFlags(RelayConfig.defaults(), carried);
      if (config.duties().isEmpty() && directory.isEmpty() && configPath == null) {
        throw new ParameterException(
            command.commandLine(),
            "nothing to relay; give a LINK, --link-file, --mirror-for, --directory or --config");
      }
      return config;
    } catch (IllegalArgumentException wrong) {
      throw new ParameterException(command.commandLine(), wrong.getMessage(), wrong);
    }
  }

  private RelayConfig addFlags(RelayConfig base, List<ChannelLink> carried) {
    List<Duty> duties = new ArrayList<>();
    carried.forEach(link -> duties.add(new Duty.Carry(link)));
    mirrored.forEach(key -> duties.add(new Duty.Mirror(key)));
    RelayConfig config =
        base.withNode(web.applyTo(flags.applyTo(base.node())))
            .withMoreDuties(duties)
            .withDirectory(base.directory().withSeeds(directory));
    return quota == null ? config : config.withQuota(Units.parseSize(quota), config.quotaDay());
  }
}
