package org.coppice.overlay.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.api.Host.Kind;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.link.Internet.Line;
import org.coppice.overlay.link.Internet.Peer;
import org.coppice.overlay.link.LinkMessage.Signal;
import org.coppice.overlay.link.LinkMessage.Signal.Step;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PagesTest {
  private final Internet net = new Internet();
  private final Peer root = net.peer(Line.OPEN, Line.OPEN, Kind.NATIVE);
  private final Contact rootContact = root.at(root.ipv4);

  private Peer viewer(Kind kind) {
    Peer viewer = net.peer(Line.NAT, Line.NONE, kind);
    viewer.meet(root, root.ipv4);
    return viewer;
  }

  private Contact named(Peer viewer) {
    return root.heard.get(viewer.id());
  }

  private void offer(Peer from, Peer to, Contact origin, Address candidate) {
    Description offer = new Description(List.of(candidate), new byte[1]);
    from.messenger.send(rootContact, new Signal(to.id(), origin, 0, Step.OFFER, offer));
  }

  @Test
  void aSignalHasItsBytes() {
    Contact page = new Contact(Golden.SWISS.id(), Golden.SWISS.address().asPage(), Place.UNKNOWN);
    Description description = new Description(List.of(Golden.NOWHERE.address()), new byte[] {1, 2});

    Golden.check(new Signal(Golden.NOWHERE.id(), page, 1, Step.ANSWER, description), Signal::read);
  }

  @ParameterizedTest
  @CsvSource({"PAGE,PAGE", "PAGE,NATIVE", "NATIVE,PAGE"})
  void twoNodesBehindNatsMeetThroughThePeerThatNamedOne(Kind callers, Kind targets) {
    Peer caller = viewer(callers);
    Peer target = viewer(targets);
    caller.follow(named(target), rootContact);
    net.run(1);

    assertThat(target.hasHeard(caller)).isTrue();
    assertThat(target.heard.get(caller.id()).isPage()).isEqualTo(callers == Kind.PAGE);
  }

  @Test
  void anOfferFollowsThoseWhoNamedItsTargetAndTheAnswerComesBack() {
    Peer caller = viewer(Kind.PAGE);
    Peer relay = net.peer(Line.OPEN, Line.NONE, Kind.NATIVE);
    relay.meet(root, root.ipv4);
    Peer target = net.peer(Line.NAT, Line.NONE, Kind.PAGE);
    Contact below = target.meet(relay, relay.ipv4);
    root.messenger.hold(relay.id());
    relay.tell(rootContact, below);
    net.run(0.2);
    caller.follow(below, rootContact);
    net.run(1.5);

    assertThat(target.hasHeard(caller)).isTrue();
  }

  @Test
  void ofTwoPagesThatCallEachOtherOnlyOneAnswers() {
    Peer one = viewer(Kind.PAGE);
    Peer other = viewer(Kind.PAGE);
    one.follow(named(other), rootContact);
    other.follow(named(one), rootContact);
    net.run(1.5);

    assertThat(one.hasHeard(other) && other.hasHeard(one)).isTrue();
    assertThat(one.offers.isEmpty()).isNotEqualTo(other.offers.isEmpty());
  }

  @Test
  void anAnsweredOfferIsNotRepeatedThoughTheCallFails() {
    Peer caller = viewer(Kind.PAGE);
    Peer target = net.peer(Line.SYMMETRIC, Line.NONE, Kind.PAGE);
    target.meet(root, root.ipv4);

    caller.follow(named(target), rootContact);
    net.run(3);

    assertThat(target.hasHeard(caller)).isFalse();
    assertThat(target.offers).hasSize(1);
  }

  @Test
  void aPageIsOpenOnceAPeerFromAnotherHomeHasComeThroughASymmetricNat() {
    Peer page = viewer(Kind.PAGE);

    page.links.whereabouts().onReachedFromSymmetricNat(page.ipv4);
    assertThat(page.reachability()).isEqualTo(Reachability.NAT);
    page.links.whereabouts().onReachedFromSymmetricNat(Golden.SWISS.address());
    assertThat(page.reachability()).isEqualTo(Reachability.OPEN);
  }

  @Test
  void aReleasedNodeGetsABlankForAPageAndReadsOn() {
    Peer page = viewer(Kind.PAGE);
    Peer released = viewer(Kind.UDP_ONLY);
    Peer current = viewer(Kind.NATIVE);
    root.tell(named(released), named(page), Golden.SWISS);
    root.tell(named(current), named(page), Golden.SWISS);
    net.run(0.2);

    Contact blank = new Contact(new NodeId(0, 0), Address.NOWHERE, Place.UNKNOWN);
    assertThat(released.told).containsExactly(blank, Golden.SWISS);
    assertThat(current.told).containsExactly(named(page), Golden.SWISS);
  }

  @ParameterizedTest
  @CsvSource({"UDP_ONLY", "NATIVE"})
  void theLongestAnswerIsNoLongerThanItsCall(Kind kind) {
    net.peer(Line.NONE, Line.OPEN, kind).meet(root, root.ipv6);

    assertThat(net.sent.get(1).bytes()[0]).isEqualTo((byte) Wire.HANDSHAKE_REPLY);
    assertThat(net.sent.get(1).bytes()).hasSameSizeAs(net.sent.get(0).bytes());
  }

  @Test
  void aPublicPeerCannotAimAPageAtAPrivateNetwork() {
    Peer page = viewer(Kind.PAGE);
    offer(viewer(Kind.PAGE), page, null, Address.ipv4(0xC0A80101, 80));
    net.run(0.3);

    assertThat(page.offers).singleElement().matches(offer -> offer.candidates().isEmpty());
  }

  @Test
  void anOfferInAnothersNameDoesNotReplaceAConnectionThatWorks() {
    Peer page = viewer(Kind.PAGE);
    Peer parent = viewer(Kind.PAGE);
    Peer liar = viewer(Kind.PAGE);
    parent.follow(named(page), rootContact);
    net.run(1);
    page.offers.clear();
    offer(liar, page, named(parent), liar.ipv4);
    net.run(0.3);

    assertThat(page.hasHeard(parent)).isTrue();
    assertThat(page.offers).isEmpty();
  }

  @Test
  void aFloodOfOffersMakesFewConnections() {
    Peer page = viewer(Kind.PAGE);
    Peer flooder = viewer(Kind.PAGE);
    for (int i = 1; i <= 150; i++) {
      Address address = Address.ipv4(0xCB007101, i);
      offer(flooder, page, new Contact(new NodeId(9, i), address.asPage(), Place.UNKNOWN), address);
    }
    net.run(1);

    assertThat(page.offers).hasSizeBetween(10, 25);
  }

  @ParameterizedTest
  @CsvSource({"NAT,NAT", "SYMMETRIC,SYMMETRIC_NAT"})
  void aPageJudgesItsNatByItsCandidates(Line line, Reachability expected) {
    Peer page = net.peer(line, Line.NONE, Kind.PAGE);
    page.meet(root, root.ipv4);

    assertThat(page.reachability()).isEqualTo(expected);
  }

  @Test
  void aPageSaysNothingOfWhereANodeIs() {
    Peer page = viewer(Kind.PAGE);

    assertThat(root.links.whereabouts().seenAt()).isNull();
    assertThat(page.links.whereabouts().seenAt()).isEqualTo(page.ipv4.asPage());
  }
}
