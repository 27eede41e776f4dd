package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.PORT_RESTRICTED;
import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.lab.Build.CURRENT;
import static org.coppice.benchmarks.lab.Build.RELEASED;
import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coppice.benchmarks.lab.Build;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.Row;

/** Nodes of the last release and of this checkout share a channel, under a source of each. */
public final class Releases {
  private static final long PATIENCE_MS = 8000;

  private record Member(Build build, RunningNode peer) {}

  private Releases() {}

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    List<Row> rows = new ArrayList<>(mix(lab, RELEASED, CURRENT, "A released source"));
    rows.addAll(mix(lab, CURRENT, RELEASED, "A current source"));
    return rows;
  }

  /** The roots can send about five copies, so eight others must feed each other. */
  private static List<Row> mix(Lab parent, Build own, Build other, String name)
      throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      Town town = lab.own(new Town(lab));
      Premises host = town.site(RENTED);
      town.source(own, town.site(RENTED), "--upload 12M --mirror " + host.address());
      List<Member> members = new ArrayList<>();
      members.add(relay(town, other, host, "--upload 8M --mirror-for " + town.link().key()));
      for (Build build : List.of(other, own)) {
        members.add(relay(town, build, town.site(RENTED), "--upload 10M " + town.link()));
      }
      for (Build build : List.of(other, own, other, own, other, own)) {
        Viewer viewer = town.arrive(build, town.site(PORT_RESTRICTED), "");
        viewer.awaitStream(PATIENCE_MS);
        members.add(new Member(build, viewer.peer()));
      }
      // So that repair crosses between the two as well.
      town.internet().setLoss(0.02);
      Thread.sleep(3000);
      Town.Stretch stretch = town.watch();
      long down = edges(members, RELEASED, CURRENT);
      long up = edges(members, CURRENT, RELEASED);
      return List.of(
          stretch.timeliness(
              name + ", the other build's mirror, relays and viewers of both, 2% loss",
              town.viewers()),
          Town.row(
              "Edges below that source from released to current nodes, and the other way",
              text("%d, %d", down, up),
              "1 each",
              down > 0 && up > 0));
    }
  }

  private static Member relay(Town town, Build build, Premises site, String flags)
      throws IOException {
    return new Member(build, town.start(site, build.word() + " relay " + flags));
  }

  private static long edges(List<Member> members, Build from, Build to) throws IOException {
    List<String> hosts =
        members.stream().filter(m -> m.build() == to).map(m -> m.peer().site().ip() + ":").toList();
    long edges = 0;
    for (Member member : members) {
      if (member.build() == from) {
        edges +=
            member.peer().children().stream()
                .filter(child -> hosts.stream().anyMatch(child::startsWith))
                .count();
      }
    }
    return edges;
  }
}
