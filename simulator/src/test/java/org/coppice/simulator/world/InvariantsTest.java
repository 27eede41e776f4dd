package org.coppice.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Options;
import org.coppice.simulator.net.Geography;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.net.Network;
import org.junit.jupiter.api.Test;

class InvariantsTest {
  private static Edge child(int tree, boolean isLoan) {
    return new Edge(tree, null, 0, 1, 1, isLoan);
  }

  @Test
  void aLoanExcusesItsOwnTreeAndNoOther() {
    List<Edge> children = List.of(child(0, false), child(1, true));
    assertThat(Invariants.strayTrees(0, children, 0b011)).isZero();
    assertThat(Invariants.strayTrees(0, children, 0b111)).isEqualTo(0b100);
  }

  @Test
  void aLoanDoesNotExcuseAnOrdinaryChildOnTheSameTree() {
    List<Edge> children = List.of(child(1, false), child(1, true));
    assertThat(Invariants.strayTrees(0, children, 0)).isEqualTo(0b010);
  }

  @Test
  void aBrokenRuleIsAViolationAndOnlyTheChosenNodeIsTraced() {
    Network network = new Network(new Geography(1), new SplittableRandom(1));
    Machine machine = network.add(network.plan().newPrefix(new Place("CH", 1)), Nat.NONE, 1);
    Violations violations = new Violations();
    List<String> lines = new ArrayList<>();
    Options.Trace trace = new Options.Trace(7, lines::add);
    network.runUntil(Nanos.millis(1500));
    new NodeInspector(7, machine, true, violations, trace).onDecision("asks");
    NodeInspector other = new NodeInspector(8, machine, true, violations, trace);
    other.onDecision("waits");
    other.onBrokenRule("two parents");
    network.runUntil(Nanos.seconds(2));
    assertThat(lines).containsExactly("1.500 s asks");
    assertThat(violations.lines()).singleElement().asString().contains("node 8: two parents");
  }
}
