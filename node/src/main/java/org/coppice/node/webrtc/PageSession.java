package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;

/** One page's connection, from the end of its DTLS handshake: an association inside a cipher. */
final class PageSession implements Association.Listener {
  static final long FIRST_MESSAGE_NS = Nanos.seconds(10);
  static final long IDLE_NS = Nanos.seconds(30);

  private final Address plain;
  private final Address page;
  private final DtlsCipher cipher;
  private final Association association;
  private final WebRtcPort.Host host;
  private final Timers timers;
  private final Consumer<Drop> drops;
  private final TokenBucket answers = new TokenBucket(10, 20);

  /** The handshake's last flight, until the page shows that it has it. */
  private byte[] lastFlight = new byte[0];

  private long expiresNs;

  PageSession(
      Address plain,
      DtlsCipher cipher,
      WebRtcPort.Host host,
      Timers timers,
      RandomGenerator random,
      Consumer<Drop> drops) {
    this.plain = plain;
    this.cipher = cipher;
    this.host = host;
    this.timers = timers;
    this.drops = drops;
    page = plain.asPage();
    association = new Association(timers, random.nextInt() | 1, random.nextInt(), this);
    expiresNs = timers.nowNs() + FIRST_MESSAGE_NS;
  }

  void start(byte[] flight) {
    lastFlight = flight;
    sendBeside(flight);
    association.start();
  }

  Address plain() {
    return plain;
  }

  boolean isConnected() {
    return association.isEstablished();
  }

  boolean isOver() {
    return timers.nowNs() >= expiresNs;
  }

  /** Its own allowance, so that a flood from elsewhere cannot fail the page's ICE checks. */
  boolean allowsAnswer() {
    return answers.take(1, timers.nowNs());
  }

  void onRecord(DtlsRecord record) {
    if (!record.isOfSession()) {
      boolean isFinished = record.isEncrypted() && record.type() == DtlsRecord.HANDSHAKE;
      if (isFinished && lastFlight.length > 0 && allowsAnswer()) {
        sendBeside(lastFlight);
      }
      return;
    }
    ByteBuffer packet = cipher.open(record);
    if (packet.hasRemaining()) {
      lastFlight = lastFlight.length == 0 ? lastFlight : new byte[0];
      association.onPacket(packet);
    } else if (cipher.isClosed()) {
      onEnded();
    } else {
      drops.accept(Drop.BAD_DTLS);
    }
  }

  /** The datagram for a message; empty if it cannot be sent. */
  byte[] wrap(byte[] message) {
    return isConnected() ? cipher.seal(association.pack(message)) : new byte[0];
  }

  /** Tells the page, which would otherwise learn it only from the silence. */
  void close() {
    association.abort();
    sendBeside(cipher.close());
  }

  @Override
  public void sendControl(ByteBuffer packet) {
    sendBeside(cipher.seal(packet));
  }

  private void sendBeside(byte[] datagram) {
    if (datagram.length > 0) {
      host.sendBeside(plain, datagram);
    }
  }

  @Override
  public void onMessage(byte[] message) {
    if (!isOver()) {
      expiresNs = timers.nowNs() + IDLE_NS;
      host.onMessage(page, message);
    }
  }

  @Override
  public void onEnded() {
    expiresNs = Nanos.LONG_AGO;
  }

  @Override
  public void onDrop(Drop reason) {
    drops.accept(reason);
  }
}
