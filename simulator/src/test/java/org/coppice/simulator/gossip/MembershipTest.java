package org.coppice.simulator.gossip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class MembershipTest {
  private static final int REPORT = 0x45;

  private static Gathering settled(long seed, int viewers) {
    Gathering channel = new Gathering(seed, false, true);
    channel.joinOver(viewers, 1);
    channel.mesh.run(15);
    return channel;
  }

  private static void assertAllCountExactly(Gathering channel) {
    Map<Place, Integer> byAs = new HashMap<>();
    Map<String, Integer> byCountry = new HashMap<>();
    for (Gathering.Guest viewer : channel.viewers) {
      byAs.merge(viewer.endpoint.contact.place(), 1, Integer::sum);
      byCountry.merge(viewer.endpoint.contact.place().country(), 1, Integer::sum);
    }
    assertThat(channel.source.community.audience().byAs()).isEqualTo(byAs);
    assertThat(channel.viewers)
        .allSatisfy(it -> assertThat(it.community.audience().byCountry()).isEqualTo(byCountry));
  }

  @Test
  void aDozenViewersAreCountedExactlyAsTheyComeLeaveAndCrash() {
    for (long seed = 1; seed <= 20; seed++) {
      Gathering channel = new Gathering(seed, false, false);
      channel.joinOver(12, 1);
      channel.mesh.run(5);
      assertAllCountExactly(channel);

      channel.viewers.remove(3).community.leave();
      channel.mesh.run(4);
      assertAllCountExactly(channel);

      channel.viewers.get(5).crash();
      channel.mesh.run(8);
      assertAllCountExactly(channel);
    }
  }

  @Test
  void healthIsTheMeanOverThoseWhoCarryTheStream() {
    Gathering channel = settled(1, 5);
    channel.viewers.forEach(
        it -> it.stream = new StreamStatus(100, 0, 0, 0, 0, 0, 0, Nanos.millis(200), 0));
    channel.viewers.get(0).stream = new StreamStatus(60, 40, 0, 0, 0, 0, 0, Nanos.millis(600), 0);
    channel.viewers.get(1).state = ChannelState.FULL;
    channel.mesh.run(12);

    Audience audience = channel.viewers.get(2).community.audience();
    assertThat(audience.size()).isEqualTo(4);
    assertThat(audience.continuity()).isCloseTo(0.9, within(1e-5));
    assertThat(audience.meanDelayNs()).isCloseTo(Nanos.millis(300), within(Nanos.millis(1)));
  }

  @Test
  void aViewerThatLearnsItsPlaceLateIsCountedThereOnce() {
    Gathering channel = settled(2, 30);
    Mesh.Endpoint late = channel.join(Role.PLAYER, Place.UNKNOWN, channel.source).endpoint;
    channel.mesh.run(2);
    late.contact = new Contact(late.contact.id(), late.contact.address(), channel.drawPlace());
    channel.mesh.run(8);

    assertAllCountExactly(channel);
  }

  @Test
  void viewersWhoCannotAllReachEachOtherAreCountedAndHearChat() {
    for (long seed = 1; seed <= 3; seed++) {
      Gathering channel = new Gathering(seed, false, true);
      Predicate<Mesh.Endpoint> isWalled =
          it -> !it.equals(channel.source.endpoint) && (it.contact.id().low() & 1) == 0;
      channel.mesh.isBlocked = (from, to) -> isWalled.test(from) && isWalled.test(to);
      channel.joinOver(100, 1);
      channel.mesh.run(30);
      channel.viewers.subList(0, 20).forEach(it -> it.say("", "hello"));
      channel.mesh.run(2);

      assertAllCountExactly(channel);
      assertThat(channel.viewers).allSatisfy(it -> assertThat(it.lines).hasSize(20));
    }
  }

  @Test
  void repairTargetsAreLiveCarriersAndMostlyNear() {
    Gathering channel = settled(3, 200);
    channel.viewers.get(0).state = ChannelState.FULL;
    Gathering.Guest idle = channel.viewers.get(0);
    Draws.some(channel.viewers.subList(1, 200), 50, channel.mesh.random)
        .forEach(Gathering.Guest::crash);
    channel.mesh.run(25);
    Set<Contact> carriers = new HashSet<>();
    channel.viewers.stream()
        .filter(it -> !it.equals(idle))
        .forEach(it -> carriers.add(it.endpoint.contact));

    int abroad = 0;
    for (int draw = 0; draw < 3000; draw++) {
      Gathering.Guest viewer = Draws.one(channel.viewers, channel.mesh.random);
      Contact target = viewer.community.repairTarget();
      assertThat(carriers.contains(target)).as("%s is a live carrier", target).isTrue();
      abroad += target.place().closeness(viewer.endpoint.contact.place()) == Place.ABROAD ? 1 : 0;
    }
    assertThat(abroad).as("nearly 9 in 10 would be by chance").isLessThan(1000);
  }

  @Test
  void lossDoesNotEmptyTheViews() {
    Gathering channel = settled(4, 100);
    channel.mesh.loss = 0.2;
    channel.mesh.run(60);

    assertThat(channel.viewers).allMatch(it -> it.community.repairTarget() != null);
    assertThat(channel.source.community.audience().size()).isBetween(90, 110);
  }

  @Test
  void halvesThatForgotEachOtherBecomeOneAgain() {
    Gathering channel = settled(5, 100);
    channel.mesh.isBlocked =
        (from, to) -> ((from.contact.id().low() ^ to.contact.id().low()) & 1) != 0;
    channel.mesh.run(120);
    assertThat(channel.source.community.audience().size()).isLessThan(70);
    channel.mesh.isBlocked = (from, to) -> false;
    channel.mesh.run(30);
    channel.viewers.get(0).say("", "hello");
    channel.mesh.run(2);

    assertAllCountExactly(channel);
    assertThat(channel.viewers).allSatisfy(it -> assertThat(it.lines).hasSize(1));
  }

  @Test
  void aLiarWhoClaimsAMillionLittleMoreThanDoublesTheCount() {
    Gathering channel = settled(6, 200);
    Mesh.Endpoint liar = channel.mesh.add(new Place("ZZ", 1));
    WireWriter lie = new WireWriter().u8(0).u8(0).u8(0).u8(1).text("ZZ").varint(1_000_000);
    Raw report = new Raw(REPORT, lie.u8(1).varint(1).varint(1_000_000).u8(0).u8(0).toBytes());
    for (int second = 0; second < 40; second++) {
      liar.send(channel.source.endpoint.contact, report);
      channel.mesh.run(1);
    }
    channel.source.community.setTitle("still heard");
    channel.mesh.run(2);

    assertThat(channel.source.community.audience().size()).isBetween(201, 2 * 200 + 64);
    assertThat(channel.viewers)
        .allMatch(it -> it.community.notices().title().equals("still heard"));
  }

  @Test
  void aHiddenSourceCountsAndSpeaksThroughEitherOfItsMirrors() {
    for (int dying = 0; dying < 2; dying++) {
      Gathering channel = new Gathering(7, false, true);
      List<Gathering.Guest> mirrors =
          List.of(
              channel.add(Role.MIRROR, channel.drawPlace()),
              channel.add(Role.MIRROR, channel.drawPlace()));
      Set<Mesh.Endpoint> roots = Set.of(mirrors.get(0).endpoint, mirrors.get(1).endpoint);
      channel.mesh.isBlocked =
          (from, to) -> to.equals(channel.source.endpoint) && !roots.contains(from);
      for (Gathering.Guest mirror : mirrors) {
        channel.source.community.meetRoot(mirror.endpoint.contact);
        mirror.community.meetRoot(channel.source.endpoint.contact);
      }
      for (int i = 0; i < 100; i++) {
        channel.join(Role.PLAYER, channel.drawPlace(), mirrors.get(i % 2));
      }
      channel.mesh.run(20);
      assertAllCountExactly(channel);

      mirrors.get(dying).crash();
      channel.mesh.run(15);
      channel.source.community.setTitle("after");
      channel.viewers.get(0).say("", "hello");
      channel.mesh.run(2);

      assertAllCountExactly(channel);
      assertThat(channel.viewers).allMatch(it -> it.community.notices().title().equals("after"));
      assertThat(channel.source.lines).hasSize(1);
    }
  }

  @Test
  void oneSeedGivesOneTrace() {
    LongFunction<List<Long>> trace =
        seed -> settled(seed, 50).viewers.stream().map(it -> it.endpoint.sentBytes).toList();

    assertThat(trace.apply(8)).isEqualTo(trace.apply(8)).isNotEqualTo(trace.apply(9));
  }

  @Test
  void mutatedMessagesAreRefusedOrHarmless() {
    Gathering channel = new Gathering(10, false, true);
    List<Runnable> mutations = new ArrayList<>();
    SplittableRandom random = new SplittableRandom(1);
    Set<Integer> types = new TreeSet<>();
    channel.mesh.watcher =
        (from, to, message) -> {
          types.add(message.type());
          byte[] bytes = Raw.copyOf(message).bytes();
          bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
          Contact stranger = channel.mesh.add(from.contact.place()).contact;
          mutations.add(() -> to.receive(stranger, message.type(), bytes));
        };
    channel.joinOver(30, 1);
    IntStream.range(0, 12).forEach(i -> channel.monitor(1, channel.source));
    channel.mesh.run(2);
    channel.source.community.setTitle("real");
    channel.viewers.get(0).say("", "hello");
    channel.viewers.get(1).crash();
    channel.viewers.remove(2).community.leave();
    channel.mesh.run(20);
    channel.mesh.watcher = (from, to, message) -> {};
    int refused = 0;
    for (Runnable mutation : mutations) {
      try {
        mutation.run();
      } catch (MalformedException expected) {
        refused++;
      }
    }
    channel.mesh.run(60);

    assertThat(types).hasSize(17);
    assertThat(refused).isPositive();
    assertAllCountExactly(channel);
    assertThat(channel.viewers).allMatch(it -> it.community.notices().title().equals("real"));
  }
}
