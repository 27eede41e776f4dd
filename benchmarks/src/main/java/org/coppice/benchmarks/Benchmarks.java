package org.coppice.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.coppice.benchmarks.asdb.TableRows;
import org.coppice.benchmarks.coding.Coding;
import org.coppice.benchmarks.fanout.Churn;
import org.coppice.benchmarks.fanout.FanOut;
import org.coppice.benchmarks.homes.Junk;
import org.coppice.benchmarks.homes.Ordinary;
import org.coppice.benchmarks.homes.Outages;
import org.coppice.benchmarks.homes.Overhead;
import org.coppice.benchmarks.homes.PageRenditions;
import org.coppice.benchmarks.homes.PageRows;
import org.coppice.benchmarks.homes.PortMapping;
import org.coppice.benchmarks.homes.Reach;
import org.coppice.benchmarks.homes.Releases;
import org.coppice.benchmarks.homes.RenditionRows;
import org.coppice.benchmarks.homes.WeakUplink;
import org.coppice.benchmarks.lab.Benchmark;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.player.Watching;
import org.coppice.benchmarks.transcode.Transcoding;
import org.coppice.benchmarks.transcode.TranscodingParts;
import org.coppice.benchmarks.transport.Extremes;
import org.coppice.benchmarks.transport.OneHop;
import org.coppice.benchmarks.transport.StartUp;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the chosen benchmarks and prints one Markdown table. */
@Command(
    name = "benchmarks/run",
    description = "Measures Coppice beside its peers. Exits with 1 if a row misses its bar.")
public final class Benchmarks implements Callable<Integer> {
  private static final Map<String, Benchmark> CATALOG = catalog();

  @Parameters(
      paramLabel = "NAME",
      completionCandidates = Names.class,
      description = "Any of ${COMPLETION-CANDIDATES}. Default: all but churn, which is long.")
  private List<String> names = List.of();

  @Option(
      names = "--seconds",
      description = "How long each measurement lasts; churn takes 90 times that. Default: 20.")
  private int seconds = 20;

  @Option(
      names = "--order",
      paramLabel = "SEED",
      description =
          "Shuffles the order in which the viewers of 'ordinary' arrive. Default: 0, none.")
  private long order;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  private Benchmarks() {}

  private static Map<String, Benchmark> catalog() {
    Map<String, Benchmark> all = new LinkedHashMap<>();
    all.put("loss", OneHop::lossy);
    all.put("delay", OneHop::lossless);
    all.put("fan-out", FanOut::besidePeers);
    all.put("scaling", FanOut::scaling);
    all.put("coding", Coding::run);
    all.put("rates", Extremes::run);
    all.put("start", StartUp::run);
    all.put("player", Watching::run);
    all.put("rare-keyframes", Watching::rareKeyframes);
    all.put("transcode", Transcoding::run);
    all.put("transcode-parts", TranscodingParts::run);
    all.put("asdb", TableRows::run);
    all.put("ordinary", Ordinary::run);
    all.put("bytes", Overhead::run);
    all.put("releases", Releases::run);
    all.put("nat", Reach::betweenNats);
    all.put("port-check", Reach::portCheck);
    all.put("mtu", Reach::narrowPath);
    all.put("port-map", PortMapping::run);
    all.put("crash", Outages::threeRelays);
    all.put("mirrors", Outages::mirrors);
    all.put("restart", Outages::restartedSource);
    all.put("new-address", Outages::newAddress);
    all.put("uplink", WeakUplink::run);
    all.put("crowd", RenditionRows::crowd);
    all.put("thin-line", RenditionRows::thinLine);
    all.put("released-viewer", RenditionRows::released);
    all.put("junk", Junk::run);
    all.put("browsers", PageRows::browsers);
    all.put("pages", PageRows::five);
    all.put("page", PageRows::one);
    all.put("page-line", PageRenditions::run);
    all.put("churn", Churn::run);
    return all;
  }

  public static void main(String[] args) {
    System.exit(new CommandLine(new Benchmarks()).execute(args));
  }

  @Override
  public Integer call() throws InterruptedException {
    if (!CATALOG.keySet().containsAll(names) || seconds < 2) {
      System.err.println("Choose from " + CATALOG.keySet() + ", for 2 seconds or more.");
      return CommandLine.ExitCode.USAGE;
    }
    List<Row> rows = new ArrayList<>();
    Map<String, Benchmark> chosen = new LinkedHashMap<>(CATALOG);
    chosen
        .keySet()
        .removeIf(name -> names.isEmpty() ? name.equals("churn") : !names.contains(name));
    for (Map.Entry<String, Benchmark> entry : chosen.entrySet()) {
      System.err.println("Running " + entry.getKey());
      try (Lab lab = new Lab(seconds, order)) {
        rows.addAll(entry.getValue().run(lab));
      } catch (IOException failure) {
        System.err.println(failure.getMessage());
        rows.add(new Row(entry.getKey(), "", "", "", "", Row.Verdict.FAILED_TO_RUN));
      }
    }
    System.out.print(Row.table(rows));
    return rows.stream().allMatch(row -> row.verdict().passes()) ? 0 : 1;
  }

  /** For the help text. */
  static final class Names implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return CATALOG.keySet().iterator();
    }
  }
}
