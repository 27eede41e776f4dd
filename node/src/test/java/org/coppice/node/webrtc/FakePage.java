package org.coppice.node.webrtc;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;

/** A page's end of a connection: the JDK's DTLS client, with our own association inside. */
final class FakePage implements Association.Listener {
  final Address address;
  final List<byte[]> outbox = new ArrayList<>();
  final List<byte[]> messages = new ArrayList<>();
  final DtlsCipher cipher;
  boolean hasEnded;

  private final SSLEngine engine;
  private final Association association = new Association(new Timers(0), 7, 0, this);
  private boolean isShaking = true;

  /** Its hello is in the outbox. */
  FakePage(Address address) throws GeneralSecurityException, IOException {
    this.address = address;
    engine = DtlsWarmup.newClient();
    cipher = new DtlsCipher(engine, new DtlsCipher.Buffers());
    sendControl(ByteBuffer.allocate(0));
  }

  void onDatagram(byte[] datagram) throws SSLException {
    ByteBuffer flight = ByteBuffer.allocate(20_000);
    for (DtlsRecord record : DtlsRecord.split(datagram)) {
      if (isShaking && !record.isOfSession()) {
        isShaking = !DtlsHandshake.feed(engine, record.bytes(), flight);
      } else if (!isShaking && record.type() == DtlsRecord.DATA) {
        association.onPacket(cipher.open(record));
      }
    }
    if (flight.position() > 0) {
      outbox.add(Arrays.copyOf(flight.array(), flight.position()));
    }
  }

  void send(byte[] message) {
    sendControl(association.pack(message));
  }

  @Override
  public void sendControl(ByteBuffer packet) {
    outbox.add(cipher.seal(packet));
  }

  @Override
  public void onMessage(byte[] message) {
    messages.add(message);
  }

  @Override
  public void onEnded() {
    hasEnded = true;
  }

  @Override
  public void onDrop(Drop reason) {}
}
