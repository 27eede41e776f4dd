package org.coppice.node.output;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.concurrent.locks.LockSupport;
import org.coppice.media.ts.TsPacket;
import org.coppice.node.text.Failures;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.time.Nanos;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** MPEG-TS over UDP. The socket is not connected, so the receiver may come and go. */
final class UdpSink implements Sink {
  private static final Logger LOG = LoggerFactory.getLogger(UdpSink.class);
  private static final int MAX_DATAGRAM_BYTES = 7 * TsPacket.BYTES;

  /** About 100 Mbit/s. Unpaced, the seconds fetched on joining would overflow the receiver. */
  private static final long DATAGRAM_NS = 100 * Nanos.MICROSECOND;

  private static final long BURST_NS = 32 * DATAGRAM_NS;

  private final DatagramChannel socket;
  private final InetSocketAddress to;
  private final String name;
  private long paidUntilNs = System.nanoTime();
  private boolean hasWarned;

  private UdpSink(DatagramChannel socket, InetSocketAddress to, String name) {
    this.socket = socket;
    this.to = to;
    this.name = name;
  }

  static UdpSink open(HostPort address) throws IOException {
    InetSocketAddress to = new InetSocketAddress(address.host(), address.port());
    if (to.isUnresolved()) {
      throw new IOException("cannot find the host " + address.host() + " named in --output");
    }
    DatagramChannel socket = DatagramChannel.open();
    socket.setOption(StandardSocketOptions.SO_BROADCAST, true);
    return new UdpSink(socket, to, "udp://" + address);
  }

  @Override
  public boolean write(byte[] packets) throws IOException {
    for (int offset = 0; offset < packets.length; offset += MAX_DATAGRAM_BYTES) {
      pace();
      send(ByteBuffer.wrap(packets, offset, Math.min(MAX_DATAGRAM_BYTES, packets.length - offset)));
    }
    return true;
  }

  private void pace() {
    long nowNs = System.nanoTime();
    paidUntilNs = Math.max(paidUntilNs, nowNs) + DATAGRAM_NS;
    if (paidUntilNs - nowNs > BURST_NS) {
      LockSupport.parkNanos(BURST_NS / 2);
    }
  }

  private void send(ByteBuffer datagram) throws IOException {
    try {
      socket.send(datagram, to);
    } catch (UnsupportedAddressTypeException noIpv6) {
      throw new IOException("cannot send to " + name + ": this host has no IPv6", noIpv6);
    } catch (IOException failed) {
      // A cable that is out for a moment should not end the output.
      if (!hasWarned) {
        hasWarned = true;
        LOG.warn("Cannot send to {}: {}; still trying", name, Failures.reason(failed));
      }
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
