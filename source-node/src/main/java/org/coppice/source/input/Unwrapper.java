package org.coppice.source.input;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.coppice.media.ts.PacketReader;
import org.jspecify.annotations.Nullable;

/** Takes MPEG-TS out of datagrams, bare or in RTP, from the first that begins with a packet. */
final class Unwrapper {
  private enum Form {
    UNKNOWN,
    BARE,
    RTP
  }

  private final Consumer<byte[]> sink;
  private final Resequencer resequencer;
  private Form form = Form.UNKNOWN;

  /** In RTP, the stream's last packet. Otherwise the last datagram, if it could pass for one. */
  private @Nullable RtpPacket last;

  Unwrapper(Consumer<byte[]> sink) {
    this.sink = sink;
    resequencer = new Resequencer(sink);
  }

  /** Takes over the array. */
  void onDatagram(byte[] bytes, long nowNs) {
    RtpPacket packet = RtpPacket.parse(bytes);
    // Bare packets that are cut anywhere look like RTP now and then, but not twice running.
    if (packet != null
        && (packet.isOfSameStream(last)
            || (form != Form.BARE && PacketReader.beginsWithPackets(packet.payload())))) {
      form = Form.RTP;
      last = packet;
      resequencer.onPacket(packet, nowNs);
    } else if (form == Form.BARE || PacketReader.beginsWithPackets(ByteBuffer.wrap(bytes))) {
      form = Form.BARE;
      last = packet != null && PacketReader.beginsWithPackets(packet.payload()) ? packet : null;
      resequencer.flush();
      sink.accept(bytes);
    } else {
      // Such as RTCP, or parity on the same port.
      onTime(nowNs);
    }
  }

  void onTime(long nowNs) {
    resequencer.onTime(nowNs);
  }

  /** Whether {@link #onTime} has something to give, before long. */
  boolean isHolding() {
    return resequencer.isHolding();
  }
}
