package org.coppice.overlay.root;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.root.RootMessage.Appoint;
import org.coppice.overlay.root.RootMessage.Hello;
import org.coppice.overlay.root.RootMessage.NoChannel;
import org.coppice.overlay.root.RootMessage.Successor;
import org.coppice.overlay.root.RootMessage.Welcome;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class WarrantTest {
  private static final NodeId SOURCE = Golden.SWISS.id();
  private static final NodeId MIRROR = Golden.NOWHERE.id();

  private final Warrant ofSource =
      new Warrant(Golden.epoch(true), new Rates(578_000, 56_000, false), null);
  private final Warrant ofMirror = ofSource.grantedTo(MIRROR, Golden.KEY);

  @Test
  void everyMessageHasItsReleasedBytes() {
    Golden.check(new Hello(Golden.KEY.channelKey()), Hello::read);
    Golden.check(new Welcome(ofSource), Welcome::read);
    Golden.check(new NoChannel(Golden.KEY.channelKey(), true), NoChannel::read);
    Golden.check(new Appoint(ofMirror), Appoint::read);
    Golden.check(new Successor(ofSource), Successor::read);
  }

  @Test
  void theRenditionsFollowTheReleasedFieldsOfAWarrant() {
    Warrant listing = new Warrant(ofSource.epoch(), ofSource.rates(), null, new byte[] {1, 2, 3});
    Golden.checkExtended("Welcome.renditions", new Welcome(listing), Welcome::read);
    assertThat(listing.grantedTo(MIRROR, Golden.KEY).renditions()).containsExactly(1, 2, 3);
  }

  @Test
  void aDateFollowsTheReleasedFieldsOfAnEpoch() {
    Epoch dated =
        Epoch.sign(
            Golden.KEY,
            SOURCE,
            Layout.DEFAULT,
            true,
            true,
            1_800_000_000_000L,
            new Entropy(Golden.filled(9)));
    WireWriter out = new WireWriter();
    dated.write(out);

    Golden.check("Epoch.dated", out.toBytes());
    assertThat(Epoch.read(new WireReader(out.toBytes())).startedMs()).isEqualTo(1_800_000_000_000L);
  }

  @Test
  void aRecordedWarrantIsOfNoUseToAnotherNode() {
    assertThat(ofSource.isHeldBy(SOURCE, Curves.DIRECT)).isTrue();
    assertThat(ofMirror.isHeldBy(MIRROR, Curves.DIRECT)).isTrue();
    assertThat(ofSource.isHeldBy(MIRROR, Curves.DIRECT)).isFalse();
    assertThat(ofMirror.isHeldBy(new NodeId(5, 5), Curves.DIRECT)).isFalse();
  }

  @Test
  void aGrantIsGoodForOneEpochAndOneKey() {
    assertThat(
            new Warrant(Golden.epoch(false), ofSource.rates(), ofMirror.grant())
                .isHeldBy(MIRROR, Curves.DIRECT))
        .isFalse();
    assertThat(
            ofSource
                .grantedTo(MIRROR, new SigningKey(Golden.filled(1)))
                .isHeldBy(MIRROR, Curves.DIRECT))
        .isFalse();
  }
}
