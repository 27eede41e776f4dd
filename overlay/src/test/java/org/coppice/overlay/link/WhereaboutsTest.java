package org.coppice.overlay.link;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.link.Internet.Line;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class WhereaboutsTest {
  private static final Address FALSE = Address.ipv4(0xC0000201, 2000);
  private static final Place SWISS = new Place("CH", 559);

  private final Internet net = new Internet();
  private final Internet.Peer host = net.peer(Line.NAT);
  private final Whereabouts whereabouts =
      new Whereabouts(Golden.SWISS.id(), Place.UNKNOWN, host, net.timers, peer -> true);

  private static Address peer(int network, int hostAndPort) {
    return Address.ipv4(0x0B000000 + (network << 8) + hostAndPort, 1000 + hostAndPort);
  }

  private void tell(Address peer, Address seenAt, Place seenIn) {
    whereabouts.onGreeting(peer, new Greeting(0, Place.UNKNOWN, seenAt, seenIn, false), true);
  }

  private Address atPort(int port) {
    return new Address(host.ipv4.high(), host.ipv4.low(), port);
  }

  @Test
  void oneNetworkDoesNotOutvoteAnotherHoweverOftenAndLateItCalls() {
    tell(peer(1, 1), host.ipv4, SWISS);
    net.timers.setNow(Nanos.seconds(600));
    for (int i = 1; i < 20; i++) {
      tell(peer(2, i), FALSE, Place.UNKNOWN);
      tell(peer(2, i), atPort(i), new Place("KP", 1));
    }

    assertThat(whereabouts.seenAt()).isEqualTo(host.ipv4);
    assertThat(whereabouts.self().place()).isEqualTo(SWISS);
  }

  @Test
  void twoNetworksPutRightWhatTheFirstSaid() {
    tell(peer(1, 1), FALSE, new Place("KP", 1));
    tell(peer(2, 1), host.ipv4, SWISS);
    tell(peer(3, 1), host.ipv4, SWISS);

    assertThat(whereabouts.seenAt()).isEqualTo(host.ipv4);
    assertThat(whereabouts.self().place()).isEqualTo(SWISS);
    assertThat(whereabouts.towards(host.ipv4).mayBeSymmetric()).isFalse();
  }

  @Test
  void aNodeThatReachesNoSecondNetworkCountsAsSymmetricUntilItDoes() {
    tell(peer(1, 1), host.ipv4, SWISS);
    whereabouts.onTry(peer(2, 1));
    whereabouts.onTry(peer(2, 2));
    net.timers.setNow(Nanos.seconds(2));
    whereabouts.onTry(peer(3, 1));
    assertThat(whereabouts.expectedReach()).isEqualTo(Reachability.NAT);

    net.timers.setNow(Nanos.seconds(4));
    assertThat(whereabouts.expectedReach()).isEqualTo(Reachability.SYMMETRIC_NAT);
    assertThat(whereabouts.reachability()).isEqualTo(Reachability.NAT);

    tell(peer(4, 1), host.ipv4, SWISS);
    assertThat(whereabouts.expectedReach()).isEqualTo(Reachability.NAT);
  }

  @Test
  void oneNetworkCannotMakeANatPassForSymmetric() {
    tell(peer(1, 1), host.ipv4, SWISS);
    tell(peer(2, 1), host.ipv4, SWISS);
    for (int i = 1; i < 20; i++) {
      tell(peer(2, i), atPort(i), SWISS);
    }

    assertThat(whereabouts.reachability()).isEqualTo(Reachability.NAT);
  }

  @Test
  void aNeighbourOnTheLocalNetworkHasOneVoteWhateverItNames() {
    Address local = Address.ipv4(0xC0A80102, 7350);
    tell(Address.ipv4(0xC0A80103, 7350), local, Place.UNKNOWN);
    tell(Address.ipv4(0xC0A80104, 7350), local, Place.UNKNOWN);
    tell(Address.ipv4(0xC0A80105, 7350), FALSE, Place.UNKNOWN);

    assertThat(whereabouts.seenAt()).isEqualTo(local);
  }

  @Test
  void aPeerIsNotBelievedOfTheOtherFamily() {
    tell(Golden.NOWHERE.address(), host.ipv6, SWISS);
    tell(new Address(0x2A00L << 48, 1, 7350), FALSE, SWISS);

    assertThat(whereabouts.seenAt()).isEqualTo(host.ipv6);
  }
}
