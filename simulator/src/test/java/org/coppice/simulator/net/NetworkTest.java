package org.coppice.simulator.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class NetworkTest {
  private static final Place HOME = new Place("CH", 1);

  private final Network network = new Network(new Geography(1), new SplittableRandom(1));

  private final class Recorder implements Program {
    final Machine machine;
    final List<Long> arrivalsMs = new ArrayList<>();
    final List<Address> senders = new ArrayList<>();
    final List<Integer> numbers = new ArrayList<>();
    final List<Long> pollsNs = new ArrayList<>();
    long workNs;
    long wakeNs = Nanos.NEVER;

    Recorder(Place place, Nat nat, long line) {
      machine = network.add(network.plan().newPrefix(place), nat, line);
      machine.run(this);
    }

    Recorder(Family family, long downlink) {
      int ip = network.plan().newPrefix(HOME);
      machine = network.add(new Access(ip, Nat.NONE, family, Long.MAX_VALUE, downlink));
      machine.run(this);
    }

    Recorder(Nat nat) {
      this(HOME, nat, 1_000_000_000);
    }

    Recorder() {
      this(Nat.NONE);
    }

    void send(Address to) {
      machine.send(to, new byte[1]);
      run(20);
    }

    @Override
    public void onDatagram(Address from, byte[] datagram, long nowNs) {
      arrivalsMs.add(machine.nowNs() / Nanos.MILLISECOND);
      machine.spend(workNs);
      senders.add(from);
      numbers.add((int) datagram[0]);
    }

    @Override
    public long poll(long nowNs) {
      pollsNs.add(nowNs);
      return nowNs < wakeNs ? wakeNs : Nanos.NEVER;
    }
  }

  private void run(long millis) {
    network.runUntil(network.nowNs() + Nanos.millis(millis));
  }

  /** Sends one numbered datagram a millisecond. */
  private Recorder stream(int count) {
    Recorder from = new Recorder();
    Recorder to = new Recorder();
    for (int i = 0; i < count; i++) {
      from.machine.send(to.machine.address(), new byte[] {(byte) i});
      run(1);
    }
    run(100);
    return to;
  }

  @Test
  void delayFollowsAsAndCountry() {
    Recorder from = new Recorder();
    List<Recorder> others =
        List.of(HOME, new Place("CH", 2), new Place("SE", 3)).stream()
            .map(place -> new Recorder(place, Nat.NONE, 1))
            .toList();
    others.forEach(to -> from.machine.send(to.machine.address(), new byte[1]));
    run(200);
    assertThat(others.get(0).arrivalsMs).containsExactly(5L);
    assertThat(others.get(1).arrivalsMs).containsExactly(20L);
    assertThat(others.get(2).arrivalsMs.get(0)).isBetween(40L, 100L);
  }

  @Test
  void aBurstLeavesAtTheLinesRateAndItsTailIsDropped() {
    Recorder from = new Recorder(HOME, Nat.NONE, 800_000);
    Recorder to = new Recorder();
    for (int i = 0; i < 100; i++) {
      from.machine.send(to.machine.address(), new byte[1000 - 28]);
    }
    run(2000);
    assertThat(to.arrivalsMs).hasSize(51).startsWith(15L, 25L).endsWith(515L);
    assertThat(network.fates()).containsEntry(Network.Fate.QUEUE_FULL, 49L);
  }

  @Test
  void aProgramWakesByItsOwnDriftingClockAndOnlyOnce() {
    for (Recorder sleeper : List.of(new Recorder(), new Recorder())) {
      sleeper.wakeNs = sleeper.machine.clockNs() + Nanos.seconds(100);
      sleeper.machine.poll();
      run(101_000);
      assertThat(sleeper.pollsNs).hasSize(2);
      assertThat(sleeper.pollsNs.get(1) - sleeper.wakeNs).isBetween(0L, Network.TICK_NS + 1000);
      long elapsedNs = sleeper.machine.clockNs() - sleeper.pollsNs.get(0);
      assertThat(Math.abs(elapsedNs - Nanos.seconds(101))).isCloseTo(20_200_000L, within(10L));
    }
  }

  @Test
  void whatManyAsesDoInOneWindowTakesEffectInAFixedOrder() {
    Recorder sink = new Recorder();
    Recorder starter = new Recorder(HOME, Nat.NONE, Long.MAX_VALUE);
    List<Address> addresses = new ArrayList<>();
    List<Address> effects = new ArrayList<>();
    for (int i = 0; i < 2000; i++) {
      Machine machine = new Recorder(new Place("CH", 2 + i), Nat.NONE, 1_000_000).machine;
      machine.run(
          new Program() {
            @Override
            public void onDatagram(Address from, byte[] datagram, long nowNs) {
              machine.send(sink.machine.address(), datagram);
              machine.defer(() -> effects.add(machine.address()));
            }

            @Override
            public long poll(long nowNs) {
              return Nanos.NEVER;
            }
          });
      addresses.add(machine.address());
      starter.machine.send(machine.address(), new byte[1]);
    }
    run(50);
    assertThat(sink.senders).isEqualTo(addresses);
    assertThat(effects).isEqualTo(addresses);
  }

  @Test
  void randomLossDropsItsShare() {
    network.faults().lose(0.2);
    assertThat(stream(20_000).numbers.size()).isCloseTo(16_000, within(250));
  }

  @Test
  void burstLossDropsItsShareInLongRuns() {
    network.faults().loseInBursts(0.05);
    List<Long> arrivals = stream(500_000).arrivalsMs;
    assertThat(arrivals.size()).isCloseTo(475_000, within(5000));
    for (int i = 1; i < arrivals.size(); i++) {
      long missing = arrivals.get(i) - arrivals.get(i - 1) - 1;
      assertThat(missing == 0 || missing >= 99).isTrue();
    }
  }

  @Test
  void reorderingAndDuplicationLoseNothing() {
    network.faults().reorder(0.3).duplicate(0.3);
    List<Integer> numbers = stream(100).numbers;
    assertThat(numbers).hasSizeGreaterThan(110).isNotEqualTo(numbers.stream().sorted().toList());
    assertThat(numbers.stream().distinct()).hasSize(100);
  }

  @Test
  void aCutMayBeOneWayAndHeals() {
    Recorder mute = new Recorder();
    Recorder other = new Recorder();
    network.faults().block((from, to, datagram) -> from == mute.machine);
    mute.send(other.machine.address());
    other.send(mute.machine.address());
    assertThat(other.senders).isEmpty();
    assertThat(mute.senders).hasSize(1);
    network.faults().heal();
    mute.send(other.machine.address());
    assertThat(other.senders).hasSize(1);
  }

  @Test
  void aRestrictedNatLetsInOnlyThoseItSentToLately() {
    Recorder inside = new Recorder(Nat.PORT_RESTRICTED);
    Recorder known = new Recorder();
    inside.send(known.machine.address());
    known.send(known.senders.get(0));
    new Recorder().send(known.senders.get(0));
    run(31_000);
    known.send(known.senders.get(0));
    assertThat(inside.senders).containsExactly(known.machine.address());
  }

  @Test
  void aSymmetricNatShowsEachPeerAnotherPort() {
    Recorder inside = new Recorder(Nat.SYMMETRIC);
    Recorder first = new Recorder();
    Recorder second = new Recorder();
    inside.send(first.machine.address());
    inside.send(second.machine.address());
    second.send(first.senders.get(0));
    assertThat(inside.senders).isEmpty();
    second.send(second.senders.get(0));
    assertThat(inside.senders).hasSize(1);
  }

  @Test
  void theStatedShareOfPunchesFails() {
    network.faults().failPunches(0.3);
    int punched = 0;
    for (int i = 0; i < 1000; i++) {
      Recorder one = new Recorder(Nat.PORT_RESTRICTED);
      Recorder other = new Recorder(Nat.PORT_RESTRICTED);
      one.send(other.machine.address());
      other.send(one.machine.address());
      punched += one.senders.size();
    }
    assertThat(punched).isCloseTo(700, within(50));
  }

  @Test
  void afterRebindingTheOldAddressIsDead() {
    Recorder mover = new Recorder(Nat.PORT_RESTRICTED);
    Recorder peer = new Recorder();
    mover.send(peer.machine.address());
    network.rebind(mover.machine, (int) mover.machine.address().low());
    mover.send(peer.machine.address());
    peer.senders.forEach(peer::send);
    assertThat(peer.senders).doesNotHaveDuplicates();
    assertThat(mover.senders).hasSize(1);
  }

  @Test
  void twoRandomViewersShareAnAsFourTimesInAHundred() {
    Geography geography = new Geography(1);
    SplittableRandom random = new SplittableRandom(1);
    int same = 0;
    for (int i = 0; i < 100_000; i++) {
      same += geography.draw(random).equals(geography.draw(random)) ? 1 : 0;
    }
    assertThat(same).isCloseTo(4150, within(300));
    assertThat(geography.places()).hasSize(300).doesNotHaveDuplicates();
    assertThat(geography.places().stream().map(Place::country).distinct()).hasSize(20);
  }

  @Test
  void aBurstArrivesInOrderAtTheDownlinksRateAndItsTailIsDropped() {
    Recorder from = new Recorder(Family.IPV4, Long.MAX_VALUE);
    Recorder to = new Recorder(Family.IPV4, 800_000);
    for (int i = 0; i < 100; i++) {
      byte[] datagram = new byte[1000 - 28];
      datagram[0] = (byte) i;
      from.machine.send(to.machine.address(), datagram);
    }
    run(2000);
    assertThat(to.arrivalsMs).hasSize(51).startsWith(15L, 25L).endsWith(515L);
    assertThat(to.numbers).isSorted();
    assertThat(network.fates()).containsEntry(Network.Fate.INBOX_FULL, 49L);
  }

  @Test
  void aBusyProcessorReadsLateAndItsSocketOverflows() {
    Recorder from = new Recorder(Family.IPV4, Long.MAX_VALUE);
    Recorder root = new Recorder();
    root.workNs = Nanos.millis(2);
    for (int i = 0; i < Inbox.MOST_WAITING + 10; i++) {
      from.machine.send(root.machine.address(), new byte[1]);
    }
    run(5000);
    assertThat(root.arrivalsMs).hasSize(Inbox.MOST_WAITING).startsWith(5L, 7L, 9L);
    assertThat(network.fates()).containsEntry(Network.Fate.INBOX_FULL, 10L);
  }

  @Test
  void aMachineSpeaksOnlyItsFamiliesAndOneOfBothAnswersInEither() {
    Recorder four = new Recorder(Family.IPV4, Long.MAX_VALUE);
    Recorder six = new Recorder(Family.IPV6, Long.MAX_VALUE);
    Recorder both = new Recorder(Family.BOTH, Long.MAX_VALUE);
    four.send(six.machine.address());
    six.send(four.machine.address());
    assertThat(network.fates()).containsEntry(Network.Fate.NO_ROUTE, 2L);
    both.send(four.machine.address());
    both.send(six.machine.address());
    assertThat(List.of(four.senders.get(0), six.senders.get(0)))
        .isEqualTo(both.machine.addresses())
        .allMatch(address -> address.port() == both.machine.address().port())
        .allMatch(address -> address.scope() == Address.Scope.PUBLIC)
        .allMatch(address -> network.plan().locate(address).equals(HOME));
  }
}
