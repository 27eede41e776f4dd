package org.coppice.launcher;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.function.Supplier;
import org.coppice.node.Threads;
import org.coppice.node.webrtc.WebRtcPort;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;

/** A node's WebRTC side on a socket, with no overlay: every message goes back to its page. */
final class EchoNode implements WebRtcPort.Host, AutoCloseable {
  private final WebRtcPort pages = new WebRtcPort(this, new SecureRandom(), System.nanoTime());
  private final DatagramSocket socket;

  EchoNode(InetSocketAddress address) throws IOException {
    socket = new DatagramSocket(address);
    Threads.start("echo", this::serve);
  }

  int port() {
    return socket.getLocalPort();
  }

  synchronized WebRtcPort.Counts counts() {
    return pages.counts();
  }

  synchronized void dismissPages() {
    pages.close();
  }

  private void serve() {
    DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
    while (!socket.isClosed()) {
      try {
        socket.setSoTimeout(poll());
        socket.receive(packet);
        onPacket(packet);
      } catch (IOException timeoutOrClosed) {
        // Either way, the loop knows what to do.
      }
    }
  }

  /** Returns the milliseconds to wait. */
  private synchronized int poll() {
    long nowNs = System.nanoTime();
    return 1 + (int) (Math.min(Nanos.SECOND, pages.poll(nowNs) - nowNs) / Nanos.MILLISECOND);
  }

  private synchronized void onPacket(DatagramPacket packet) {
    pages.onDatagram(
        Address.of(packet.getAddress().getAddress(), packet.getPort()),
        Arrays.copyOf(packet.getData(), packet.getLength()),
        System.nanoTime());
  }

  @Override
  public void sendBeside(Address to, byte[] datagram) {
    try {
      InetAddress host = InetAddress.getByAddress(to.ip());
      socket.send(new DatagramPacket(datagram, datagram.length, host, to.port()));
    } catch (IOException closed) {
      // To the page it is loss.
    }
  }

  @Override
  public void onMessage(Address page, byte[] message) {
    byte[] datagram = pages.wrap(page, message);
    if (datagram != null) {
      sendBeside(page, datagram);
    }
  }

  @Override
  public void onClosed(Address page) {}

  @Override
  public void workAside(Supplier<Runnable> work) {
    work.get().run();
  }

  @Override
  public void close() {
    socket.close();
  }
}
