package org.coppice.benchmarks.transport;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.util.List;
import org.coppice.benchmarks.lab.Commands;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.PacketTimes.Delays;
import org.coppice.benchmarks.lab.Probe;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.lab.Row.Verdict;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.time.Nanos;

/** The fastest and slowest streams, from a source through a relay to a viewer, all just started. */
public final class Extremes {
  private Extremes() {}

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    return List.of(measure(lab, "50 Mbit/s", 50_000_000), measure(lab, "32 kbit/s", 32_000));
  }

  private static Row measure(Lab parent, String name, long bitsPerSecond)
      throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      Probe probe = lab.own(new Probe(bitsPerSecond));
      ChannelLink link =
          Commands.source(lab, "127.0.0.1", "--upload 200M --mirror " + Commands.MIRROR);
      Commands.mirror(lab, link.key());
      // A link that names only the mirror keeps the viewer from going to the source.
      link = new ChannelLink(link.key(), List.of(HostPort.parse(Commands.MIRROR)), null);
      lab.start(Commands.play(link, Probe.OUTPUT) + " --http " + Status.ADDRESS);
      lab.await("the viewer to join the relay", () -> Status.isFedOnlyBy(Commands.MIRROR));

      long startNs = System.nanoTime();
      probe.start();
      Thread.sleep(lab.seconds() * 1000L + 2000);
      if (!Status.isFedOnlyBy(Commands.MIRROR)) {
        throw new IOException("the viewer did not stay with the relay");
      }
      Delays delays =
          probe.timeline().between(startNs + Nanos.SECOND, startNs + Nanos.seconds(lab.seconds()));
      return new Row(
          "TS packets lost after the first second, " + name + " through a relay from a cold start",
          text("%d of %d", delays.lost(), delays.packets()),
          "",
          "none",
          "",
          Verdict.of(delays.lost() == 0));
    }
  }
}
