package org.coppice.simulator;

import java.util.ArrayList;
import java.util.List;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.directory.DirectoryScenario;
import org.coppice.simulator.gossip.GossipScenarios;
import org.coppice.simulator.stream.StreamScenarios;

/** Every scenario, in the order in which they are listed. */
public final class Catalog {
  private Catalog() {}

  public static List<Scenario> all() {
    List<Scenario> all = new ArrayList<>(StreamScenarios.all());
    all.addAll(GossipScenarios.all());
    all.add(DirectoryScenario.SCENARIO);
    return List.copyOf(all);
  }
}
