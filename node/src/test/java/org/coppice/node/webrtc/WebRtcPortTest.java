package org.coppice.node.webrtc;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.node.webrtc.StunTest.hex;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Supplier;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;

/** No socket is opened: the addresses are only names. */
class WebRtcPortTest implements WebRtcPort.Host {
  private static final Address HOME = Address.ipv4(0xC0000201, 5001);
  private static final Address HOME_6 = new Address(0x20010DB8L << 32, 1, 5001);
  private static final byte[] PLAIN = hex("00010000 2112a442" + "07".repeat(12));
  private static final String UFRAG = "abcdefghijklmnopqrstuvwx";

  private final WebRtcPort port = new WebRtcPort(this, new Random(1), 0);
  private final List<byte[]> sent = new ArrayList<>();
  private final List<byte[]> messages = new ArrayList<>();
  private final List<Address> closed = new ArrayList<>();
  private boolean isWorkerStuck;
  private int work;
  private long nowNs;

  @Test
  void theOverlaysOwnDatagramsAreLeftToIt() {
    for (int first = 0; first < 256; first++) {
      assertThat(WebRtcPort.takes(new byte[] {(byte) first, 1}))
          .isEqualTo(first == 0 || (first >= 20 && first <= 63));
    }
    assertThat(WebRtcPort.takes(new byte[0])).isFalse();
  }

  @Test
  void aCheckIsAnsweredIfItsPasswordIsItsUfragAndTheAnswerIsNoLarger() {
    assertThat(ask(HOME_6, check(UFRAG, UFRAG))).hasSize(1);
    assertThat(ask(HOME_6, check(UFRAG, "another"))).isEmpty();
    assertThat(ask(HOME_6, check("ab", "ab"))).isEmpty();
    assertThat(drops(Drop.BAD_STUN)).isEqualTo(2);
    assertThat(port.poll(nowNs)).isEqualTo(Nanos.NEVER);
  }

  @Test
  void aPlainRequestIsAnsweredOnlyForSomeHoursAfterAHandshake() throws Exception {
    Address neighbour = new Address(HOME_6.high(), 2, 9);
    assertThat(ask(neighbour, PLAIN)).isEmpty();
    connect(HOME_6);
    assertThat(ask(neighbour, PLAIN)).hasSize(1);
    assertThat(ask(HOME, PLAIN)).isEmpty();
    pass(PageSession.IDLE_NS);
    pass(Rations.PROOF_LIFE_NS);
    sent.clear();
    assertThat(ask(neighbour, PLAIN)).isEmpty();
    assertThat(drops(Drop.UNPROVED)).isEqualTo(3);
  }

  @Test
  void aFloodOfChecksIsRationedAndSparesThoseWhoProvedTheirAddress() throws Exception {
    connect(HOME);
    byte[] check = check(UFRAG, UFRAG);
    int answers = 0;
    for (int i = 0; i < 300; i++) {
      answers += ask(new Address(HOME_6.high(), i, 9), check).size();
    }
    assertThat(answers).isEqualTo(200);
    for (int i = 1; i < 2000; i++) {
      answers += ask(stranger(i), check).size();
    }
    assertThat(answers).isEqualTo(1000);
    assertThat(ask(HOME, check)).hasSize(1);
    assertThat(ask(Address.of(HOME.ip(), 9), check)).hasSize(1);
  }

  @Test
  void messagesCrossBothWaysUntilThePageFallsSilent() throws Exception {
    FakePage page = connect(HOME);
    byte[] full = new byte[1232];
    new Random(2).nextBytes(full);
    pass(PageSession.FIRST_MESSAGE_NS - 1);
    page.send(full);
    exchange(page);
    page.onDatagram(Objects.requireNonNull(port.wrap(HOME.asPage(), full)));
    assertThat(messages).containsExactly(full);
    assertThat(page.messages).containsExactly(full);

    pass(PageSession.IDLE_NS - 1);
    assertThat(closed).isEmpty();
    pass(Nanos.SECOND);
    exchange(page);
    assertThat(closed).containsExactly(HOME.asPage());
    assertThat(page.hasEnded).isTrue();
    assertThat(port.wrap(HOME.asPage(), full)).isNull();
    pass(Nanos.SECOND);
    assertThat(port.poll(nowNs)).isEqualTo(Nanos.NEVER);
  }

  @Test
  void eachFlightIsRepeatedWhenThePageRepeatsItsOwn() throws Exception {
    FakePage page = new FakePage(HOME);
    for (int flight = 0; flight < 3; flight++) {
      byte[] own = page.outbox.remove(0);
      byte[] lost = ask(HOME, own).get(0);
      assertThat(ask(HOME, own)).containsExactly(lost);
      page.onDatagram(lost);
    }
    pass(Nanos.millis(200));
    exchange(page);
    assertThat(port.counts().pages()).isEqualTo(1);
  }

  @Test
  void aCookieIsGoodOnlyAtTheAddressThatItWasSentTo() throws Exception {
    FakePage page = new FakePage(HOME);
    byte[] hello = page.outbox.remove(0);
    page.onDatagram(ask(HOME, hello).get(0));
    byte[] withCookie = page.outbox.remove(0);

    assertThat(ask(HOME_6, hello).get(0)).hasSizeLessThan(hello.length);
    assertThat(ask(HOME_6, withCookie)).allMatch(reply -> reply.length < 100);
    assertThat(ask(HOME, withCookie).get(0)).hasSizeGreaterThan(withCookie.length);
  }

  @Test
  void forgeriesFromThePagesAddressDoNotEndItsSession() throws Exception {
    FakePage page = connect(HOME);
    page.send(new byte[40]);
    byte[] real = page.outbox.remove(0);
    Random random = new Random(3);
    for (int i = 0; i < 3000; i++) {
      byte[] forged = Arrays.copyOf(real, random.nextBoolean() ? real.length : 13 + i % 60);
      ByteBuffer.wrap(forged).putShort(11, (short) (forged.length - 13));
      forged[0] = (byte) (20 + random.nextInt(4));
      forged[forged.length - 1] ^= 1;
      forged[1 + random.nextInt(forged.length - 2)] ^= (byte) (1 << random.nextInt(8));
      ask(HOME, forged);
    }
    ask(HOME, new FakePage(HOME).outbox.get(0));
    assertThat(messages).isEmpty();
    ask(HOME, real);
    assertThat(messages).hasSize(1);
    assertThat(closed).isEmpty();
  }

  @Test
  void aNewPageAtTheSameAddressReplacesTheOldAndItsAlertEndsIt() throws Exception {
    connect(HOME);
    FakePage second = connect(HOME);
    assertThat(closed).hasSize(1);
    ask(HOME, second.cipher.close());
    assertThat(closed).hasSize(2);
    assertThat(port.counts().pages()).isZero();
  }

  @Test
  void handshakesAreBoundedForASubscriberAndInAll() throws Exception {
    byte[] hello = new FakePage(HOME).outbox.get(0);
    isWorkerStuck = true;
    for (int i = 1; i <= 50; i++) {
      ask(Address.of(HOME.ip(), i), hello);
    }
    assertThat(work).isEqualTo(Handshakes.MAX_PER_SUBSCRIBER);
    assertThat(drops(Drop.RATE)).isEqualTo(10);
    pass(Nanos.SECOND);
    for (int i = 1; i <= 300; i++) {
      ask(stranger(i), hello);
      pass(Nanos.millis(5));
    }
    assertThat(work).isEqualTo(Handshakes.MAX_WAITING_DATAGRAMS);
    assertThat(drops(Drop.HANDSHAKE)).isEqualTo(316 - Handshakes.MAX);
    pass(Handshakes.LIFE_NS);
    assertThat(drops(Drop.HANDSHAKE)).isEqualTo(316);
  }

  @Test
  void aSubscriberHasOnlySoManySessions() throws Exception {
    for (int i = 1; i <= WebRtcPort.MAX_SESSIONS_PER_SUBSCRIBER; i++) {
      connect(Address.of(HOME.ip(), i));
      pass(Nanos.millis(100));
    }
    assertThat(ask(HOME, new FakePage(HOME).outbox.get(0))).isEmpty();
    assertThat(drops(Drop.FULL)).isEqualTo(1);
    connect(HOME_6);
    assertThat(port.counts().pages()).isEqualTo(WebRtcPort.MAX_SESSIONS_PER_SUBSCRIBER + 1);
  }

  @Test
  void aRehearsalGoesThroughTheWholeHandshake() {
    assertThat(DtlsWarmup.run()).isTrue();
  }

  private static Address stranger(int number) {
    return new Address(HOME_6.high() + number, 1, 9);
  }

  private static byte[] check(String ufrag, String password) {
    byte[] username = (ufrag + ":page").getBytes(US_ASCII);
    ByteBuffer request = ByteBuffer.allocate(24 + SctpPacket.padded(username.length)).put(PLAIN);
    request.putShort((short) Stun.USERNAME).putShort((short) username.length).put(username);
    return Stun.seal(request.array(), password.getBytes(US_ASCII));
  }

  private FakePage connect(Address address) throws Exception {
    FakePage page = new FakePage(address);
    exchange(page);
    assertThat(port.wrap(address.asPage(), new byte[1])).isNotNull();
    return page;
  }

  private void exchange(FakePage page) throws Exception {
    while (!page.outbox.isEmpty() || !sent.isEmpty()) {
      if (sent.isEmpty()) {
        port.onDatagram(page.address, page.outbox.remove(0), nowNs);
      } else {
        page.onDatagram(sent.remove(0));
      }
    }
  }

  private List<byte[]> ask(Address from, byte[] datagram) {
    port.onDatagram(from, datagram, nowNs);
    List<byte[]> replies = List.copyOf(sent);
    sent.clear();
    return replies;
  }

  private void pass(long ns) {
    nowNs += ns;
    port.poll(nowNs);
  }

  private long drops(Drop reason) {
    return port.counts().drops().getOrDefault(reason, 0L);
  }

  @Override
  public void sendBeside(Address to, byte[] datagram) {
    sent.add(datagram);
  }

  @Override
  public void onMessage(Address page, byte[] message) {
    assertThat(page).isEqualTo(HOME.asPage());
    messages.add(message);
  }

  @Override
  public void onClosed(Address page) {
    closed.add(page);
  }

  @Override
  public void workAside(Supplier<Runnable> slow) {
    work++;
    if (!isWorkerStuck) {
      slow.get().run();
    }
  }
}
