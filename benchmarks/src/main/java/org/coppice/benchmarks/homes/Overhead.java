package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.NumberedTs;
import org.coppice.benchmarks.lab.Row;
import org.coppice.overlay.identity.Layout;

/** What the default trees cost in bytes, and that those bytes buy the loss of any one tree. */
public final class Overhead {
  private static final int BITS_PER_SECOND = 4_000_000;
  private static final int MANY = 10;

  /** Longer than the latency, so that nothing which the cut held up can come in time after it. */
  private static final long CUT_MS = 1500;

  private static final long REST_MS = 2000;

  private Overhead() {}

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    List<Row> rows = new ArrayList<>(measure(lab, 1, "one viewer"));
    rows.addAll(measure(lab, MANY, MANY + " viewers"));
    return rows;
  }

  private static List<Row> measure(Lab parent, int viewers, String who)
      throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      Town town = lab.own(new Town(lab, BITS_PER_SECOND));
      Premises studio = town.site(RENTED);
      town.source(studio, "");
      town.addViewers(viewers, RENTED, "");
      settle(lab, town);
      Thread.sleep(3000);
      double bytes = bytesPerStreamByte(lab, town, studio);
      int from = town.mark();
      for (int tree = 0; tree < Layout.DEFAULT.trees(); tree++) {
        cut(town, tree);
        settle(lab, town);
      }
      int to = town.mark() - BITS_PER_SECOND / 8 / NumberedTs.PACKET_BYTES;
      long missed = town.viewers().stream().mapToLong(viewer -> viewer.missed(from, to)).sum();
      return List.of(
          Row.atMost(
              "IP bytes received per stream byte at 4 Mbit/s, " + who,
              "%.3f",
              bytes,
              "",
              1.30,
              1.22),
          Town.row(
              "TS packets not out within 1 s while each tree is cut in turn, no repair, " + who,
              text("%d of %d", missed, (long) viewers * (to - from)),
              "none",
              missed == 0));
    }
  }

  private static double bytesPerStreamByte(Lab lab, Town town, Premises studio)
      throws IOException, InterruptedException {
    int source = ByteBuffer.wrap(InetAddress.getByName(studio.ip()).getAddress()).getInt();
    AtomicLong bytes = new AtomicLong();
    int from = town.mark();
    town.internet()
        .setTap(
            packet -> {
              if (!TreeCut.isIpv4(packet) || ByteBuffer.wrap(packet).getInt(16) != source) {
                bytes.addAndGet(packet.length);
              }
            });
    Thread.sleep(lab.seconds() * 1000L);
    town.internet().setTap(packet -> {});
    long stream = (long) (town.mark() - from) * NumberedTs.PACKET_BYTES;
    return (double) bytes.get() / stream / town.viewers().size();
  }

  private static void cut(Town town, int tree) throws IOException, InterruptedException {
    TreeCut cut = new TreeCut(Layout.DEFAULT, tree);
    town.internet().setFilter(cut);
    Thread.sleep(CUT_MS);
    town.internet().setFilter(packet -> true);
    if (cut.dropped() == 0) {
      throw new IOException("tree " + tree + " carried nothing that could be cut");
    }
  }

  /** Waits until every viewer is on every tree, so that no two trees are down at once. */
  private static void settle(Lab lab, Town town) throws IOException, InterruptedException {
    for (Viewer viewer : town.viewers()) {
      lab.await(
          "the viewer at " + viewer.peer().site().ip() + " to be on every tree",
          () -> viewer.peer().parents().size() >= Layout.DEFAULT.trees());
    }
    Thread.sleep(REST_MS);
  }
}
