package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.assertj.core.groups.Tuple;
import org.coppice.overlay.api.Announcement;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole nodes, with four that form a directory. */
class MovingSourceTest {
  private static final long UPLOAD = 20_000_000;

  private final Lan lan = new Lan(18);
  private final List<Lan.Member> relays = new ArrayList<>();
  private final List<Directory> directories = new ArrayList<>();

  MovingSourceTest() {
    for (int i = 0; i < 4; i++) {
      relays.add(lan.host(UPLOAD, Place.UNKNOWN));
      directories.add(relays.get(i).node.serveDirectory());
      directories.get(i).setSeeds(List.of(relays.get(0).address));
    }
    lan.run(1);
  }

  private List<Address> named() {
    return List.of(relays.get(0).address, relays.get(1).address);
  }

  private Lan.Member announce(Lan.Member source, List<Address> nodes) {
    lan.broadcast().announce(new Announcement(List.of(source.address), 7350, true, null));
    source.channel.setDirectory(nodes);
    return source;
  }

  private Lan.Member join(Role role, Address root) {
    Lan.Member member = lan.host(UPLOAD, Place.UNKNOWN).join(role, root, null);
    member.channel.setDirectory(named());
    return member;
  }

  private List<ChannelList.Entry> listAt(int relay) {
    List<ChannelList.Entry> entries = new ArrayList<>();
    directories.get(relay).list("", relays.get(relay).address, it -> entries.addAll(it.channels()));
    return entries;
  }

  private boolean isListedAt(int relay, Address address) {
    return listAt(relay).stream().anyMatch(entry -> entry.addresses().get(0).equals(address));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void viewersFollowTheSourceToANewAddressThoughARelayDies(int doomed) {
    Lan.Member first = announce(lan.source(UPLOAD), named());
    List<Lan.Member> watchers =
        new ArrayList<>(List.of(join(Role.PLAYER, first.address), join(Role.RELAY, first.address)));
    lan.streamTo(2, 200_000);
    lan.await(() -> isListedAt(3, first.address), 10);

    first.isAlive = false;
    relays.get(doomed).isAlive = false;
    lan.run(2);
    Lan.Member second = announce(lan.source(UPLOAD), named());
    watchers.add(join(Role.PLAYER, first.address));
    watchers.add(join(Role.MONITOR, first.address));

    lan.await(
        () ->
            isListedAt(3, second.address)
                && watchers.stream().allMatch(it -> it.status().state() == ChannelState.LIVE),
        10);
  }

  @Test
  void aViewerWhoseLinkWorksNeverCallsTheDirectory() {
    Lan.Member source = announce(lan.source(UPLOAD), named());
    Lan.Member viewer = join(Role.PLAYER, source.address);
    Set<Address> called = new HashSet<>();
    lan.meddler =
        datagram -> {
          if (datagram.from().equals(viewer.address)) {
            called.add(datagram.to());
          }
          return datagram;
        };
    lan.streamTo(1, 200_000);
    lan.run(16);

    assertThat(called).containsExactly(source.address);
    assertThat(listAt(3))
        .extracting(ChannelList.Entry::title, ChannelList.Entry::audience)
        .containsExactly(Tuple.tuple("Test", 1));
  }

  @Test
  void anEndedChannelLeavesTheListAtOnceAndACrashedOneWithinAMinute() {
    announce(lan.source(UPLOAD), named());
    lan.await(() -> !listAt(3).isEmpty(), 10);
    lan.broadcast().end();
    lan.await(() -> listAt(3).isEmpty(), 3);

    Lan.Member next = announce(lan.source(UPLOAD), named());
    lan.await(() -> !listAt(3).isEmpty(), 10);
    next.isAlive = false;
    lan.await(() -> IntStream.range(0, 4).allMatch(relay -> listAt(relay).isEmpty()), 60);
  }

  @Test
  void aChannelStaysListedWhenTheOnlyNodeThatItNamesDies() {
    Lan.Member source = announce(lan.source(UPLOAD), List.of(relays.get(0).address));
    lan.run(5);
    relays.get(0).isAlive = false;
    for (int second = 0; second < 70; second++) {
      lan.run(1);
      assertThat(isListedAt(3, source.address)).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"1000, 0", "0, -1", "0, -10000", "-10000, -20000"})
  void aRestartedSourceWinsWhateverItsClockSays(long firstDaysOff, long secondDaysOff) {
    lan.calendarOriginMs = Lan.CALENDAR_ORIGIN_MS + firstDaysOff * 86_400_000;
    Lan.Member first = announce(lan.source(UPLOAD), List.of(relays.get(0).address));
    lan.await(() -> isListedAt(3, first.address), 10);
    first.isAlive = false;

    lan.calendarOriginMs = Lan.CALENDAR_ORIGIN_MS + secondDaysOff * 86_400_000;
    Lan.Member second = announce(lan.source(UPLOAD), List.of(relays.get(1).address));
    lan.await(() -> isListedAt(3, second.address) && isListedAt(0, second.address), 10);
  }

  @Test
  void aRunningSourceTellsOfItsLinesNewAddress() {
    Lan.Member source = announce(lan.source(UPLOAD), named());
    lan.await(() -> isListedAt(3, source.address), 10);
    source.address = Address.ipv4(0xC6336401, 7350);
    lan.await(() -> isListedAt(3, source.address), 30);
  }

  @Test
  void aPrivateChannelIsFoundButNeverListedAndShowsNoTitle() {
    Lan.Member source = announce(lan.source(UPLOAD, Layout.DEFAULT, true), named());
    lan.run(4);
    List<Directory.Lookup> found = new ArrayList<>();
    directories.get(3).find(Golden.KEY.channelKey(), found::add);

    assertThat(found).containsExactly(new Directory.Lookup(List.of(source.address), 0, 0));
    assertThat(listAt(0)).isEmpty();
    assertThat(listAt(3)).isEmpty();
  }

  @Test
  void theFirstNodeIsFoundAgainAfterItsRestart() {
    Lan.Member source = announce(lan.source(UPLOAD), List.of(relays.get(1).address));
    lan.run(3);
    relays.get(0).isAlive = false;
    relays.set(0, lan.host(relays.get(0).address, UPLOAD, Place.UNKNOWN));
    directories.set(0, relays.get(0).node.serveDirectory());
    directories.get(0).setSeeds(List.of(relays.get(0).address));
    lan.await(() -> isListedAt(0, source.address), 15);
  }
}
