package org.coppice.overlay.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.link.Internet.Line;
import org.coppice.overlay.link.Internet.Peer;
import org.coppice.overlay.link.LinkMessage.Introduce;
import org.coppice.overlay.link.LinkMessage.OtherAddress;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DualStackTest {
  private static final Address BYSTANDER = new Address(0x20010DB8FFFFL << 16, 1, 80);

  private final Internet net = new Internet();
  private final Peer root = net.peer(Line.OPEN, Line.OPEN);

  /** Joins as by a link that names both of the root's addresses, and becomes its child. */
  private Contact join(Peer viewer) {
    viewer.links.dial(root.ipv4, viewer::tell);
    viewer.links.dial(root.ipv6, viewer::tell);
    net.run(0.6);
    hold(viewer);
    return root.heard.get(viewer.id());
  }

  private void hold(Peer viewer) {
    viewer.messenger.hold(root.id());
    root.messenger.hold(viewer.id());
    net.run(0.8);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aViewerLearnsBothAddressesAndIsNamedByIpv4WhicheverAnswersFirst(boolean isIpv4Late) {
    Peer viewer = net.peer(Line.NAT, Line.OPEN);
    net.isLost = it -> it.to().isIpv4() == isIpv4Late && it.atNs() < net.roundTripNs;
    join(viewer);
    viewer.tell(root.at(root.ipv6));
    net.run(0.2);

    Whereabouts whereabouts = viewer.links.whereabouts();
    assertThat(root.heard.get(viewer.id()).address()).isEqualTo(viewer.ipv4);
    assertThat(whereabouts.seenAt()).isEqualTo(viewer.ipv4);
    assertThat(whereabouts.reachability()).isEqualTo(Reachability.NAT);
    assertThat(whereabouts.towards(root.ipv6).address()).isEqualTo(viewer.ipv6);
    assertThat(whereabouts.towards(root.ipv6).reachability()).isEqualTo(Reachability.OPEN);
  }

  @ParameterizedTest
  @CsvSource({"OPEN,OPEN", "OPEN,NAT", "NAT,OPEN", "NAT,NAT"})
  void anIpv6OnlyPeerReachesANodeThatWasNamedByIpv4(Line callers, Line targets) {
    Peer target = net.peer(Line.NAT, targets);
    Peer caller = net.peer(Line.NONE, callers);
    Contact named = join(target);
    join(caller);
    assertThat(named.address()).isEqualTo(target.ipv4);

    caller.follow(named, root.at(root.ipv6));
    net.run(0.3);

    assertThat(target.hasHeard(caller)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"OPEN,OPEN", "OPEN,NAT", "NAT,OPEN", "NAT,NAT", "OPEN,SYMMETRIC"})
  void anIpv4OnlyPeerReachesANodeThatCameByIpv6(Line callers, Line targets) {
    root.listsAddresses = true;
    Peer target = net.peer(targets, Line.NAT);
    Peer caller = net.peer(callers, Line.NONE);
    Contact named = target.meet(root, root.ipv6);
    caller.meet(root, root.ipv4);

    caller.follow(named, root.at(root.ipv4));
    net.run(1);

    assertThat(target.hasHeard(caller)).isTrue();
  }

  @Test
  void aPeerWithOneFamilyIsHandedAnAddressInItIfTheMessageThenFits() {
    Peer both = net.peer(Line.NAT, Line.OPEN);
    Peer four = net.peer(Line.NAT);
    Peer six = net.peer(Line.NONE, Line.OPEN);
    Contact named = join(both);
    root.tell(join(four), named);
    root.tell(join(six), named);
    net.run(0.1);
    assertThat(four.told).containsExactly(both.at(both.ipv4));
    assertThat(six.told).containsExactly(both.at(both.ipv6));

    Contact[] many = new Contact[40];
    Arrays.fill(many, named);
    six.told.clear();
    root.tell(six.at(six.ipv6), many);
    net.run(0.1);
    assertThat(six.told).containsExactly(many);
  }

  @Test
  void aLinkMovesToIpv4AndStillTakesTheStreamThatWasOnItsWay() {
    Peer viewer = net.peer(Line.NAT, Line.OPEN);
    root.listsAddresses = true;
    viewer.meet(root, root.ipv6);
    hold(viewer);

    assertThat(root.links.isLinkedAt(viewer.ipv4)).isTrue();
    assertThat(viewer.links.isLinkedAt(root.ipv4)).isTrue();
    assertThat(viewer.links.onStreamDatagram(root.ipv6, 1000).id()).isEqualTo(root.id());
  }

  @Test
  void twoNodesWhoseIpv4NatsDoNotMatchMeetOverIpv6() {
    Peer target = net.peer(Line.SYMMETRIC, Line.NAT);
    Peer caller = net.peer(Line.NAT, Line.NAT);
    Contact named = join(target);
    join(caller);

    caller.follow(named, root.at(root.ipv4));
    net.run(1);

    assertThat(target.heard.get(caller.id()).address()).isEqualTo(caller.ipv6);
  }

  @Test
  void aNodeLinkedToItsIntroducerByIpv6PunchesThroughToAnIpv4OnlyOne() {
    Peer target = net.peer(Line.NAT);
    Peer caller = net.peer(Line.NAT, Line.OPEN);
    Peer other = net.peer(Line.OPEN);
    Contact named = target.meet(root, root.ipv4);
    caller.meet(other, other.ipv4);
    caller.meet(root, root.ipv6);

    caller.follow(named, root.at(root.ipv6));
    net.run(0.4);

    assertThat(target.hasHeard(caller)).isTrue();
  }

  @Test
  void aLinkFallsBackToIpv6WhenIpv4Fails() {
    Peer viewer = net.peer(Line.NAT, Line.NAT);
    join(viewer);
    net.isLost = datagram -> datagram.to().isIpv4();
    for (int i = 0; i < 14; i++) {
      viewer.tell(root.at(root.ipv4));
      net.run(0.5);
    }

    assertThat(root.heard.get(viewer.id()).address()).isEqualTo(viewer.ipv6);
  }

  @Test
  void aNodeSendsNothingToAFamilyThatItLacksAndSoonGivesUp() {
    Peer target = net.peer(Line.NONE, Line.OPEN);
    Peer caller = net.peer(Line.OPEN);
    caller.listsAddresses = true;
    Contact named = target.meet(root, root.ipv6);
    caller.meet(root, root.ipv4);

    caller.follow(named, root.at(root.ipv4));
    net.run(1);

    assertThat(net.bytesFrom(caller.ipv6)).isZero();
    assertThat(caller.messenger.isUnreachable(target.id())).isTrue();
  }

  @Test
  void anAddressThatAPeerOnlyClaimsIsPaidForAndNeverPassedOn() {
    Peer liar = net.peer(Line.OPEN);
    Peer caller = net.peer(Line.NONE, Line.OPEN);
    Contact named = liar.meet(root, root.ipv4);
    caller.meet(root, root.ipv6);
    for (int i = 0; i < 20; i++) {
      liar.messenger.send(root.at(root.ipv4), new Introduce(root.id(), BYSTANDER, true, 0));
      liar.messenger.send(root.at(root.ipv4), new OtherAddress(liar.id(), BYSTANDER));
      caller.follow(named, root.at(root.ipv6));
      net.run(1);
    }

    assertThat(net.sent)
        .filteredOn(datagram -> datagram.to().equals(BYSTANDER))
        .isNotEmpty()
        .allMatch(datagram -> datagram.from().equals(root.ipv6));
    assertThat(net.bytesTo(BYSTANDER)).isLessThanOrEqualTo(net.bytesFrom(liar.ipv4));
  }

  @Test
  void onlyTheIntroducerIsBelievedAndNotOfAnAddressInside() {
    Peer caller = net.peer(Line.OPEN, Line.OPEN);
    Peer stranger = net.peer(Line.OPEN);
    Peer absent = net.peer(Line.NONE);
    Contact asSeen = caller.meet(root, root.ipv4);
    stranger.meet(caller, caller.ipv4);
    Address loopback = new Address(0, 1, 80);

    caller.follow(absent.at(absent.ipv4), root.at(root.ipv4));
    stranger.messenger.send(asSeen, new OtherAddress(absent.id(), BYSTANDER));
    root.messenger.send(asSeen, new OtherAddress(absent.id(), loopback));
    net.run(0.5);
    assertThat(net.bytesTo(BYSTANDER) + net.bytesTo(loopback)).isZero();

    root.messenger.send(asSeen, new OtherAddress(absent.id(), absent.ipv6));
    net.run(0.2);
    assertThat(net.bytesTo(absent.ipv6)).isPositive();
  }
}
