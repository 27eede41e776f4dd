package org.coppice.node.webrtc;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;

/** Writes to a new port and never reads, so it proves nothing and must get no more than it sent. */
final class Stranger implements WebRtcPort.Host {
  private static final Address ADDRESS = new Address(0x20010DB8L << 32, 1, 5001);

  private final WebRtcPort port = new WebRtcPort(this, new Random(1), 0);
  private long sentBytes;
  private long answeredBytes;

  /** Returns whether any of them was answered. */
  boolean send(List<byte[]> datagrams) {
    long nowNs = 0;
    for (byte[] datagram : datagrams) {
      if (WebRtcPort.takes(datagram)) {
        sentBytes += datagram.length;
        port.onDatagram(ADDRESS, datagram, nowNs);
      }
      nowNs += Nanos.millis(300);
      port.poll(nowNs);
    }
    return answeredBytes > 0;
  }

  @Override
  public void sendBeside(Address to, byte[] datagram) {
    answeredBytes += datagram.length;
    if (answeredBytes > sentBytes) {
      throw new AssertionError(answeredBytes + " bytes in answer to " + sentBytes);
    }
  }

  @Override
  public void onMessage(Address page, byte[] message) {
    throw new AssertionError("a message without a handshake");
  }

  @Override
  public void onClosed(Address page) {
    throw new AssertionError("a session without a handshake");
  }

  @Override
  public void workAside(Supplier<Runnable> work) {
    work.get().run();
  }
}
