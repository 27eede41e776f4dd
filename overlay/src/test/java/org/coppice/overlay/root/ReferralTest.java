package org.coppice.overlay.root;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.link.Knock;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class ReferralTest {
  private static final byte[] NONCE = new byte[32];
  private static final Epoch EPOCH = Golden.epoch(false);

  private final Contact member =
      new Contact(
          new NodeId(77, 78), new Address(0x2A00L << 48, 1, 7350), new Place("CH", 0xFFFF_FFFFL));
  private final Referral referral =
      Referral.signed(
          Collections.nCopies(Referral.MAX_MEMBERS, member), NONCE, EPOCH.source(), Golden.KEY);

  private static boolean holds(Referral referral, byte[] nonce) {
    return referral.holds(Golden.KEY.channelKey(), nonce, Curves.DIRECT);
  }

  @Test
  void theLongestIsNoLongerThanTheKnockAndReadsBack() {
    WireWriter out = new WireWriter();
    referral.write(out);
    int seenAt = new WireWriter().address(member.address()).size();

    assertThat(1 + Integer.BYTES + seenAt + out.size()).isLessThanOrEqualTo(Knock.BYTES);
    assertThat(holds(Referral.read(new WireReader(out.toBytes())), NONCE)).isTrue();
  }

  @Test
  void itHoldsForNoOtherCallAndNoOtherMembers() {
    byte[] other = NONCE.clone();
    other[0] = 1;

    assertThat(holds(referral, other)).isFalse();
    assertThat(holds(new Referral(List.of(member), referral.proof()), NONCE)).isFalse();
  }

  @Test
  void aMemberCannotShowAnotherRunOrOnAMirrorsWordAnUndatedOne() {
    assertThat(referral.admits(EPOCH)).isTrue();
    assertThat(Referral.signed(List.of(member), NONCE, member.id(), Golden.KEY).admits(EPOCH))
        .isFalse();
    assertThat(new Referral(List.of(member), null).admits(EPOCH)).isFalse();
  }

  @Test
  void itNamesOneToThreeMembers() {
    for (int count : List.of(0, 4)) {
      WireWriter out = new WireWriter();
      new Referral(Collections.nCopies(count, member), null).write(out);

      assertThatThrownBy(() -> Referral.read(new WireReader(out.toBytes())))
          .isInstanceOf(MalformedException.class);
    }
  }
}
