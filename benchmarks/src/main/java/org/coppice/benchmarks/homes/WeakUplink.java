package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.FORWARDED;
import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.lab.Row.text;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.Row;

/** A relay claims 20 Mbit/s, and takes children for it. Then its line turns out to carry 2. */
public final class WeakUplink {
  private static final int LINE_BITS_PER_SECOND = 2_000_000;
  private static final int SAMPLE_MS = 100;

  /** Each takes one tree from the relay, and together they must need more than its line. */
  private static final int VIEWERS = 10;

  private WeakUplink() {}

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    town.source(town.site(RENTED), "--upload 30M");
    Premises home = town.site(FORWARDED);
    RunningNode relay = town.start(home, "coppice relay " + town.link() + " --upload 20M");
    town.addViewers(VIEWERS, RENTED, "--upload 0");
    lab.await("the relay to send more than its line will carry", () -> rate(relay) > 2.4);
    String before = text("%d children at %.1f Mbit/s", relay.children().size(), rate(relay));
    // A modem's buffer: deep, and first in, first out.
    home.edge()
        .run(
            text(
                "tc qdisc add dev wan root tbf rate %d burst 3000 latency 500ms",
                LINE_BITS_PER_SECOND));
    Thread.sleep(10_000);
    int from = town.mark();
    List<Double> queueMs = sampleQueue(lab, home.edge());
    Town.Stretch settled = town.since(from);
    String after = text("%d at %.1f", relay.children().size(), rate(relay));
    double highMs = queueMs.get(queueMs.size() * 95 / 100);

    from = town.mark();
    double share = 100 * upload(lab, home, town.site(RENTED)) / LINE_BITS_PER_SECOND;
    return List.of(
        settled.continuity(
            text("From 10 s after a relay's line shrinks to 2M (%s, then %s)", before, after),
            town.viewers()),
        Town.row(
            "Its queueing delay, p95",
            text("%.0f ms (most %.0f)", highMs, Collections.max(queueMs)),
            "100 ms",
            highMs < 100),
        Town.row("A CUBIC upload's share of that line", text("%.0f%%", share), "25%", share >= 25),
        town.since(from).continuity("Beside that upload", town.viewers()));
  }

  /** In Mbit/s. */
  private static double rate(RunningNode relay) throws IOException {
    return relay.status().getAsJsonObject("upload").get("rate").getAsDouble() / 1e6;
  }

  /** How long the router's backlog takes to drain, in rising order. */
  private static List<Double> sampleQueue(Lab lab, Namespace router)
      throws IOException, InterruptedException {
    List<Double> samples = new ArrayList<>();
    long endNs = System.nanoTime() + lab.seconds() * 1_000_000_000L;
    while (System.nanoTime() < endNs) {
      String json = router.run("tc -s -j qdisc show dev wan");
      JsonObject queue = JsonParser.parseString(json).getAsJsonArray().get(0).getAsJsonObject();
      samples.add(queue.get("backlog").getAsDouble() * 8000 / LINE_BITS_PER_SECOND);
      Thread.sleep(SAMPLE_MS);
    }
    Collections.sort(samples);
    return samples;
  }

  /** The bits a second that arrive. */
  private static double upload(Lab lab, Premises from, Premises to)
      throws IOException, InterruptedException {
    var server = to.computer().start("iperf3 --server --one-off --forceflush");
    lab.await("iperf3 to listen", () -> server.output().contains("listening"));
    String report =
        from.computer()
            .run(text("iperf3 --client %s -C cubic --time %d --json", to.ip(), lab.seconds()));
    JsonObject end = JsonParser.parseString(report).getAsJsonObject().getAsJsonObject("end");
    return end.getAsJsonObject("sum_received").get("bits_per_second").getAsDouble();
  }
}
