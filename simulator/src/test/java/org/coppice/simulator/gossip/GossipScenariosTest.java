package org.coppice.simulator.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.simulator.TakesLong;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each scenario at a small size, held to its targets. */
class GossipScenariosTest {
  @ParameterizedTest
  @CsvSource({
    "census, 300",
    "hierarchical-gossip, 256",
    "adaptive-dissemination, 256",
    "ringcast, 200",
    "gravitational-gossip, 400",
    "notices, 20",
    "chat-flood, 20"
  })
  void meetsItsTargets(String name, int size) {
    check(name, size);
  }

  @TakesLong
  @ParameterizedTest
  @CsvSource({"election, 200", "ordered-chat, 100", "withheld-chat, 100"})
  void chatMeetsItsTargets(String name, int size) {
    check(name, size);
  }

  private static void check(String name, int size) {
    Scenario scenario =
        GossipScenarios.all().stream().filter(it -> it.name().equals(name)).findAny().orElseThrow();
    Result result = scenario.body().apply(new Trial(1, size, line -> {}));

    assertThat(result.violations()).isEmpty();
    assertThat(result.figures())
        .anyMatch(figure -> figure.target() != null)
        .allMatch(Figure::isMet);
  }
}
