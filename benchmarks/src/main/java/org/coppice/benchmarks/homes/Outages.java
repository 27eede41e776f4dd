package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.PORT_RESTRICTED;
import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.homes.Premises.Line.SYMMETRIC;
import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.NumberedTs;
import org.coppice.benchmarks.lab.Row;

/**
 * Relays or a mirror die, the source restarts, a viewer's address changes: nobody else does
 * anything.
 */
public final class Outages {
  private static final double MAX_OUTAGE_SECONDS = 5;
  private static final int RECOVERY_MS = 8000;

  private Outages() {}

  public static List<Row> threeRelays(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    town.source(town.site(RENTED), "--upload 8M");
    town.addViewers(9, RENTED, "--upload 8M");
    town.addViewers(3, RENTED, "--upload 0");
    town.internet().setLoss(0.05);
    Thread.sleep(RECOVERY_MS);
    int from = town.mark();
    Thread.sleep(lab.seconds() * 500L);
    List<Viewer> survivors = new ArrayList<>(town.viewers());
    List<Viewer> doomed = new ArrayList<>();
    int children = 0;
    while (doomed.size() < 3) {
      Viewer busiest = busiest(survivors);
      children += busiest.peer().children().size();
      survivors.remove(busiest);
      doomed.add(busiest);
    }
    doomed.parallelStream().forEach(viewer -> viewer.peer().program().close());
    Thread.sleep(lab.seconds() * 500L);
    String event = text("5%% loss, and 3 of 12 viewers with %d children are killed", children);
    return List.of(town.since(from).timeliness(event, survivors));
  }

  public static List<Row> mirrors(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    List<Premises> hosts = List.of(town.site(RENTED), town.site(RENTED));
    town.source(
        town.site(SYMMETRIC),
        text("--mirror %s --mirror %s", hosts.get(0).address(), hosts.get(1).address()));
    String command = "coppice relay --mirror-for " + town.link().key();
    List<RunningNode> mirrors =
        List.of(town.start(hosts.get(0), command), town.start(hosts.get(1), command));
    town.addViewers(2, PORT_RESTRICTED, "");
    town.addViewers(1, SYMMETRIC, "");
    List<Row> rows = new ArrayList<>();
    rows.add(town.watch().continuity("A source behind a symmetric NAT, mirrored", town.viewers()));
    for (int i = 0; i < 2; i++) {
      int children = mirrors.get(i).children().size();
      String event = text("Mirror %d of 2 is killed with %d child edges", i + 1, children);
      rows.add(outage(town, event, mirrors.get(i).program()::close));
      if (i == 0) {
        town.addViewers(1, PORT_RESTRICTED, ""); // The link's first address is now dead.
        town.start(hosts.get(0), command);
        Thread.sleep(RECOVERY_MS);
      }
    }
    return rows;
  }

  public static List<Row> restartedSource(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    Premises studio = town.site(RENTED);
    RunningNode source = town.source(studio, "");
    town.addViewers(4, PORT_RESTRICTED, "");
    Thread.sleep(3000);
    source.program().close();
    long startNs = System.nanoTime();
    int from = town.mark();
    town.source(studio, "");
    double upSeconds = (System.nanoTime() - startNs) / 1e9;
    lab.await("the audience", () -> town.viewers().stream().allMatch(v -> v.hasSeenFrom(from)));
    double seconds = (System.nanoTime() - startNs) / 1e9;
    return List.of(
        Town.row(
            "The source is killed and started again: time until all four viewers play",
            text("%.1f s, of which %.1f s to start", seconds, upSeconds),
            "5 s",
            seconds <= MAX_OUTAGE_SECONDS),
        town.watch().continuity("From then on", town.viewers()));
  }

  public static List<Row> newAddress(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    town.source(town.site(RENTED), "--upload 14M");
    town.addViewers(6, PORT_RESTRICTED, "");
    Thread.sleep(3000);
    Viewer busiest = busiest(town.viewers());
    Premises site = busiest.peer().site();
    List<Viewer> others = new ArrayList<>(town.viewers());
    others.remove(busiest);
    int from = town.mark();
    String event =
        text("A viewer with %d children gets a new address", busiest.peer().children().size());
    Row address = outage(town, event, () -> site.reconnect(3));
    String otherPort =
        "insert rule inet home outward oifname wan meta l4proto udp masquerade to :4000\n";
    site.edge().addRules(otherPort);
    Row port = outage(town, "Its NAT then gives it a new port", () -> site.reconnect(3));
    String seenAt = busiest.peer().status().get("seen_at").toString().replace("\"", "");
    String expected = "11.0." + site.number() + ".3:4000";
    return List.of(
        address,
        port,
        Town.row("Where it says that it is seen", seenAt, expected, seenAt.equals(expected)),
        town.since(from).continuity("The others, meanwhile", others));
  }

  private static Viewer busiest(List<Viewer> viewers) throws IOException {
    Viewer busiest = viewers.get(0);
    for (Viewer viewer : viewers) {
      if (viewer.peer().children().size() > busiest.peer().children().size()) {
        busiest = viewer;
      }
    }
    return busiest;
  }

  private interface Event {
    void happen() throws IOException, InterruptedException;
  }

  /** The stream that the worst viewer loses to an event, with whatever was still on its way. */
  private static Row outage(Town town, String what, Event event)
      throws IOException, InterruptedException {
    int from = town.mark();
    Thread.sleep(1000);
    event.happen();
    Thread.sleep(RECOVERY_MS);
    Town.Stretch stretch = town.since(from);
    double lostPackets = (1 - stretch.worstPercent(town.viewers()) / 100) * (stretch.to() - from);
    double seconds = lostPackets * NumberedTs.PACKET_BYTES * 8 / Town.STREAM_BITS_PER_SECOND;
    return Row.atMost(
        what + ": stream lost at the worst viewer", "%.2f s", seconds, "", MAX_OUTAGE_SECONDS, 0);
  }
}
