package org.coppice.simulator.directory;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.simulator.TakesLong;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;
import org.junit.jupiter.api.Test;

class DirectoryScenarioTest {
  @Test
  @TakesLong
  void aSmallDirectoryMeetsTheTargets() {
    Result result = DirectoryScenario.SCENARIO.body().apply(new Trial(1, 100, line -> {}));

    assertThat(result.figures())
        .anyMatch(figure -> figure.target() != null)
        .allMatch(Figure::isMet);
  }
}
