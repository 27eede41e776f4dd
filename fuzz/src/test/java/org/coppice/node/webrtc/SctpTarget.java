package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.fuzz.Inputs;
import org.coppice.fuzz.Target;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Wire;

/** The input as a page's SCTP packets, with their ports and checksums mended. */
public final class SctpTarget implements Target {
  private static final String TAG = "11111111";

  @Override
  public boolean accepts(byte[] input) {
    Timers timers = new Timers(0);
    Checker checker = new Checker();
    Association node = new Association(timers, Integer.parseInt(TAG, 16), -1, checker);
    node.start();
    for (byte[] piece : Pieces.of(input)) {
      if (piece.length >= 4) {
        ByteBuffer packet = ByteBuffer.allocate(8 + piece.length).putInt(0x1388_1388);
        packet.put(piece, 0, 4).putInt(0).put(piece, 4, piece.length - 4).flip();
        node.onPacket(packet.putInt(8, SctpPacket.checksum(packet)));
      }
      if (node.isEstablished()) {
        checker.sendControl(node.pack(new byte[1]));
      }
      timers.setNow(timers.nowNs() + Nanos.millis(15));
      timers.runDue();
    }
    node.abort();
    return checker.hasMessage;
  }

  private static final class Checker implements Association.Listener {
    boolean hasMessage;

    @Override
    public void sendControl(ByteBuffer packet) {
      if (packet.limit() > Wire.MAX_DATAGRAM_BYTES || SctpPacket.chunksOf(packet).isEmpty()) {
        throw new AssertionError("sent a packet that is too long or malformed");
      }
    }

    @Override
    public void onMessage(byte[] message) {
      if (message.length == 0 || message.length > Wire.MAX_DATAGRAM_BYTES) {
        throw new AssertionError("a message of " + message.length + " bytes");
      }
      hasMessage = true;
    }

    @Override
    public void onEnded() {}

    @Override
    public void onDrop(Drop reason) {}
  }

  @Override
  public List<byte[]> seeds() {
    String init = "22222222 00020000 00100010 00000000";
    return List.of(
        packets(
            "00000000 01000014" + init,
            TAG + "0a00000c 22222222 00000000",
            TAG + "00060014 00000000 00000000 00000035 01020304",
            TAG + "00050014 00000001 00000000 00000035 05060708",
            TAG + "03000014 fffffffe 00020000 00010000 00020002 c0000008 00000005",
            TAG + "07000008 00000000"),
        packets(
            TAG + "0200001c" + init + "00070008 abcdef01",
            TAG + "0b000004 04000008 00010004",
            TAG + "000f0014 00000000 00000000 00000035 01020304",
            TAG + "06000004"));
  }

  private static byte[] packets(String... packets) {
    return Pieces.join(Stream.of(packets).map(Inputs::hex).toList());
  }
}
