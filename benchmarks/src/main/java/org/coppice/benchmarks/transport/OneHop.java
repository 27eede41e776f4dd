package org.coppice.benchmarks.transport;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coppice.benchmarks.lab.Commands;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LossyPath;
import org.coppice.benchmarks.lab.NumberedTs;
import org.coppice.benchmarks.lab.PacketTimes.Delays;
import org.coppice.benchmarks.lab.Probe;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.lab.Row.Verdict;
import org.coppice.benchmarks.lab.Tunnel;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.time.Nanos;

/** 4 Mbit/s across one path with a round trip of 80 ms, by Coppice, SRT and RIST in turn. */
public final class OneHop {
  private static final int ONE_WAY_MS = 40;
  private static final int DEADLINE_MS = 300;

  /**
   * The peers hold each packet until its deadline, and drop it if it is not there by then. All that
   * they deliver counts as on time, so that the jitter of their timers is not held against them.
   */
  private static final int PEER_BUFFER_MS = DEADLINE_MS - ONE_WAY_MS;

  private static final String OUTPUT = "udp://" + LossyPath.NEAR_DIRECTLY + ":" + Probe.OUTPUT_PORT;
  private static final Tunnel SRT = Tunnel.srt(LossyPath.FAR, OUTPUT, PEER_BUFFER_MS);
  private static final Tunnel RIST = Tunnel.rist(LossyPath.FAR, OUTPUT, PEER_BUFFER_MS);

  private OneHop() {}

  private interface Transport {
    void start(Lab lab, LossyPath path) throws IOException, InterruptedException;
  }

  /**
   * @param wire IP bytes sent to the receiver for each byte of the stream
   */
  private record Outcome(Delays delays, double wire) {
    double latePercent() {
      return 100.0 * delays.laterThan(Nanos.millis(DEADLINE_MS)) / delays.packets();
    }

    double lostPercent() {
      return 100.0 * delays.lost() / delays.packets();
    }

    double addedMs() {
      return delays.percentileMs(99) - ONE_WAY_MS;
    }

    String describe(double percent) {
      return text("%.3f%% (%.2f× bytes)", percent, wire);
    }
  }

  public static List<Row> lossy(Lab lab) throws IOException, InterruptedException {
    List<Row> rows = new ArrayList<>();
    for (int percent : new int[] {20, 5}) {
      Outcome ours = measure(lab, coppice("--latency " + DEADLINE_MS + "ms"), percent);
      Outcome srt = measure(lab, peer(SRT), percent);
      Outcome rist = measure(lab, peer(RIST), percent);
      double bar = srt.lostPercent() / (percent == 20 ? 10 : 1);
      rows.add(
          new Row(
              "TS packets not out within 300 ms, at " + percent + "% loss each way",
              ours.describe(ours.latePercent()),
              "SRT "
                  + srt.describe(srt.lostPercent())
                  + ", RIST "
                  + rist.describe(rist.lostPercent()),
              percent == 20 ? "a tenth of SRT's" : "SRT's",
              "none",
              Verdict.of(ours.latePercent() <= bar, ours.latePercent() == 0)));
    }
    return rows;
  }

  public static List<Row> lossless(Lab lab) throws IOException, InterruptedException {
    Outcome ours = measure(lab, coppice(""), 0);
    Outcome srt = measure(lab, peer(SRT), 0);
    Outcome rist = measure(lab, peer(RIST), 0);
    String delays = text("SRT %.0f ms, RIST %.0f ms (as set)", srt.addedMs(), rist.addedMs());
    String bytes = text("SRT %.2f, RIST %.2f", srt.wire(), rist.wire());
    return List.of(
        Row.atMost(
            "Delay beyond the path's, no loss, p99", "%.0f ms", ours.addedMs(), delays, 80, 30),
        Row.atMost("IP bytes received per stream byte", "%.3f", ours.wire(), bytes, 1.30, 1.22));
  }

  private static Transport coppice(String flags) {
    return (lab, path) -> {
      ChannelLink link = Commands.source(lab, LossyPath.NEAR, flags);
      lab.start(path.onFarSide(Commands.play(link, OUTPUT)));
    };
  }

  private static Transport peer(Tunnel tunnel) {
    return (lab, path) -> {
      lab.start(path.onFarSide(tunnel.receiver()));
      lab.start(tunnel.sender());
    };
  }

  private static Outcome measure(Lab parent, Transport transport, int lossPercent)
      throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      LossyPath path = lab.own(new LossyPath(lab, Nanos.millis(ONE_WAY_MS)));
      Probe probe = lab.own(new Probe(4_000_000));
      transport.start(lab, path);
      probe.start();
      lab.await("the stream to come out", probe.timeline()::hasOutput);
      path.setLoss(lossPercent / 100.0);
      Thread.sleep(5000);

      long fromNs = System.nanoTime();
      long bytes = -path.bytesToFar();
      Thread.sleep(lab.seconds() * 1000L);
      long toNs = System.nanoTime();
      bytes += path.bytesToFar();
      Thread.sleep(1000);
      Delays delays = probe.timeline().between(fromNs, toNs);
      return new Outcome(delays, (double) bytes / delays.packets() / NumberedTs.PACKET_BYTES);
    }
  }
}
