package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.coppice.overlay.Lan.Datagram;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.PortCheck;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.reach.ReachMessage.CheckPort;
import org.coppice.overlay.reach.ReachMessage.Probed;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.junit.jupiter.api.Test;

class PortCheckTest {
  private static final long UPLOAD = 8_000_000;

  private final Lan lan = new Lan(1);
  private final Member source = lan.source(UPLOAD);
  private final Member relay = lan.host(UPLOAD, Place.UNKNOWN);
  private final List<PortCheck> results = new ArrayList<>();
  private final List<Datagram> sent = new ArrayList<>();

  private void check(UnaryOperator<Datagram> path) {
    lan.meddler =
        datagram -> {
          sent.add(datagram);
          return path.apply(datagram);
        };
    source.node.checkPort(relay.address, results::add);
    lan.run(3);
  }

  /** A router that lets in only answers from the port that the source has sent to. */
  private Datagram withoutAForward(Datagram datagram) {
    return datagram.to().equals(source.address) && !datagram.from().equals(relay.address)
        ? null
        : datagram;
  }

  @Test
  void anOpenPortIsFoundOpen() {
    check(datagram -> datagram);
    assertThat(results).containsExactly(new PortCheck(relay.address, source.address, true));
  }

  @Test
  void theHoleThatTheSourceItselfOpenedDoesNotPassForAForward() {
    check(this::withoutAForward);
    assertThat(results).containsExactly(new PortCheck(relay.address, source.address, false));
    assertThat(source.node.calledFrom()).isEqualTo(Address.Scope.NONE);
  }

  @Test
  void aProbeFromThePortThatTheSourceSentToDoesNotCount() {
    check(
        it ->
            it.bytes()[0] == Wire.PORT_PROBE
                ? new Datagram(it.atNs(), relay.address, it.to(), it.bytes())
                : it);
    assertThat(results).singleElement().returns(false, PortCheck::isOpen);
  }

  @Test
  void aHelperThatDoesNotAnswerGivesNoVerdict() {
    check(it -> it.from().equals(source.address) || it.bytes()[0] < Wire.CONTROL ? it : null);
    assertThat(results).isEmpty();
  }

  @Test
  void theHelperSendsOnlyToTheAskerAndLessThanItWasSent() {
    check(this::withoutAForward);
    assertThat(sent).map(Datagram::to).containsOnly(source.address, relay.address);
    assertThat(bytesTo(source.address)).isLessThan(bytesTo(relay.address));
  }

  private int bytesTo(Address to) {
    int ipv6HeaderBytes = Golden.NOWHERE.address().headerBytes();
    return sent.stream()
        .filter(it -> it.to().equals(to))
        .mapToInt(it -> it.bytes().length + ipv6HeaderBytes)
        .sum();
  }

  @Test
  void aViewerProvesTheWayInUnlessItSharesTheSourcesAddress() {
    lan.host(Address.of(source.address.ip(), 9), UPLOAD, Place.UNKNOWN)
        .join(Role.PLAYER, source.address, null);
    lan.run(0.5);
    assertThat(source.node.calledFrom()).isEqualTo(Address.Scope.PRIVATE);

    lan.viewer(UPLOAD);
    lan.run(0.5);
    assertThat(source.node.calledFrom()).isEqualTo(Address.Scope.PUBLIC);
  }

  @Test
  void theMessagesKeepTheirBytes() {
    Golden.check(new CheckPort(7), CheckPort::read);
    Golden.check(new Probed(7, Golden.SWISS.address()), Probed::read);
  }
}
