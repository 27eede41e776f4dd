package org.coppice.overlay.chat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coppice.overlay.Pinned.KEY;
import static org.coppice.overlay.Pinned.assertSigned;
import static org.coppice.overlay.Pinned.assertWire;
import static org.coppice.overlay.Pinned.parse;
import static org.coppice.overlay.Pinned.seat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.MalformedException;
import org.junit.jupiter.api.Test;

/** The bytes of docs/chat.md. They never change within a wire version. */
class ChatWireTest {
  private static final String PUBLIC_KEY =
      "3b6a27bcceb6a42d62a3a8d02a6f0d73653215771de243a63ac048a18b59da29";

  @Test
  void everyMessageKeepsItsBytes() {
    byte[] signature = new byte[64];
    String zeros = "00".repeat(64);
    assertWire(new ChatMessage.Fetch(300, 5), ChatMessage.Fetch::read, 0x6B, "ac02 00000005");
    assertWire(
        new ChatMessage.Standing(new Mandate(2, 300, KEY.channelKey(), signature)),
        ChatMessage.Standing::read,
        0x6C,
        "02 ac02" + PUBLIC_KEY + zeros);
    assertWire(
        new ChatMessage.Beat(2, 600, 300, 7), ChatMessage.Beat::read, 0x6D, "02 0258 ac02 07");
    assertWire(new ChatMessage.Promise(2, 300), ChatMessage.Promise::read, 0x6E, "02 ac02");
    assertWire(
        new ChatMessage.Vote(2, 7, signature), ChatMessage.Vote::read, 0x6F, "02 07" + zeros);
    assertWire(
        new ChatMessage.Claim(2, 7, List.of(new ChatMessage.Ballot(9, signature))),
        ChatMessage.Claim::read,
        0x70,
        "02 07 01 00000009" + zeros);
  }

  @Test
  void everyRumorKeepsItsBytes() {
    Seat seat = seat(false);
    SignedLine line = SignedLine.sign(seat, KEY, 300, "a", "hi");
    Mandate mandate = Mandate.sign(seat.epoch(), KEY, 2, 5, KEY.channelKey());
    Batch batch = new Batch(mandate, 7, 4, 9, 300, List.of(line), new byte[0]);
    HexFormat hex = HexFormat.of();

    assertSigned(line.toBytes(), "chat", PUBLIC_KEY + "ac02 05 0161 026869");
    assertSigned(mandate.toBytes(), "chat mandate", "02 05" + PUBLIC_KEY);
    assertSigned(
        batch.signedBy(seat.epoch(), KEY).toBytes(),
        "chat batch",
        hex.formatHex(mandate.toBytes()) + "07 03 09 ac02 01 68" + hex.formatHex(line.toBytes()));
  }

  @Test
  void aPrivateLineIsHiddenUnderItsSendersKey() {
    Seat seat = seat(true);
    byte[] body = SignedLine.sign(seat, KEY, 300, "a", "hi").body();

    assertThat(seat.privacy().reveal("chat " + PUBLIC_KEY, 300, body))
        .isEqualTo(parse("0161 026869"));
  }

  @Test
  void theLongestPrivateLineIsRead() {
    String tree = "\uD83C\uDF33";
    SignedLine line = SignedLine.sign(seat(true), KEY, 300, tree.repeat(32), tree.repeat(500));

    assertThat(SignedLine.read(line.toBytes()).reveal(seat(true))).isNotNull();
  }

  @Test
  void aSeedGivesEachChannelItsOwnKeyForGood() {
    ChannelKey other = new ChannelKey(new byte[32]);

    assertThat(Chat.senderOf(Chat.keyFor(new byte[32], KEY.channelKey())))
        .isEqualTo("aeb3ad42d107fe39")
        .isNotEqualTo(Chat.senderOf(Chat.keyFor(new byte[32], other)));
  }

  @Test
  void aChangedBatchIsRefusedOrFailsItsSignature() {
    Seat seat = seat(false);
    Mandate mandate = Mandate.sign(seat.epoch(), KEY, 2, 5, KEY.channelKey());
    List<SignedLine> lines = List.of(SignedLine.sign(seat, KEY, 300, "a", "hi"));
    byte[] real =
        new Batch(mandate, 7, 4, 9, 300, lines, new byte[0]).signedBy(seat.epoch(), KEY).toBytes();
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    for (int at = 0; at < real.length; at++) {
      byte[] changed = real.clone();
      changed[at] ^= (byte) random.nextInt(1, 256);
      try {
        assertThat(Batch.read(changed).isLeaders(seat)).isFalse();
      } catch (MalformedException expected) {
        refused++;
      }
    }

    assertThat(refused).isBetween(1, 20);
    assertThat(Batch.read(real).isLeaders(seat)).isTrue();
  }

  @Test
  void aLineWithBytesAddedIsNotANewLine() {
    byte[] line = SignedLine.sign(seat(false), KEY, 300, "a", "hi").toBytes();

    assertThat(SignedLine.read(line).isAuthentic(seat(false))).isTrue();
    assertThatThrownBy(() -> SignedLine.read(Arrays.copyOf(line, line.length + 1)))
        .isInstanceOf(MalformedException.class);
  }
}
