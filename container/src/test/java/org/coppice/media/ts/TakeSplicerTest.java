package org.coppice.media.ts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.media.ts.Streams.H264;
import static org.coppice.media.ts.Streams.IDR;
import static org.coppice.media.ts.Streams.VIDEO;
import static org.coppice.media.ts.Streams.packetsOf;

import java.io.ByteArrayOutputStream;
import org.junit.jupiter.api.Test;

class TakeSplicerTest {
  private final TakeSplicer splicer = new TakeSplicer();

  private static byte[] take(long startMillis) {
    Streams stream = new Streams().tables(H264, VIDEO);
    for (long ms = startMillis; ms < startMillis + 120; ms += 40) {
      stream.pcr(VIDEO, ms).picture(ms + 100, IDR);
    }
    return stream.bytes();
  }

  private byte[] spliced(byte[]... takes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte[] take : takes) {
      byte[] packets = take.clone();
      splicer.nextTake();
      splicer.splice(packets);
      out.writeBytes(packets);
    }
    return out.toByteArray();
  }

  @Test
  void theFirstTakeIsUntouched() {
    assertThat(spliced(take(5000))).isEqualTo(take(5000));
  }

  @Test
  void aStreamWithoutTimestampsRepeatsUntouched() {
    byte[] tables = new Streams().tables(H264, VIDEO).bytes();
    assertThat(spliced(tables, tables)).startsWith(tables).endsWith(tables);
  }

  @Test
  void laterTakesReadAsIfTheEncoderHadNeverStopped() {
    Streams unbroken = new Streams();
    for (long ms = 5000; ms < 5360; ms += 40) {
      if ((ms - 5000) % 120 == 0) {
        unbroken.tables(H264, VIDEO);
      }
      unbroken.pcr(VIDEO, ms).picture(ms + 100, IDR);
    }
    assertThat(spliced(take(5000), take(0), new byte[0], take(80_000_000)))
        .isEqualTo(unbroken.bytes());
  }

  @Test
  void timestampsRunOnAcrossTheWrap() {
    long[] stamps =
        packetsOf(spliced(take(95_443_400), take(0), take(0))).stream()
            .mapToLong(TsPacket::pts)
            .filter(pts -> pts != TsPacket.NO_TIME)
            .toArray();
    assertThat(stamps[8]).isLessThan(stamps[0]);
    for (int i = 1; i < stamps.length; i++) {
      assertThat(TsPacket.ticksBetween(stamps[i - 1], stamps[i])).isEqualTo(3600);
    }
  }
}
