package org.coppice.benchmarks.fanout;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.util.List;
import org.coppice.benchmarks.lab.Commands;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.lab.Row.Verdict;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;

/** A warm relay, as the launcher starts it, with a crowd of children. */
public final class FanOut {
  /** Each child takes the whole stream from the relay, with no parity, as from an RTMP server. */
  static final Layout ONE_TREE = new Layout(1, 0, Nanos.SECOND);

  static final int CHILDREN = 200;
  static final long RATE = 4_000_000;

  private FanOut() {}

  /**
   * @param cores the CPU-seconds that the relay used each second
   * @param efficiency Gbit of stream that the children got for each CPU-second
   */
  private record Cost(double cores, double efficiency, double p99Ms, double megabytes) {}

  public static List<Row> besidePeers(Lab lab) throws IOException, InterruptedException {
    double srt = OtherSenders.srt(lab);
    double nginx = OtherSenders.nginx(lab, 4096);
    double tunedNginx = OtherSenders.nginx(lab, 65536);
    Cost one = measure(lab, ONE_TREE, CHILDREN, RATE);
    Cost all = measure(lab, Layout.DEFAULT, CHILDREN, RATE);
    String peers =
        text("SRT %.2f; nginx-rtmp %.1f, or %.1f with 64 KiB chunks", srt, nginx, tunedNginx);
    double bar = Math.max(10 * srt, nginx);
    double best = Math.max(nginx, tunedNginx);
    String sent = "Gbit of stream sent per CPU-second, 200 children at 4 Mbit/s";
    String added = "Time that the relay adds to a fragment at that load, p99";
    String memory = "The relay's resident memory at that load";
    return List.of(
        efficiency(sent, one, peers, bar, best),
        Row.atMost(added, "%.1f ms", one.p99Ms(), "", 5, 1),
        Row.atMost(memory, "%.0f MB", one.megabytes(), "", 200, 100),
        efficiency(
            "Gbit per CPU-second with the same children on the default trees", all, "", bar, best),
        Row.atMost("Time added on the default trees, p99", "%.1f ms", all.p99Ms(), "", 5, 1),
        Row.atMost("Memory on the default trees", "%.0f MB", all.megabytes(), "", 200, 100));
  }

  public static List<Row> scaling(Lab lab) throws IOException, InterruptedException {
    Cost base = measure(lab, ONE_TREE, CHILDREN / 10, RATE);
    return List.of(
        growth(
            "from 20 to 200 children, at 4 Mbit/s", base, measure(lab, ONE_TREE, CHILDREN, RATE)),
        growth(
            "from 4 to 40 Mbit/s, with 20 children",
            base,
            measure(lab, ONE_TREE, CHILDREN / 10, 10 * RATE)));
  }

  private static Row efficiency(String measure, Cost ours, String peers, double bar, double aim) {
    return new Row(
        measure,
        text("%.1f", ours.efficiency()),
        peers,
        "nginx-rtmp's default, and 10 × SRT",
        "nginx-rtmp's best",
        Verdict.of(ours.efficiency() >= bar, ours.efficiency() >= aim));
  }

  private static Row growth(String change, Cost before, Cost after) {
    double factor = after.cores() / before.cores();
    return new Row(
        "Growth of a relay's CPU " + change,
        text(
            "%.1f× (%.1f%% to %.1f%% of a core)",
            factor, 100 * before.cores(), 100 * after.cores()),
        "",
        "10×",
        "",
        Verdict.of(factor <= 10));
  }

  private static Cost measure(Lab parent, Layout layout, int children, long bitsPerSecond)
      throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      Crowd crowd = lab.own(new Crowd(layout, bitsPerSecond, Nanos.MILLISECOND));
      LabProcess relay = Commands.mirror(lab, crowd.key());
      crowd.gather(children);
      // The JIT goes on compiling for about this long.
      crowd.run(Nanos.seconds(2L * lab.seconds()));

      long lostBefore = crowd.lost();
      long bytesBefore = crowd.streamBytes();
      long cpuBeforeNs = relay.cpuNs();
      // Children are other hosts, and must not take the relay's core from it.
      lab.pin(ProcessHandle.current().pid(), 0);
      lab.run("taskset -pc 1 " + relay.threadId("node-"));
      crowd.transit().start();
      crowd.run(Nanos.seconds(lab.seconds()));
      double cpuNs = (double) (relay.cpuNs() - cpuBeforeNs);
      long lost = crowd.lost() - lostBefore;
      if (crowd.fed() < children || lost > 0) {
        throw new IOException(
            text("%d of %d children stayed, and lost %d blocks", crowd.fed(), children, lost));
      }
      Cost cost =
          new Cost(
              cpuNs / Nanos.seconds(lab.seconds()),
              8 * (crowd.streamBytes() - bytesBefore) / cpuNs,
              crowd.transit().percentileMs(99),
              relay.residentMegabytes());
      System.err.println(
          text(
              "  %d trees, %d children: %.1f%% of a core; median %.2f ms added",
              layout.trees(), children, 100 * cost.cores(), crowd.transit().percentileMs(50)));
      return cost;
    }
  }
}
