package org.coppice.overlay.link;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.link.Internet.Line;
import org.coppice.overlay.link.Internet.Peer;
import org.coppice.overlay.link.LinkMessage.Introduce;
import org.coppice.overlay.link.LinkMessage.Punch;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NatTest {
  private static final Address BYSTANDER = Address.ipv4(0xCB007107, 80);

  private final Internet net = new Internet();
  private final Peer root = net.peer(Line.OPEN);
  private final Contact rootContact = root.at(root.ipv4);

  private Peer viewer(Line line) {
    Peer viewer = net.peer(line);
    viewer.meet(root, root.ipv4);
    return viewer;
  }

  private Contact named(Peer viewer) {
    return root.heard.get(viewer.id());
  }

  private void chatter(Peer viewer, Contact with, int seconds) {
    for (int i = 0; i < seconds; i += 2) {
      viewer.tell(with);
      net.run(2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {80, 200})
  void aMessageCrossesTwoNatsInThreeRoundTrips(int roundTripMs) {
    net.roundTripNs = Nanos.millis(roundTripMs);
    Peer caller = viewer(Line.NAT);
    Peer called = viewer(Line.NAT);

    caller.follow(named(called), rootContact);
    net.run(3 * roundTripMs / 1000.0);

    assertThat(called.hasHeard(caller)).isTrue();
    assertThat(called.reachability()).isEqualTo(Reachability.NAT);
    assertThat(called.links.whereabouts().towards(called.ipv4).mayBeSymmetric()).isFalse();
  }

  @Test
  void aNodeBehindASymmetricNatCallsAnOpenCallerBackAndSoLearnsOfItsNat() {
    Peer hidden = viewer(Line.SYMMETRIC);
    chatter(hidden, rootContact, 60);
    assertThat(hidden.reachability()).isEqualTo(Reachability.NAT);
    assertThat(hidden.links.whereabouts().towards(hidden.ipv4).mayBeSymmetric()).isTrue();

    for (int i = 0; i < 2; i++) {
      Peer open = viewer(Line.OPEN);
      open.follow(named(hidden), rootContact);
      net.run(0.6);

      assertThat(hidden.hasHeard(open)).isTrue();
      assertThat(open.messenger.isCalling(named(hidden))).isFalse();
      assertThat(hidden.reachability()).isEqualTo(Reachability.SYMMETRIC_NAT);
    }
  }

  @Test
  void aLostCallBackIsRepeatedWhenTheCallerAsksAgain() {
    Peer hidden = viewer(Line.SYMMETRIC);
    Peer open = viewer(Line.OPEN);
    hidden.links.onStreamDatagram(root.ipv4, 1000);
    net.isLost = datagram -> datagram.from().subscriber().equals(hidden.ipv4.subscriber());
    open.follow(named(hidden), rootContact);
    net.run(0.5);
    net.isLost = datagram -> false;
    net.run(0.5);

    assertThat(hidden.hasHeard(open)).isTrue();
  }

  @Test
  void aCallBackThroughALaxNatDoesNotMakeTheCallerThinkItselfOpen() {
    Peer hidden = viewer(Line.SYMMETRIC);
    Peer lax = viewer(Line.LAX_NAT);
    lax.follow(named(hidden), rootContact);
    net.run(1);

    assertThat(hidden.hasHeard(lax)).isTrue();
    assertThat(lax.reachability()).isEqualTo(Reachability.NAT);
  }

  @Test
  void anOldPeerThatCallsAgainDoesNotMakeANodeThinkItselfOpen() {
    Peer viewer = viewer(Line.NAT);
    chatter(viewer, rootContact, 200);
    net.run(40);
    assertThat(viewer.links.size()).isZero();
    root.tell(named(viewer));
    net.run(1);

    assertThat(viewer.hasHeard(root)).isTrue();
    assertThat(viewer.reachability()).isEqualTo(Reachability.NAT);
  }

  @Test
  void aPeerIsUnreachableForAWhileAfterACallToItFails() {
    Peer hidden = viewer(Line.SYMMETRIC);
    Peer caller = viewer(Line.NAT);
    caller.follow(named(hidden), rootContact);
    net.run(2);
    assertThat(caller.messenger.isUnreachable(hidden.id())).isFalse();

    net.run(1);
    assertThat(caller.messenger.isUnreachable(hidden.id())).isTrue();
    assertThat(caller.drops.snapshot()).containsEntry("unreachable", 1L);

    net.run(20);
    assertThat(caller.messenger.isUnreachable(hidden.id())).isFalse();
  }

  @Test
  void aPeerThatCallsIsNoLongerUnreachable() {
    Peer hidden = net.peer(Line.NAT);
    root.tell(hidden.at(hidden.ipv4));
    net.run(3);
    assertThat(root.messenger.isUnreachable(hidden.id())).isTrue();

    hidden.meet(root, root.ipv4);
    assertThat(root.messenger.isUnreachable(hidden.id())).isFalse();
  }

  @Test
  void anIntroducerWithNoLinkPassesTheRequestToThePeerThatNamedTheTarget() {
    Peer target = viewer(Line.NAT);
    Peer middle = viewer(Line.OPEN);
    middle.messenger.hold(root.id());
    root.tell(named(middle), named(target));
    Peer caller = net.peer(Line.NAT);
    caller.meet(middle, middle.ipv4);

    caller.follow(named(target), named(middle));
    net.run(0.5);

    assertThat(target.hasHeard(caller)).isTrue();
  }

  @Test
  void twoPeersThatNamedATargetToEachOtherDoNotPassARequestBackAndForth() {
    Peer middle = viewer(Line.OPEN);
    Peer caller = viewer(Line.OPEN);
    Contact nobody = net.peer(Line.NONE).at(BYSTANDER);
    middle.messenger.hold(root.id());
    root.messenger.hold(middle.id());
    root.tell(named(middle), nobody);
    middle.tell(rootContact, nobody);
    net.run(0.2);
    net.sent.clear();

    caller.messenger.send(rootContact, new Introduce(nobody.id()));
    net.run(1);

    assertThat(net.sent).extracting(it -> it.to()).containsExactly(root.ipv4, middle.ipv4);
  }

  @Test
  void callsBackBringABystanderFewerBytesThanThePeerThatNamedItSent() {
    Peer hidden = viewer(Line.SYMMETRIC);
    for (int i = 0; i < 100; i++) {
      root.messenger.send(named(hidden), new Punch(BYSTANDER, true));
      net.run(0.5);
    }

    assertThat(net.sent)
        .anyMatch(it -> it.to().equals(BYSTANDER) && it.bytes()[0] == Wire.HANDSHAKE_INIT);
    assertThat(net.bytesTo(BYSTANDER)).isLessThanOrEqualTo(net.bytesFrom(root.ipv4));
  }

  @Test
  void aPrivateAddressFromAPublicPeerReachesNoHandlerAndIsNeverCalled() {
    Peer viewer = viewer(Line.OPEN);
    Address inside = Address.ipv4(0x7F000001, 22001);
    NodeId id = new NodeId(2, 2);
    root.tell(
        named(viewer),
        new Contact(id, inside, Place.UNKNOWN),
        new Contact(id, BYSTANDER, Place.UNKNOWN));
    net.run(0.2);
    viewer.told.forEach(viewer::tell);
    net.run(3);

    assertThat(viewer.told)
        .extracting(Contact::address)
        .containsExactly(Address.NOWHERE, BYSTANDER);
    assertThat(net.sent).allMatch(datagram -> datagram.to().scope() == Address.Scope.PUBLIC);
    assertThat(net.bytesTo(BYSTANDER)).isPositive();
  }

  @Test
  void aPublicPeerCannotHaveAPrivateAddressCalledBack() {
    Peer hidden = viewer(Line.SYMMETRIC);
    Peer liar = viewer(Line.OPEN);
    Address inside = Address.ipv4(0xC0A80101, 80);
    root.messenger.send(named(hidden), new Punch(inside, true));
    liar.messenger.send(rootContact, new Introduce(hidden.id(), inside, true, 0));
    net.run(1);

    assertThat(net.bytesTo(inside)).isZero();
    assertThat(hidden.drops.snapshot()).containsEntry("steered", 1L);
    assertThat(root.drops.snapshot()).containsEntry("steered", 1L);
  }
}
