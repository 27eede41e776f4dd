package org.coppice.source.input;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.coppice.fuzz.Inputs;
import org.coppice.fuzz.Target;
import org.coppice.overlay.time.Nanos;

/** Datagrams at a UDP input: each is a byte of milliseconds since the last, a length and bytes. */
public final class RtpTarget implements Target {
  @Override
  public boolean accepts(byte[] input) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Unwrapper unwrapper = new Unwrapper(out::writeBytes);
    ByteBuffer in = ByteBuffer.wrap(input);
    long nowNs = 0;
    while (in.remaining() > 2) {
      nowNs += Nanos.millis(in.get() & 0xFF);
      byte[] datagram = new byte[Math.min(in.get() & 0xFF, in.remaining())];
      in.get(datagram);
      unwrapper.onDatagram(datagram, nowNs);
    }
    unwrapper.onTime(nowNs + Resequencer.PATIENCE_NS);
    if (unwrapper.isHolding() || out.size() > input.length) {
      throw new AssertionError("it holds a packet for ever, or repeats one");
    }
    return out.size() > 0;
  }

  @Override
  public List<byte[]> seeds() {
    String packet = "471fff10" + "00".repeat(184);
    return List.of(
        Inputs.hex("00 bc" + packet),
        Inputs.hex(
            ("00 c8 8021 0001 00000000 00000007" + packet)
                + ("05 d6 b121 0003 00000000 00000007 00000009 bede0001 10010000" + packet + "0002")
                + ("05 c8 8021 0002 00000000 00000007" + packet)));
  }
}
