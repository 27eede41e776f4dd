package org.coppice.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class TreeSnapshotTest {
  private static TreeSnapshot of(int... parentsAndChildren) {
    TreeSnapshot forest = new TreeSnapshot(6);
    for (int i = 0; i < parentsAndChildren.length; i += 2) {
      forest.add(parentsAndChildren[i], parentsAndChildren[i + 1]);
    }
    return forest;
  }

  @Test
  void aChildBetweenTwoParentsIsNoCycleAndHasTheLesserDepth() {
    TreeSnapshot forest = of(0, 1, 1, 2, 0, 2, 2, 3, 4, 5);
    assertThat(forest.cycle()).isEmpty();
    assertThat(forest.depths(List.of(0))).containsExactly(0, 1, 1, 2, -1, -1);
  }

  @Test
  void aCycleIsNamedWithoutWhatHangsBelowOrAbove() {
    assertThat(of(0, 1, 1, 2, 2, 3, 3, 1, 3, 4, 4, 5).cycle()).containsExactlyInAnyOrder(1, 2, 3);
  }
}
