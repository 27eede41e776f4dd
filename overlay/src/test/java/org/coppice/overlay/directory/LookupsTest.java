package org.coppice.overlay.directory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.coppice.overlay.identity.Curves;
import org.junit.jupiter.api.Test;

/** The three tries of docs/directory.md, by a node that knows two groups. */
class LookupsTest {
  private final Net net = new Net();
  private final Net.End asker = net.add();
  private final PeerTable table =
      new PeerTable(asker.contact().id(), asker.context.timers(), new Random(1));
  private final Lookups lookups =
      new Lookups(asker.context, table, new Allowance(asker.context), newShelf(), newShelf());
  private final List<Lookups.Result> results = new ArrayList<>();
  private final Set<Net.End> asked = new HashSet<>();
  private final ChannelRecord wanted;

  LookupsTest() {
    table.setDepth(1);
    wanted =
        IntStream.iterate(0, key -> key + 1)
            .mapToObj(key -> Records.sign(key, Records.NOW_S, Records.listed("", 1)))
            .filter(signed -> !table.own().contains(signed.position))
            .findFirst()
            .orElseThrow();
  }

  private Shelf newShelf() {
    return new Shelf(asker.context.timers(), Curves.DIRECT, asker.context.calendarMs());
  }

  /** Tells the asker of so many nodes in the region. They are silent where the answer is null. */
  private void know(Region region, int count, IntFunction<DirectoryAnswer> answer) {
    for (int left = count; left > 0; ) {
      Net.End node = net.add();
      if (region.contains(Region.positionOf(node.contact().id()))) {
        left--;
        table.onHeard(node.contact());
        node.answer(
            DirectoryQuestion.Find.TYPE,
            DirectoryQuestion.Find::read,
            find -> {
              asked.add(node);
              return answer.apply(find.id());
            });
      }
    }
  }

  private void find() {
    lookups.find(wanted.key, DirectoryQuestion.Find.Effort.ALL_TRIES, results::add);
  }

  @Test
  void whenAllContactsAreSilentEachTryAsksMoreAndTheLastAlsoTheNodesOwnGroup() {
    know(table.own().sibling(), 8, id -> null);
    know(table.own(), 2, id -> new DirectoryAnswer.Found(id, wanted));

    find();
    find();
    for (int expected : List.of(1, 4, 10)) {
      net.run(1.15);
      assertThat(asked).hasSize(expected);
    }

    assertThat(results)
        .hasSize(2)
        .allMatch(it -> it.signed().isSameAs(wanted) && it.hops() == 2 && it.tries() == 3);
  }

  @Test
  void twoDenialsFromTheChannelsHalfOfItsRegionEndTheSearch() {
    Region half = Region.around(wanted.position, 2);
    know(half, 2, id -> new DirectoryAnswer.Found(id, null));
    know(half.sibling(), 6, id -> new DirectoryAnswer.Found(id, null));

    find();
    net.run(1);

    assertThat(results).containsExactly(new Lookups.Result(null, 0, 2));
  }

  @Test
  void neitherAForgeryNorDenialsFromTheOtherHalfEndIt() {
    Region half = Region.around(wanted.position, 2);
    know(half, 1, id -> new DirectoryAnswer.Found(id, Records.forged(wanted)));
    know(half.sibling(), 3, id -> new DirectoryAnswer.Found(id, null));
    know(table.own(), 1, id -> new DirectoryAnswer.Found(id, wanted));

    find();
    net.run(1);

    assertThat(results).singleElement().matches(it -> it.signed().isSameAs(wanted));
    assertThat(asker.context.drops().snapshot()).containsEntry("forged", 1L);
  }

  @Test
  void aLookupPastTheBoundIsAnsweredAtOnceWithWhatTheNodeHolds() {
    know(table.own().sibling(), 1, id -> null);

    IntStream.range(0, 1025).forEach(unused -> find());

    assertThat(results).containsExactly(new Lookups.Result(null, 0, 0));
  }
}
