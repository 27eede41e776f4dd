package org.coppice.overlay.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coppice.overlay.Pinned.PEER;
import static org.coppice.overlay.Pinned.assertWire;
import static org.coppice.overlay.Pinned.parse;

import java.util.List;
import java.util.function.Consumer;
import org.coppice.overlay.membership.MembershipMessage.Exchange;
import org.coppice.overlay.membership.MembershipMessage.Farewell;
import org.coppice.overlay.membership.MembershipMessage.IndirectPing;
import org.coppice.overlay.membership.MembershipMessage.Ping;
import org.coppice.overlay.membership.MembershipMessage.Receipt;
import org.coppice.overlay.membership.MembershipMessage.Report;
import org.coppice.overlay.membership.MembershipMessage.Shuffle;
import org.coppice.overlay.membership.MembershipMessage.Withdrawal;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

/** The bytes of docs/gossip.md. They never change within a wire version. */
class MembershipWireTest {
  private static final Place SWITCH = new Place("CH", 559);
  private static final String ID = "0000000000000001 0000000000000002";
  private static final String CONTACT = ID + " 04 c0000201 1b58 4348 0000022f";

  private static byte[] bytesOf(Consumer<WireWriter> writer) {
    WireWriter out = new WireWriter();
    writer.accept(out);
    return out.toBytes();
  }

  @Test
  void theHeaderGoesBeforeTheBody() {
    MembershipHeader header =
        new MembershipHeader(false, true, true, false, List.of(9L), new byte[] {5, 6});
    byte[] bytes = parse("06 01 0000000000000009 02 0506 01");
    assertThat(bytesOf(new Post.Letter<>(header, new Ping(true))::write)).isEqualTo(bytes);
    assertThat(MembershipHeader.read(new WireReader(bytes)))
        .usingRecursiveComparison()
        .isEqualTo(header);
    assertThat(
            bytesOf(new MembershipHeader(true, false, false, true, List.of(), new byte[0])::write))
        .isEqualTo(parse("09 00 00"));
  }

  @Test
  void everyMessageKeepsItsBytes() {
    assertWire(new Ping(false), Ping::read, 0x40, "00");
    assertWire(new IndirectPing(true, PEER.id()), IndirectPing::read, 0x41, "01" + ID);
    assertWire(new Farewell(), in -> new Farewell(), 0x42, "");
    assertWire(
        new Shuffle(true, List.of(new Cyclon.Entry(PEER, 3))),
        Shuffle::read,
        0x43,
        "01 01" + CONTACT + "03");
    assertWire(
        new Exchange(false, List.of(PEER), List.of(0, 7)),
        Exchange::read,
        0x44,
        "00 01" + CONTACT + "02 00 07");
    Headcount heads =
        Headcount.sum(
            List.of(Headcount.of(SWITCH), Headcount.of(SWITCH), Headcount.of(Place.UNKNOWN)));
    assertWire(
        new Report(new Census(heads, 1000, 300)),
        Report::read,
        0x45,
        "02 00 01 01 00 01 024348 02 01 af04 02 e807 ac02");
    assertWire(new Receipt(List.of(PEER)), Receipt::read, 0x46, "01" + CONTACT);
    assertWire(new Withdrawal(), in -> new Withdrawal(), 0x47, "");
  }

  @Test
  void aCensusThatDoesNotAddUpIsRefused() {
    String asAboveCountry = "01 024348 02 01 af04 03 00 00";
    String aboveTheLimit = "02 00 808040 00 024348 01 00 00 00";
    String noCountry = "01 026368 01 00 00 00";
    String lostAboveAll = "00 c1843d 00";
    for (String hex : List.of(asAboveCountry, aboveTheLimit, noCountry, lostAboveAll)) {
      assertThatThrownBy(() -> Census.read(new WireReader(parse(hex))))
          .isInstanceOf(MalformedException.class);
    }
  }
}
