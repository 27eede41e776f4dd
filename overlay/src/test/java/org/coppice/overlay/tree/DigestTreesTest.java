package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.List;
import java.util.stream.IntStream;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DigestTreesTest {
  private final Stand node = new Stand();
  private final DigestTrees digests = new DigestTrees(node.position, node.slots);

  @BeforeEach
  void attach() {
    node.attachToDataTrees(Stand.DATA_TREES);
    node.color.take(3);
  }

  @Test
  void theSpareTreeAndItsColorBringTheTwoCopies() {
    node.attach(Stand.SPARE, peer(1), false);

    assertThat(chosenDataTrees()).containsExactly(3);
  }

  @Test
  void aDataTreeStandsInForTheSpareOne() {
    assertThat(chosenDataTrees()).hasSize(2).contains(3);
  }

  @Test
  void aTreeThatStopsIsReplacedAtOnce() {
    node.attach(Stand.SPARE, peer(1), false);
    digests.update();
    node.position.parent(3).onTick(Nanos.millis(200));

    assertThat(chosenDataTrees()).hasSize(2).contains(3);
  }

  @Test
  void heavyLossCallsForMoreCopies() {
    node.attach(Stand.SPARE, peer(1), false);
    for (int sample = 0; sample < 500; sample++) {
      node.position.parent(sample % Stand.DATA_TREES).onJudged(0.8, Nanos.SECOND);
    }

    assertThat(chosenDataTrees()).hasSize(4);
  }

  private List<Integer> chosenDataTrees() {
    digests.update();
    return IntStream.range(0, Stand.DATA_TREES).filter(digests::contains).boxed().toList();
  }
}
