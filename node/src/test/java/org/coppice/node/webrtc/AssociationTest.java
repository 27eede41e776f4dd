package org.coppice.node.webrtc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.node.webrtc.StunTest.hex;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.junit.jupiter.api.Test;

/**
 * Chunks are written as their type, their flags and their value in hex. TSNs wrap on both sides.
 */
class AssociationTest implements Association.Listener {
  private static final int NODE_TAG = 0x11111111;
  private static final String PAGE_INIT = "22222222 00020000 00100010 fffffffe";
  private static final String NODE_INIT = "11111111 00100000 00100010 ffffffff";
  private static final String EXTENSIONS = "c0000004 80080005 c0";

  private final Timers timers = new Timers(0);
  private final Association node = new Association(timers, NODE_TAG, -1, this);
  private final List<String> sent = new ArrayList<>();
  private final List<String> messages = new ArrayList<>();
  private final List<Drop> drops = new ArrayList<>();
  private boolean hasEnded;

  @Test
  void theChecksumIsThatOfRfc3720() {
    assertThat(SctpPacket.checksum(ByteBuffer.allocate(32))).isEqualTo(0xAA36918A);
  }

  @Test
  void theNodeCallsAndRepeatsEachStepUntilItIsAnswered() {
    node.start();
    pass(200);
    assertSent("00000000 0100" + NODE_INIT + EXTENSIONS, "00000000 0100" + NODE_INIT + EXTENSIONS);
    receive("0200" + PAGE_INIT + "c0000004 00070007 abcdef");
    pass(300);
    assertSent("22222222 0a00 abcdef", "22222222 0a00 abcdef");
    receive("0b00");
    pass(5000);
    assertSent();
    assertThat(node.isEstablished()).isTrue();
  }

  @Test
  void whenBothCallTheTagThatThePageEchoesWins() {
    receive("0200 33333333 00020000 00100010 00000007 00070005 ab");
    assertSent("33333333 0a00 ab");
    establish();
    receive(data(-2, 7, "01"));
    pass(40);
    assertSent(sack("fffffffe"));
  }

  @Test
  void dataStandsInForALostCookieAck() {
    receive("0200" + PAGE_INIT + "00070005 ab");
    receive(data(-2, 7, "01"));
    assertThat(messages).containsExactly("01");
  }

  @Test
  void lossesAreAcknowledgedAndALateMessageStillArrives() {
    establish();
    receive(data(-2, 7, "01"));
    pass(39);
    assertSent();
    receive(data(2, 7, "05"));
    pass(0);
    assertSent(sack("00000002"));
    receive(data(0, 7 | Association.ACK_AT_ONCE, "03"));
    pass(3);
    assertSent();
    pass(1);
    assertSent(sack("00000002"));
    receive("c000 00000009");
    pass(4);
    assertSent(sack("00000009"));
    assertThat(messages).containsExactly("01", "05", "03");
  }

  @Test
  void aMessageIsJoinedFromPartsInAnyOrderButNotAcrossALoss() {
    establish();
    receive(data(0, 5, "cc"), data(-2, 6, "aa"), data(-1, 4, "bb"));
    receive(data(1, 6, "dd"), data(3, 5, "ff"), data(17, 6, "11"), data(18, 5, "22"));
    receive(data(20, 6, "00".repeat(1000)), data(21, 5, "00".repeat(232)));
    receive(data(22, 6, "00".repeat(1000)), data(23, 5, "00".repeat(233)));
    assertThat(messages).containsExactly("aabbcc", "1122", "00".repeat(1232));
    assertThat(drops).containsExactly(Drop.INCOMPLETE, Drop.TOO_LONG);
  }

  @Test
  void aGapIsForwardedOverAtOnceAndAgainOnlyIfThatWasLost() {
    establish();
    for (int i = 0; i < 8; i++) {
      node.pack(new byte[1]);
    }
    String gap = "0300 ffffffff 00020000 0001 0000 0002 0003";
    receive(gap);
    assertSent("22222222 c000 00000002");
    pass(99);
    receive(gap);
    assertSent();
    pass(1);
    receive(gap);
    assertSent("22222222 c000 00000002");
    pass(20);
    receive("0300 00000003 00020000 0001 0000 0002 0002");
    assertSent("22222222 c000 00000005");
    pass(100);
    receive("0300 00000006 00020000 0000 0000");
    receive("0300 00000006 00020000 0001 0000 0002 0002");
    assertSent();
    assertThat(drops).containsExactly(Drop.BAD_SCTP);
  }

  @Test
  void aPageThatReportsNothingIsForwardedToAllTheSame() {
    establish();
    for (int i = 0; i <= Abandoner.MAX_UNHEARD; i++) {
      node.pack(new byte[1]);
    }
    pass(0);
    assertSent("22222222 c000 000001ff");
  }

  @Test
  void sacksRideOnMessagesWithinWhatThePacerCounted() {
    establish();
    Random random = new Random(1);
    long spare = 0;
    int bundled = 0;
    for (int tsn = 0; tsn < 1000; tsn++) {
      receive(data(tsn, 7, "01"));
      byte[] message = new byte[1 + random.nextInt(1232)];
      ByteBuffer packet = node.pack(message);
      spare += message.length + 68 - packet.limit() - DtlsRecord.OVERHEAD_BYTES;
      assertThat(spare).isNotNegative();
      bundled += SctpPacket.chunksOf(packet).size() - 1;
    }
    assertThat(bundled).isGreaterThan(50);
  }

  @Test
  void heartbeatsAreEchoedButNotWithoutLimit() {
    establish();
    receive("0400 00010006 abcd");
    assertSent("22222222 0500 00010006 abcd");
    for (int i = 0; i < 100; i++) {
      receive("0400 00010004");
    }
    assertThat(sent).hasSizeLessThan(20);
    assertThat(drops).containsOnly(Drop.RATE);
  }

  @Test
  void anUnknownChunkStopsThePacketUnlessItAsksToBeSkipped() {
    establish();
    receive("8200 00", data(0, 7, "01"), "3f00", data(1, 7, "02"));
    assertThat(messages).containsExactly("01");
  }

  @Test
  void aWrongTagOrChecksumEndsNothingAndAShutdownDoes() {
    establish();
    node.onPacket(packet(NODE_TAG + 1, "0600"));
    node.onPacket(packet(NODE_TAG, "0601"));
    node.onPacket(packet(NODE_TAG, "0600").putInt(8, 1));
    assertThat(drops).containsExactly(Drop.BAD_SCTP, Drop.BAD_SCTP, Drop.BAD_SCTP);
    assertThat(hasEnded).isFalse();
    receive("0700 fffffffe");
    assertSent("22222222 0800");
    assertThat(hasEnded).isTrue();
  }

  @Test
  void anAbortEndsItWithoutAnAnswer() {
    establish();
    receive(data(0, 7, "01"));
    node.onPacket(packet(0x22222222, "0601"));
    node.abort();
    pass(1000);
    assertSent();
    assertThat(hasEnded).isTrue();
  }

  private void establish() {
    node.onPacket(packet(0, "0100" + PAGE_INIT));
    assertSent("22222222 0200" + NODE_INIT + "0007000c 22222222 fffffffe" + EXTENSIONS);
    receive("0a00 22222222 fffffffe");
    assertSent("22222222 0b00");
  }

  private static String data(int tsn, int flags, String bytes) {
    return "00%02x %08x 00000000 00000035 %s".formatted(flags, tsn, bytes);
  }

  private static String sack(String tsn) {
    return "22222222 0300" + tsn + "00100000 00000000";
  }

  private static ByteBuffer packet(int tag, String... chunks) {
    SctpPacket packet = new SctpPacket(tag, 1500);
    for (String chunk : chunks) {
      byte[] bytes = hex(chunk);
      packet.add(bytes[0], bytes[1], bytes.length - 2).put(bytes, 2, bytes.length - 2);
    }
    return packet.finish();
  }

  private void receive(String... chunks) {
    node.onPacket(packet(NODE_TAG, chunks));
  }

  private void pass(long ms) {
    timers.setNow(timers.nowNs() + Nanos.millis(ms));
    timers.runDue();
  }

  /** Each is a packet's tag and its one chunk. */
  private void assertSent(String... packets) {
    assertThat(sent).isEqualTo(List.of(packets).stream().map(p -> p.replace(" ", "")).toList());
    sent.clear();
  }

  @Override
  public void sendControl(ByteBuffer packet) {
    for (SctpPacket.Chunk chunk : SctpPacket.chunksOf(packet)) {
      byte[] value = new byte[chunk.value().limit()];
      chunk.value().get(value);
      sent.add(
          "%08x%02x%02x".formatted(SctpPacket.tagOf(packet), chunk.type(), chunk.flags())
              + HexFormat.of().formatHex(value));
    }
  }

  @Override
  public void onMessage(byte[] message) {
    messages.add(HexFormat.of().formatHex(message));
  }

  @Override
  public void onEnded() {
    hasEnded = true;
  }

  @Override
  public void onDrop(Drop reason) {
    drops.add(reason);
  }
}
