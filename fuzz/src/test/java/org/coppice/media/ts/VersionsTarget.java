package org.coppice.media.ts;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.coppice.fuzz.Inputs;
import org.coppice.fuzz.Target;

/**
 * MPEG-TS in which every packet is a take of its own. Only a table's version and CRC may change.
 */
public final class VersionsTarget implements Target {
  private static final int VERSION_AND_CRC_BYTES = 5;

  @Override
  public boolean accepts(byte[] input) {
    TableVersions versions = new TableVersions();
    boolean hasMended = false;
    for (int at = 0; at + TsPacket.BYTES <= input.length; at += TsPacket.BYTES) {
      byte[] sent = Arrays.copyOfRange(input, at, at + TsPacket.BYTES);
      byte[] mended = sent.clone();
      versions.nextTake();
      versions.mend(mended);
      long changed = IntStream.range(0, sent.length).filter(i -> sent[i] != mended[i]).count();
      if (changed > (at == 0 ? 0 : VERSION_AND_CRC_BYTES)) {
        throw new AssertionError(changed + " bytes were changed");
      }
      hasMended |= changed > 0;
    }
    return hasMended;
  }

  @Override
  public List<byte[]> seeds() {
    // Two PATs of one version, with the PMT on different PIDs.
    String pat = "47400010 00 00b00d 0001 c1 0000 0001 %s" + "ff".repeat(167);
    return List.of(Inputs.hex(pat.formatted("f000 2ab104b2") + pat.formatted("e100 e8f95e7d")));
  }
}
