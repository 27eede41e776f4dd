package org.coppice.fuzz;

import static org.coppice.fuzz.Inputs.hex;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.coppice.media.rtmp.RtmpPublisher;

/** What an encoder sends after RTMP's handshake: chunks, AMF commands and media. */
final class RtmpTarget implements Target {
  private static final byte[] HANDSHAKE = Inputs.join(new byte[] {3}, new byte[2 * 1536]);
  private static final int FLV_HEADER_BYTES = 13;

  @Override
  public boolean accepts(byte[] input) {
    OutputStream nowhere = OutputStream.nullOutputStream();
    var in = new ByteArrayInputStream(Inputs.join(HANDSHAKE, input));
    try {
      return RtmpPublisher.accept(in, nowhere, "a/k", note -> {}).transferTo(nowhere)
          > FLV_HEADER_BYTES;
    } catch (IOException refusal) {
      return false;
    }
  }

  @Override
  public List<byte[]> seeds() {
    String one = "003ff0000000000000";
    return List.of(
        Inputs.join(
            chunk("01", "00001000"),
            chunk("05", "00000010"),
            // connect, with {app: "a"}; createStream; publish "k"
            chunk("14", "020007 636f6e6e656374" + one + "03 0003617070 02000161 000009"),
            chunk("14", "02000c 63726561746553747265616d" + one + "05"),
            chunk("14", "020007 7075626c697368" + one + "05 0200016b"),
            // @setDataFrame, with an array
            chunk("12", "02000d 40736574446174614672616d65 08 00000001 000161 0101 000009"),
            chunk("09", "17000000"),
            // An aggregate, Enhanced RTMP, and metadata in a message of AMF3.
            chunk("16", "08 000001 000005 00 000000 22 0000000c"),
            chunk("09", "9168766331"),
            chunk("0f", "00 02000a 6f6e4d65746144617461 0b 0000000000000000 0000"),
            // The three shorter chunk headers, the first with an extended timestamp.
            hex("43 ffffff 000001 08 01000000 af 83 000010 af c3 af")));
  }

  private static byte[] chunk(String type, String body) {
    return hex("03 000000 %06x %s 00000000 %s".formatted(hex(body).length, type, body));
  }
}
