package org.coppice.node.udp;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.List;
import org.coppice.overlay.wire.Address;

/** The overlay's UDP port. But for opening and its addresses, use it on its thread alone. */
public final class UdpPort {
  /** Takes what arrives, on the port's thread. */
  public interface Receiver {
    void onDatagram(Address from, byte[] datagram);

    /** No more datagrams are ready just now. */
    void onBatchEnd();
  }

  /**
   * Counts of datagrams since the start.
   *
   * @param writes the buffers handed to the system, each of one datagram or a run of them
   * @param unsent those that the system refused or had no room for
   */
  public record Counts(long received, long sent, long writes, long unsent) {}

  private final UdpCounters counters = new UdpCounters();
  private final UdpSocket socket;
  private final ReplySockets replies;
  private final InetSocketAddress bound;
  private volatile List<Address> own;

  /** Binds the port. Nothing is read until {@link #startReading}. */
  public UdpPort(Transport transport, EventLoop loop, Binding binding, Receiver receiver)
      throws IOException {
    Channel channel =
        binding.bind("UDP", "--listen", at -> UdpSocket.bootstrap(transport, loop).bind(at));
    bound = (InetSocketAddress) channel.localAddress();
    socket = new UdpSocket(channel, transport, counters, receiver);
    replies = new ReplySockets(transport, channel, counters, receiver);
    own = OwnAddresses.of(bound);
  }

  public void startReading() {
    socket.startReading();
    setAddresses(own);
  }

  /** Queues a datagram until {@link #flush}. */
  public void send(Address to, byte[] datagram) {
    UdpSocket chosen = replies.socketFor(to);
    (chosen == null ? socket : chosen).outbox().add(to, datagram);
  }

  /** Sends one datagram at once, from a socket that is opened for it. */
  public void sendFromOtherPort(Address to, byte[] datagram) {
    try (DatagramChannel other = DatagramChannel.open()) {
      other.bind(new InetSocketAddress(bound.getAddress(), 0)).configureBlocking(false);
      other.send(ByteBuffer.wrap(datagram), Addresses.toSocket(to));
      counters.sent++;
      counters.writes++;
    } catch (IOException refused) {
      counters.unsent++;
    }
  }

  public void flush() {
    socket.outbox().flush();
    replies.flush();
  }

  public InetSocketAddress bound() {
    return bound;
  }

  /** Where this port can be reached, the likeliest to serve other hosts first. Never empty. */
  public List<Address> addresses() {
    return own;
  }

  /** Looks at the host's interfaces again. This may block, so call it on another thread. */
  public List<Address> findAddresses() {
    return OwnAddresses.of(bound);
  }

  public void setAddresses(List<Address> found) {
    own = found;
    replies.follow(found);
  }

  /** Whether the socket is of a family that can send there. */
  public boolean canSendTo(Address address) {
    boolean isIpv4 = bound.getAddress() instanceof Inet4Address;
    return isIpv4 == address.isIpv4() || (!isIpv4 && bound.getAddress().isAnyLocalAddress());
  }

  public boolean isOwn(Address address) {
    return own.contains(address)
        || (bound.getAddress().isAnyLocalAddress()
            && address.port() == bound.getPort()
            && address.scope() == Address.Scope.LOOPBACK);
  }

  public Counts counts() {
    return new Counts(counters.received, counters.sent, counters.writes, counters.unsent);
  }

  public void close() {
    replies.follow(List.of());
    socket.close();
  }
}
