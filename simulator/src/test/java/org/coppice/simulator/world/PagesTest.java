package org.coppice.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Options;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Nat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PagesTest {
  private final List<String> lines = new ArrayList<>();
  private final ChannelListener chat =
      new ChannelListener() {
        @Override
        public void onChat(ChatLine line) {
          lines.add(line.text());
        }
      };

  private static World start(long seed, long stream, long upload) {
    World world =
        new World(
            new Trial(seed, 5, line -> {}, Options.NONE), new Setup().stream(stream).quickKeys());
    world
        .startSource(new Profile(place(world, 0), upload))
        .command(channel -> ((Broadcast) channel).expectPages());
    return world;
  }

  /** All in one country, in several ASes. */
  private static Place place(World world, int number) {
    return world.geography().places().stream()
        .filter(it -> it.country().equals("US"))
        .toList()
        .get(number);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void fivePagesFeedEachOtherAndSurviveTheBusiestClosing(long seed) {
    World world = start(seed, 800_000, 2_800_000);
    world.network().faults().lose(0.01);
    List<Profile> homes = new ArrayList<>();
    for (int i = 1; i <= 5; i++) {
      homes.add(new Profile(place(world, i), 4_650_000).page().behind(Nat.PORT_RESTRICTED));
    }
    List<Peer> pages = world.joinOver(homes, 5);
    world.run(5);
    GroupResult tally = world.tally();
    world.run(5);
    Peer busiest =
        Collections.max(
            pages, Comparator.comparingInt(page -> page.channelStatus().children().size()));
    assertThat(busiest.channelStatus().children()).hasSizeGreaterThan(2);
    world.crash(busiest);
    world.run(5);
    world.finish();

    assertThat(tally.served()).isGreaterThan(0.995);
  }

  @Test
  void pagesFarDownTheTreesAreCountedAndHearTheTitleAndTheChat() {
    World world = start(1, 368_000, 1_500_000);
    List<Profile> homes = new ArrayList<>();
    for (int i = 0; i < 24; i++) {
      Profile home = new Profile(place(world, i % 4), 1_000_000).listener(chat);
      homes.add(i % 6 == 5 ? home : home.page());
    }
    List<Peer> viewers = world.joinOver(homes, 8);
    world.run(15);
    world.source().command(channel -> ((Broadcast) channel).setTitle("Now"));
    viewers.get(22).command(channel -> channel.say("Page", "from a page"));
    viewers.get(23).command(channel -> channel.say("Native", "from a native node"));
    world.run(4);

    assertThat(world.source().channelStatus().audience().size()).isEqualTo(24);
    assertThat(viewers).allMatch(viewer -> viewer.channelStatus().notices().title().equals("Now"));
    assertThat(lines).filteredOn("from a page"::equals).hasSize(24);
    assertThat(lines).filteredOn("from a native node"::equals).hasSize(24);
    assertThat(viewers)
        .anyMatch(
            viewer ->
                viewer.isPage()
                    && viewer.channelStatus().parents().stream()
                        .anyMatch(edge -> edge.depth() > 2));
  }
}
