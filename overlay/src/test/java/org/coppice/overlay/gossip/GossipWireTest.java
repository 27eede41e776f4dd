package org.coppice.overlay.gossip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Pinned.KEY;
import static org.coppice.overlay.Pinned.PEER;
import static org.coppice.overlay.Pinned.assertSigned;
import static org.coppice.overlay.Pinned.assertWire;
import static org.coppice.overlay.Pinned.parse;
import static org.coppice.overlay.Pinned.seat;

import java.util.Arrays;
import java.util.List;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.gossip.GossipMessage.Follow;
import org.coppice.overlay.gossip.GossipMessage.Holding;
import org.coppice.overlay.gossip.GossipMessage.Part;
import org.coppice.overlay.gossip.GossipMessage.Terms;
import org.coppice.overlay.gossip.GossipMessage.TreeAck;
import org.coppice.overlay.identity.Privacy;
import org.junit.jupiter.api.Test;

/** The bytes of docs/gossip.md. They never change within a wire version. */
class GossipWireTest {
  @Test
  void everyMessageKeepsItsBytes() {
    assertThat(
            Arrays.stream(Epidemic.Kind.values())
                .map(kind -> kind + " " + Integer.toHexString(kind.type())))
        .containsExactly(
            "DIRECTORY 7e",
            "NOTICE 60",
            "CENSUS 61",
            "CHAT 62",
            "SAMPLE 63",
            "BATCH 68",
            "BATCH_COPY 69",
            "SUBMISSION 6a");
    assertWire(
        new Part(0x60, 0x83, 0xABCD, 1, 2, new byte[] {7}),
        in -> Part.read(0x60, in),
        0x60,
        "83 abcd 01 02 01 07");
    assertWire(new TreeAck(9), TreeAck::read, 0x64, "0000000000000009");
    assertWire(
        new Holding(true, new Versions(List.of(1L, 0L, 300L)).toBytes()),
        Holding::read,
        0x65,
        "01 04 01 00 ac02");
    assertWire(new Follow(250), Follow::read, 0x66, "fa01");
    assertWire(
        new Terms(15, 300, List.of(new Terms.Peer(PEER, 1000))),
        Terms::read,
        0x67,
        "0f ac02 01 0000000000000001 0000000000000002 04 c0000201 1b58 4348 0000022f e807");
  }

  @Test
  void everyRumorKeepsItsBytes() {
    Seat seat = seat(false);
    assertThat(
            List.of(
                Notice.TITLE,
                Notice.MESSAGE,
                Notice.MUTES,
                Notice.CENSUS,
                Notice.MAP,
                Notice.MIRRORS,
                Notice.END))
        .containsExactly(0, 1, 2, 3, 4, 5, 6);
    assertSigned(
        Notice.sign(seat, KEY, Notice.MESSAGE, 300, parse("026869")).toBytes(),
        "notice",
        "01 ac02 03 026869");
    Sample sample = new Sample(5, "hi", true, 300, 12, 0.001, new byte[] {7});
    assertSigned(
        SignedSample.sign(seat, KEY, sample).toBytes(),
        "sample",
        "05 0c 026869 01 ac02 0c e807 01 01 07");
  }

  @Test
  void aPrivateChannelHidesEachRumorUnderItsOwnKeyAndNonce() {
    Seat seat = seat(true);
    Privacy privacy = seat.privacy();
    Sample sample = new Sample(5, "", false, 0, 0, 0, null);

    assertThat(
            privacy.reveal(
                "notice",
                300 * 16 + 2,
                Notice.sign(seat, KEY, Notice.MUTES, 300, parse("00")).body()))
        .isEqualTo(parse("00"));
    assertThat(privacy.reveal("sample", 5, SignedSample.sign(seat, KEY, sample).body()))
        .isEqualTo(new byte[6]);
    assertThat(Notice.sign(seat, KEY, Notice.MAP, 1, parse("00")).body())
        .as("relays need it")
        .isEqualTo(parse("00"));
  }

  @Test
  void aTailRidesWhereReleasedNodesStopReading() {
    Versions versions = new Versions(List.of(1L, 300L));
    byte[] bytes = versions.followedBy(parse("07"));

    assertThat(bytes).isEqualTo(parse("01 ac02" + "00".repeat(14) + "07"));
    assertThat(Versions.read(bytes).hasNewsFor(versions, 0)).isFalse();
  }
}
