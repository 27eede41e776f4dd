package org.coppice.source.input;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.coppice.media.BlockInputStream;
import org.coppice.media.convert.Converter;
import org.coppice.media.convert.NotMediaException;
import org.coppice.node.dashboard.Copyable;
import org.coppice.node.text.Failures;
import org.coppice.node.udp.Addresses;
import org.coppice.overlay.identity.HostPort;
import org.coppice.source.feed.Pace;
import org.coppice.source.feed.Takes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** MPEG-TS in datagrams, bare or in RTP, to one host or to a multicast group. It never ends. */
final class UdpInput implements Input {
  private static final Logger LOG = LoggerFactory.getLogger(UdpInput.class);
  private static final int RECEIVE_BUFFER_BYTES = 8 << 20;

  /** A sender that cuts packets anywhere, as FFmpeg does, lines up again within this many. */
  private static final int MAX_UNALIGNED_DATAGRAMS = 50;

  /** When transcoding, a pause this long means that the tracks must be found anew. */
  private static final int TAKE_GAP_MS = 1000;

  private static final int HOLDING_POLL_MS = 10;

  private final DatagramChannel channel = DatagramChannel.open();
  private final DatagramPacket datagram = new DatagramPacket(new byte[65_536], 65_536);
  private final InetSocketAddress bound;
  private final boolean transcodes;
  private final Converter converter;
  private long skipped;

  UdpInput(HostPort address, boolean transcodes, Converter converter) throws IOException {
    this.transcodes = transcodes;
    this.converter = converter;
    InetSocketAddress local = Ports.resolve(address);
    channel.setOption(StandardSocketOptions.SO_RCVBUF, RECEIVE_BUFFER_BYTES);
    if (local.getAddress().isMulticastAddress()) {
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      int port = Ports.bind(channel, new InetSocketAddress(local.getPort()), "UDP").getPort();
      bound = new InetSocketAddress(local.getAddress(), port);
      joinGroup();
    } else {
      bound = Ports.bind(channel, local, "UDP");
    }
  }

  @Override
  public Pace pace() {
    return Pace.LIVE;
  }

  @Override
  public boolean listens() {
    return true;
  }

  @Override
  public List<Copyable> encoderSettings(boolean showSecrets) {
    return List.of(
        new Copyable("Send MPEG-TS to", "udp://" + Ports.target(bound) + "?pkt_size=1316"));
  }

  @Override
  public void run(Takes takes) throws IOException {
    while (true) {
      try {
        converter.convert(new Datagrams(), takes.next());
      } catch (NotMediaException unusable) {
        LOG.debug("The UDP input {}", unusable.getMessage());
      }
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private void joinGroup() throws IOException {
    try {
      channel.socket().joinGroup(bound, null);
    } catch (IOException failed) {
      channel.close();
      throw Failures.of("cannot join the multicast group " + Addresses.of(bound), failed);
    }
  }

  /** The payloads of one take, from the first datagram that begins with a packet. */
  private final class Datagrams extends BlockInputStream {
    private final Deque<byte[]> ready = new ArrayDeque<>();
    private final Unwrapper unwrapper = new Unwrapper(ready::add);
    private boolean hasBegun;

    @Override
    protected @Nullable ByteBuffer nextBlock() throws IOException {
      while (ready.isEmpty()) {
        boolean isHolding = unwrapper.isHolding();
        int takeGapMs = transcodes && hasBegun ? TAKE_GAP_MS : 0;
        channel.socket().setSoTimeout(isHolding ? HOLDING_POLL_MS : takeGapMs);
        try {
          datagram.setLength(datagram.getData().length);
          channel.socket().receive(datagram);
          unwrapper.onDatagram(
              Arrays.copyOf(datagram.getData(), datagram.getLength()), System.nanoTime());
          if (!hasBegun && ready.isEmpty() && ++skipped == MAX_UNALIGNED_DATAGRAMS) {
            LOG.warn("What arrives over UDP is not MPEG-TS; set the sender's format to mpegts");
          }
        } catch (SocketTimeoutException paused) {
          if (!isHolding) {
            return null;
          }
          unwrapper.onTime(System.nanoTime());
        }
      }
      hasBegun = true;
      return ByteBuffer.wrap(ready.remove());
    }
  }
}
