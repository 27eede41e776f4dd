package org.coppice.source.feed;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalTime;
import java.util.stream.Stream;
import org.coppice.media.convert.Converter;
import org.coppice.media.convert.TestPattern;
import org.coppice.media.ts.Track;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;
import org.junit.jupiter.api.Test;

class TableVersionsTest {
  private static final int PMT_PID = 0x1000;

  private final Cutter cutter = new Cutter();

  @Test
  void anEncoderThatComesBackWithOtherTracksGetsANewVersionAndOnlyThen() throws IOException {
    ByteArrayOutputStream both = new ByteArrayOutputStream();
    try (TestPattern pattern = new TestPattern(200_000, both::writeBytes)) {
      pattern.writeFrame(LocalTime.NOON);
    }
    byte[] raw =
        ("YUV4MPEG2 W16 H16 F25:1 Cmono\nFRAME\n" + "x".repeat(256))
            .getBytes(StandardCharsets.UTF_8);
    ByteArrayOutputStream picture = new ByteArrayOutputStream();
    new Converter(0, note -> {}).convert(new ByteArrayInputStream(raw), picture::writeBytes);

    assertThat(
            Stream.of(both, both, picture, picture, both).map(take -> tableOf(take.toByteArray())))
        .containsExactly("0: [256, 257]", "0: [256, 257]", "1: [256]", "1: [256]", "2: [256, 257]");
  }

  /** The version, and the PIDs that a reader finds, which it does only if the checksum holds. */
  private String tableOf(byte[] take) {
    cutter.nextTake();
    cutter.cut(take);
    TsScanner reader = new TsScanner();
    reader.scan(take);
    int at = 0;
    while (new TsPacket(take, at).pid() != PMT_PID) {
      at += TsPacket.BYTES;
    }
    return (take[at + 10] >> 1 & 31) + ": " + reader.tracks().stream().map(Track::pid).toList();
  }
}
