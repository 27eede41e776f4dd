package org.coppice.launcher.source;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.coppice.launcher.NodeFlags;
import org.coppice.launcher.RateConverter;
import org.coppice.launcher.StopSignal;
import org.coppice.launcher.WebFlag;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.Layout;
import org.coppice.source.Broadcaster;
import org.coppice.source.SourceOptions;
import org.coppice.source.input.InputName;
import org.coppice.source.input.InputOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Reads the flags of a broadcast, prints its link, and runs it to its end. */
@Command(
    name = "source",
    description = "Broadcast a stream, and print the link to watch it by.",
    footer = {
      "",
      "INPUT is one of:",
      "  test                       a moving pattern with a clock and a tone",
      "  FILE                       a media file, played in real time",
      "  -                          standard input",
      "  rtmp://HOST:PORT/APP/KEY   listen for OBS; rtmp:// alone picks them all",
      "  srt://HOST:PORT            listen for SRT; add ?passphrase=TEXT to need one",
      "  udp://HOST:PORT            listen for MPEG-TS",
      "  http(s)://..., rtsp://...  pull a file, a stream or HLS",
      "Without a HOST, an input listens on loopback."
    })
public final class SourceCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "INPUT", description = "What to broadcast; see below.")
  private String input;

  @Option(names = "--link-file", paramLabel = "FILE", description = "Also write the link here.")
  private @Nullable Path linkFile;

  @Option(
      names = "--key",
      paramLabel = "FILE",
      description = "The channel's key, made if missing. Default: one in the state folder.")
  private @Nullable Path key;

  @Option(names = "--title", paramLabel = "TEXT", description = "The title that viewers see.")
  private String title = "";

  @Option(names = "--chat", description = "Let viewers chat.")
  private boolean chat;

  @Option(
      names = "--private",
      description = "Encrypt the stream, so that only holders of the whole link can watch.")
  private boolean isPrivate;

  @Option(names = "--loop", description = "Play a file or a pulled address again and again.")
  private boolean loop;

  @Option(
      names = "--bitrate",
      paramLabel = "RATE",
      converter = RateConverter.class,
      description = "Transcode to H.264 and AAC at about this rate in all.")
  private @Nullable Long bitrate;

  @Option(
      names = "--rendition",
      paramLabel = "RATE",
      converter = RateConverter.class,
      description = "Also offer a smaller picture at this rate in all. Up to three times.")
  private List<Long> renditions = new ArrayList<>();

  @Option(names = "--record", paramLabel = "FILE", description = "Keep the broadcast, as MPEG-TS.")
  private @Nullable Path recording;

  @Option(names = "--overwrite", description = "Let --record replace a file that has content.")
  private boolean overwrite;

  @Option(
      names = "--wait-for-viewers",
      paramLabel = "N",
      description = "Start the input when so many have joined.")
  private int waitForViewers;

  @Option(
      names = "--latency",
      paramLabel = "TIME",
      description = "How long after its input a block is given up. Default: 1s.")
  private Duration latency = Duration.ofNanos(Layout.DEFAULT.latencyNs());

  @Option(names = "--trees", paramLabel = "N", description = "Trees in all. Default: 9.")
  private int trees = Layout.DEFAULT.trees();

  @Option(
      names = "--spare-trees",
      paramLabel = "N",
      description = "Those of them that carry digests only. Default: 1.")
  private int spareTrees = Layout.DEFAULT.spareTrees();

  @Option(
      names = "--advertise",
      paramLabel = "HOST[:PORT]",
      description =
          "The address to put in the link, such as your router's. Default port: that of --listen.")
  private @Nullable WrittenAddress advertise;

  @Option(
      names = "--mirror",
      paramLabel = "HOST[:PORT]",
      description = "A relay run with --mirror-for, to serve as a further root. Repeatable.")
  private List<HostPort> mirrors = new ArrayList<>();

  @Option(
      names = "--directory",
      paramLabel = "HOST:PORT",
      description =
          "Keep this source's address at a directory node, so that the link outlives it."
              + " Repeatable.")
  private List<HostPort> directory = new ArrayList<>();

  @Option(names = "--public", description = "Also list the channel in that directory, for anyone.")
  private boolean isListed;

  @Mixin private WebFlag web;
  @Mixin private NodeFlags nodeFlags;

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (Broadcaster broadcaster = Broadcaster.start(options())) {
      StopSignal.onStop(broadcaster::stop);
      System.out.println(broadcaster.link().text());
      broadcaster.webLink().ifPresent(System.out::println);
      broadcaster.runWithReports();
    }
    return 0;
  }

  /** What the flags ask for. */
  public SourceOptions options() {
    try {
      return new SourceOptions(
          web.applyTo(nodeFlags.options(Role.SOURCE)),
          new InputOptions(InputName.parse(input), loop, bitrate),
          new SourceOptions.Channel(
              key, new Layout(trees, spareTrees, latency.toNanos()), title, isPrivate, chat),
          new SourceOptions.Link(advertise, mirrors, linkFile, directory, isListed),
          waitForViewers,
          renditions,
          recording == null ? null : new SourceOptions.RecordTo(recording, overwrite));
    } catch (IllegalArgumentException wrong) {
      throw new ParameterException(spec.commandLine(), wrong.getMessage(), wrong);
    }
  }
}
