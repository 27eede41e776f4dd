package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.PORT_RESTRICTED;
import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.homes.Premises.Line.SYMMETRIC;
import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Row;

/** Whether the stream gets through NATs and narrow paths. */
public final class Reach {
  /** As a careless firewall does: fragments and reports of too large a packet both vanish. */
  private static final String BLACK_HOLE =
      """
      table inet narrow {
        chain arrivals { type filter hook prerouting priority -500
          ip frag-off & 0x3fff != 0 drop
          exthdr frag exists drop
          icmp type destination-unreachable drop
          icmpv6 type packet-too-big drop
        }
      }
      """;

  private Reach() {}

  /** The source can send about four copies, so seven viewers must feed each other. */
  public static List<Row> betweenNats(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    town.source(town.site(RENTED), "--upload 14M");
    town.addViewers(6, PORT_RESTRICTED, "");
    List<Viewer> restricted = List.copyOf(town.viewers());
    Viewer symmetric = town.viewer(town.site(SYMMETRIC), "");
    Thread.sleep(3000);
    Town.Stretch stretch = town.watch();
    int edges = 0;
    for (Viewer viewer : restricted) {
      edges += viewer.peer().children().size();
    }
    int children = symmetric.peer().children().size();
    return List.of(
        stretch.continuity("Six viewers behind port-restricted NATs", restricted),
        Town.row("Tree edges from one NAT to another", "" + edges, "1", edges > 0),
        stretch.continuity("One behind a symmetric NAT", List.of(symmetric)),
        Town.row("Its children", "" + children, "0", children == 0));
  }

  /** A source at home advertises its router's address, and its mirror checks that. */
  public static List<Row> portCheck(Lab parent) throws IOException, InterruptedException {
    List<Row> rows = new ArrayList<>();
    for (Premises.Line line : List.of(PORT_RESTRICTED, Premises.Line.FORWARDED)) {
      try (Lab lab = parent.trial()) {
        Town town = lab.own(new Town(lab));
        Premises rented = town.site(RENTED);
        Premises home = town.site(line);
        LabProcess source =
            town.source(home, "--advertise " + home.ip() + " --mirror " + rented.address())
                .program();
        town.start(rented, "coppice relay --mirror-for " + town.link().key());
        lab.await("the mirror's check", () -> source.output().contains("the relay "));
        boolean isForwarded = line == Premises.Line.FORWARDED;
        String found = source.output().contains("seems open") ? "open" : "closed";
        String truth = isForwarded ? "open" : "closed";
        String what = isForwarded ? "A forwarded port" : "A port that is not forwarded";
        rows.add(Town.row(what + ", as its mirror finds it", found, truth, found.equals(truth)));
      }
    }
    return rows;
  }

  /** The viewer's link is narrow and the source cannot know it. */
  public static List<Row> narrowPath(Lab parent) throws IOException, InterruptedException {
    List<Row> rows = new ArrayList<>();
    for (int version : new int[] {4, 6}) {
      try (Lab lab = parent.trial()) {
        Town town = lab.own(new Town(lab));
        Premises studio = town.site(RENTED);
        Premises home = town.site(RENTED);
        lab.run("ip link set site" + home.number() + " mtu 1280");
        home.edge().run("ip link set wan mtu 1280");
        home.edge().addRules(BLACK_HOLE);
        studio.edge().addRules(BLACK_HOLE);
        String host = version == 4 ? studio.ip() : "[" + studio.ipv6() + "]";
        town.source(studio, "--advertise " + host + ":" + Premises.PORT);
        town.viewer(home, "");
        String path = text("An IPv%d path of 1,280 bytes that drops fragments and ICMP", version);
        rows.add(town.watch().continuity(path, town.viewers()));
      }
    }
    return rows;
  }
}
