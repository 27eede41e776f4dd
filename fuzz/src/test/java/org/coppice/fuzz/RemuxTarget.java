package org.coppice.fuzz;

import static org.coppice.fuzz.TsTarget.stream;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.coppice.media.hls.Segment;
import org.coppice.media.hls.Segmenter;
import org.coppice.media.mp4.Remuxer;
import org.coppice.media.ts.TsPacket;

/** MPEG-TS, as a viewer makes fragmented MP4 and HLS of it. */
final class RemuxTarget implements Target {
  private static final String AVC_SETS = "000000016742c00dda0507e4 0000000168ce3880";

  private static final class Checker implements Remuxer.Listener {
    boolean hasInit;

    @Override
    public void onInit(String mimeType, byte[] segment) {
      hasInit = true;
      checkBoxes(segment);
    }

    @Override
    public void onMedia(byte[] segment, boolean isStart) {
      if (!hasInit) {
        throw new AssertionError("media before an initialisation segment");
      }
      checkBoxes(segment);
    }

    @Override
    public void onUnsupported(String codec) {}
  }

  @Override
  public boolean accepts(byte[] input) {
    byte[] packets = Arrays.copyOf(input, input.length / TsPacket.BYTES * TsPacket.BYTES);
    TsTarget.signTables(packets);
    Checker checker = new Checker();
    Remuxer remuxer = new Remuxer(checker);
    Segmenter segmenter = new Segmenter(RemuxTarget::checkDuration);
    for (int take = 0; take < 2; take++) {
      remuxer.push(packets);
      segmenter.push(packets);
      remuxer.end();
    }
    segmenter.end();
    return checker.hasInit;
  }

  private static void checkBoxes(byte[] segment) {
    ByteBuffer boxes = ByteBuffer.wrap(segment);
    int first = boxes.getInt(0);
    if (first + boxes.getInt(first) != segment.length) {
      throw new AssertionError("a segment is not two whole boxes");
    }
  }

  private static void checkDuration(Segment segment) {
    if (segment.millis() < 1 || Math.round(segment.millis() / 1000.0) > segment.targetSeconds()) {
      throw new AssertionError(segment.millis() + " ms for a target of " + segment.targetSeconds());
    }
  }

  @Override
  public List<byte[]> seeds() {
    String hevcSets =
        "0000014001 0c01 000001420101016000000300900000030000030078a00a080f165959a4932bc05a02"
            + " 0000014401c172b46240";
    return List.of(
        stream("1b", AVC_SETS + "000001658884"),
        stream("1b", AVC_SETS + "0000014188d2 000001419b65155ea8"),
        stream("24", hevcSets + "0000012601af"),
        stream("0f", "fff14c80015ffc212223".repeat(2)),
        stream("03", ("fff314c0" + "00".repeat(20)).repeat(2)),
        stream("81", "0b770000004040" + "00".repeat(121) + "0b770000004040"),
        Inputs.join(
            TsTarget.packet("47400010 00 00b00d 0001c10000 0001f000"),
            TsTarget.packet(
                "47500010 00 02b01d 0001c10000 e100f000 1be100f000 06e101f00605044f707573"),
            TsTarget.packet("47410010 000001e0 0000 808005 2100010001" + AVC_SETS + "000001658884"),
            TsTarget.packet("47410110 000001bd 000e 808005 2100010001 7fe003fcfffe")));
  }
}
