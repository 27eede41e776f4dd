package org.coppice.launcher.simulate;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.coppice.launcher.ProgressLine;
import org.coppice.launcher.RateConverter;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.identity.Layout;
import org.coppice.simulator.Catalog;
import org.coppice.simulator.api.Options;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Study;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.report.HtmlReport;
import org.coppice.simulator.report.JsonReport;
import org.coppice.simulator.report.TextReport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Lists the scenarios, or runs one. */
@Command(
    name = "simulate",
    description = {
      "Run the real protocol on a virtual network, with thousands of viewers.",
      "Exits with 1 if a target is missed or an invariant is broken."
    })
public final class SimulateCommand implements Callable<Integer> {
  private static final int MAX_VIEWERS = 20_000;
  private static final int MAX_SEEDS = 1000;
  private static final long MIN_BITRATE = 100_000;
  private static final long MAX_BITRATE = 20_000_000;

  @Spec private CommandSpec spec;

  @Parameters(arity = "0..1", paramLabel = "SCENARIO", description = "Leave out to list them.")
  private @Nullable String name;

  @Option(names = "--seed", paramLabel = "N", description = "Picks the run (default: 1).")
  private long seed = 1;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "How many runs, with seeds from --seed upwards (default: 1).")
  private int seeds = 1;

  @Option(
      names = "--viewers",
      paramLabel = "N",
      description = "The audience's size (default: the scenario's own).")
  private @Nullable Integer viewers;

  @Option(
      names = "--bitrate",
      paramLabel = "RATE",
      converter = RateConverter.class,
      description = "For evening: the stream's mean rate (default: 4M).")
  private @Nullable Long bitrate;

  @Option(
      names = "--latency",
      paramLabel = "TIME",
      description = "For evening: how long after its input a block is given up (default: 1s).")
  private @Nullable Duration latency;

  @Option(
      names = "--pages",
      paramLabel = "PERCENT",
      description = "For evening: how many of 100 viewers are in a browser (default: 0).")
  private int pages;

  @Option(
      names = "--rendition",
      paramLabel = "RATE",
      converter = RateConverter.class,
      description = "For evening: also offer the stream at this lower rate; up to three times.")
  private List<Long> renditions = new ArrayList<>();

  @Option(
      names = "--thin",
      paramLabel = "PERCENT",
      description = "For evening: how many of 100 viewers have a 3 Mbit/s downlink (default: 0).")
  private int thin;

  @Option(
      names = "--trace",
      paramLabel = "NODE",
      description = "Print this node's decisions to standard error; --details gives its number.")
  private @Nullable Integer tracedNode;

  @Option(
      names = "--details",
      description = "Also print the trees, the traffic and who missed what.")
  private boolean details;

  @Option(names = "--json", description = "Print everything as JSON.")
  private boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write a self-contained page with plots.")
  private @Nullable Path report;

  @Override
  public Integer call() throws IOException {
    if (name == null || name.equals("list")) {
      if (report != null) {
        throw usage("--report needs a scenario; 'coppice simulate' lists them");
      }
      print(json ? JsonReport.list(Catalog.all()) : TextReport.list(Catalog.all()));
      return ExitCode.OK;
    }
    Study study = run(find(name));
    print(json ? JsonReport.of(study) : TextReport.of(study, details));
    if (report != null) {
      try {
        Files.writeString(report, HtmlReport.of(study));
      } catch (IOException e) {
        throw new IOException("cannot write " + report + ": " + e.getMessage(), e);
      }
    }
    return study.passed() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private Scenario find(String wanted) {
    return Catalog.all().stream()
        .filter(scenario -> scenario.name().equalsIgnoreCase(wanted))
        .findFirst()
        .orElseThrow(() -> usage("there is no such scenario; 'coppice simulate' lists them"));
  }

  private Study run(Scenario scenario) throws IOException {
    int size = viewers == null ? scenario.viewers() : viewers;
    if (viewers != null && (size < scenario.minViewers() || size > MAX_VIEWERS)) {
      throw usage(
          scenario.name()
              + " takes --viewers from "
              + scenario.minViewers()
              + " to "
              + MAX_VIEWERS);
    }
    if (seeds < 1 || seeds > MAX_SEEDS) {
      throw usage("--seeds must be from 1 to " + MAX_SEEDS);
    }
    checkStream(scenario);
    Options options =
        new Options(
            bitrate,
            latency == null ? null : latency.toNanos(),
            pages / 100.0,
            renditions,
            thin / 100.0,
            trace());
    if (report != null) {
      checkWritable(report);
    }
    try (ProgressLine progress = new ProgressLine(spec.commandLine().getErr())) {
      // Progress would be drawn over a trace's lines.
      Consumer<String> shown = tracedNode == null ? progress : line -> {};
      return Study.run(scenario, new Trial(seed, size, shown, options), seeds);
    } catch (OutOfMemoryError e) {
      throw new IOException(
          "out of memory; take fewer --viewers, or give Java more, as with COPPICE_JAVA_OPTS=-Xmx8g",
          e);
    }
  }

  private void checkStream(Scenario scenario) {
    boolean setsAudience = pages != 0 || thin != 0;
    if ((bitrate != null || latency != null || setsAudience || !renditions.isEmpty())
        && !scenario.takesStream()) {
      String others =
          Catalog.all().stream()
              .filter(Scenario::takesStream)
              .map(Scenario::name)
              .collect(Collectors.joining(", "));
      throw usage(
          scenario.name()
              + " sets its own stream; --bitrate, --latency, --pages, --rendition and --thin are for "
              + others);
    }
    if (pages < 0 || pages > 100) {
      throw usage("--pages must be from 0 to 100");
    }
    if (thin < 0 || thin > 100) {
      throw usage("--thin must be from 0 to 100");
    }
    if (renditions.size() > Rendition.MAX_ADDED) {
      throw usage("--rendition can be given at most " + Rendition.MAX_ADDED + " times");
    }
    long top = bitrate == null ? Options.USUAL_BITS_PER_SECOND : bitrate;
    if (renditions.stream().anyMatch(rate -> rate < MIN_BITRATE || rate >= top)) {
      throw usage("--rendition must be at least 100k, and below --bitrate");
    }
    if (bitrate != null && (bitrate < MIN_BITRATE || bitrate > MAX_BITRATE)) {
      throw usage("--bitrate must be from 100k to 20M");
    }
    if (latency != null) {
      try {
        Layout.checkLatency(latency.toNanos());
      } catch (IllegalArgumentException wrong) {
        throw new ParameterException(spec.commandLine(), wrong.getMessage(), wrong);
      }
    }
  }

  private Options.@Nullable Trace trace() {
    if (tracedNode == null) {
      return null;
    }
    if (tracedNode < 0) {
      throw usage("--trace takes a node's number, from 0; --details lists them");
    }
    return new Options.Trace(tracedNode, spec.commandLine().getErr()::println);
  }

  /** A run can take minutes, so a report that could not be saved is refused before it. */
  private static void checkWritable(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw new IOException(file + " is a folder; give --report a file's name");
    }
    if (!Files.isDirectory(folder)) {
      throw new IOException("cannot write " + file + ": its folder does not exist");
    }
    if (!Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new IOException("cannot write " + file + ": permission denied");
    }
  }

  private void print(String text) {
    PrintWriter out = spec.commandLine().getOut();
    out.print(text);
    out.flush();
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
