package org.coppice.overlay.chat;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class ChatRouteTest {
  private static final Address HOME = Address.ipv4(0xC0000201, 7000);
  private static final long PARTY = ChatRoute.partyOf(HOME);
  private static final ChatRoute STATED = new ChatRoute(5, 6);

  private static Contact at(Address address) {
    return new Contact(new NodeId(1, 2), address, Place.UNKNOWN);
  }

  @Test
  void portsAndPagesAtOneAddressAreOneParty() {
    assertThat(ChatRoute.partyOf(Address.ipv4(0xC0000201, 9).asPage())).isEqualTo(PARTY);
    assertThat(ChatRoute.partyOf(Address.ipv4(0xC0000202, 7000))).isNotEqualTo(PARTY);
  }

  @Test
  void aStrangerIsAlwaysTheAgentAndCannotNameAnothersShare() {
    ChatRoute route = STATED.statedBy(at(HOME), false);

    assertThat(route.agent()).isEqualTo(PARTY);
    assertThat(route.origin()).isNotIn(5L, PARTY);
  }

  @Test
  void aPageIsAlwaysTheOrigin() {
    assertThat(STATED.statedBy(at(HOME.asPage()), false)).isEqualTo(new ChatRoute(PARTY, PARTY));
  }

  @Test
  void aMemberIsBelievedAndAnswersForItsOwnLines() {
    assertThat(STATED.statedBy(at(HOME), true)).isEqualTo(STATED);
    assertThat(ChatRoute.OWN.statedBy(at(HOME), true)).isEqualTo(new ChatRoute(PARTY, PARTY));
  }
}
