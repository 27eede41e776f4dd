package org.coppice.media.ts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.media.ts.Streams.AAC;
import static org.coppice.media.ts.Streams.AUDIO;
import static org.coppice.media.ts.Streams.H264;
import static org.coppice.media.ts.Streams.IDR;
import static org.coppice.media.ts.Streams.P_SLICE;
import static org.coppice.media.ts.Streams.SETS;
import static org.coppice.media.ts.Streams.VIDEO;
import static org.coppice.media.ts.Streams.packetsOf;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.coppice.media.ts.TsScanner.Span;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TsScannerTest {
  private final TsScanner scanner = new TsScanner();

  private List<Span> starts(Streams stream) {
    return scanner.scan(stream.bytes()).stream().filter(span -> span.preamble() != null).toList();
  }

  private long playingMillis(Streams stream) {
    List<Span> spans = scanner.scan(stream.bytes());
    return spans.get(spans.size() - 1).positionNs() / 1_000_000;
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "H.264 IDR, 0x1B, 0000016588aa, true",
    "H.264 P slice after parameter sets, 0x1B, 000001674200000001419aaa, false",
    "H.264 I slice after parameter sets, 0x1B, 0000016742000000014188aa, true",
    "H.264 I slice alone, 0x1B, 0000014188aa, false",
    "H.264 recovery point after another SEI, 0x1B, 000001060101aa0601c480000001419aaa, true",
    "HEVC IDR, 0x24, 0000014601500000012601af, true",
    "HEVC CRA, 0x24, 0000012a01af, true",
    "HEVC trailing picture, 0x24, 0000010201af, false",
    "MPEG-2 sequence header, 0x02, 000001b31400, true",
    "MPEG-2 picture, 0x02, 000001000097, false",
    "MPEG-4 I-VOP, 0x10, 000001b001000001b610, true",
    "MPEG-4 P-VOP, 0x10, 000001b650, false"
  })
  void findsKeyframesWithoutTheRandomAccessFlag(String name, int type, String hex, boolean isKey) {
    assertThat(starts(new Streams().tables(type, VIDEO).picture(0, hex))).hasSize(isKey ? 1 : 0);
  }

  @Test
  void aStartBringsTheTablesAndLiesAtTheKeyframesFirstPacket() {
    byte[] tables = new Streams().tables(H264, VIDEO).bytes();
    List<Span> starts =
        starts(new Streams().tables(H264, VIDEO).picture(0, P_SLICE).picture(40, SETS + IDR));
    assertThat(starts).extracting(Span::offset).containsExactly(3 * TsPacket.BYTES);
    assertThat(starts.get(0).preamble()).isEqualTo(tables);
  }

  @Test
  void parameterSetsSentOnlyOnceAreRepeatedInLaterPreambles() {
    Streams stream = new Streams().tables(H264, VIDEO).picture(0, SETS + IDR).picture(1000, IDR);
    Span start = starts(stream).get(1);
    TsPacket sets = packetsOf(start.preamble()).get(2);
    TsPacket keyframe = new TsPacket(stream.bytes(), start.offset());
    assertThat(HexFormat.of().formatHex(start.preamble())).contains(SETS);
    assertThat(sets.pts()).isEqualTo(keyframe.pts());
    assertThat((sets.continuity() + 1) % 16).isEqualTo(keyframe.continuity());
  }

  @Test
  void aKeyframeRecognisedLateLosesNoneOfItsPackets() {
    String longSei = "0000010605ff" + "aa".repeat(500);
    byte[] stream = new Streams().tables(H264, VIDEO).picture(0, SETS + longSei + IDR).bytes();
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (int offset = 0; offset < stream.length; offset += TsPacket.BYTES) {
      byte[] packet = Arrays.copyOfRange(stream, offset, offset + TsPacket.BYTES);
      byte[] preamble = scanner.scan(packet).get(0).preamble();
      if (preamble != null || joined.size() > 0) {
        joined.writeBytes(preamble == null ? new byte[0] : preamble);
        joined.writeBytes(packet);
      }
    }
    assertThat(joined.toByteArray()).isEqualTo(stream);
  }

  @Test
  void soundLeadsWhileTheListedPictureIsAbsentAndGivesWayWhenItComes() {
    Streams stream = new Streams().tables(AAC, AUDIO, H264, VIDEO).sound(0).sound(100).sound(300);
    stream.picture(320, P_SLICE).sound(600).picture(640, SETS + IDR).sound(900);
    assertThat(starts(stream)).extracting(Span::isKeyframe).containsExactly(false, false, true);
  }

  @Test
  void ofSeveralProgramsTheFirstLeadsAndAllTablesGoInThePreamble() {
    Streams stream = new Streams().pat(2).pmt(1, H264, VIDEO).pmt(2, H264, 0x200);
    stream.picture(0, SETS + IDR).pes(0x200, 0xE0, 90_000, SETS + IDR);
    List<Span> starts = starts(stream);
    assertThat(starts).hasSize(1);
    assertThat(packetsOf(starts.get(0).preamble()))
        .extracting(TsPacket::pid)
        .containsExactly(0, 0x1001, 0x1002);
  }

  @Test
  void aTableLongerThanAPacketIsReadAndADamagedOneIsNot() {
    int[] tracks = IntStream.range(0, 100).map(i -> i % 2 == 0 ? AAC : 0x200 + i).toArray();
    byte[] stream = new Streams().tables(tracks).bytes();
    scanner.scan(stream);
    assertThat(scanner.tracks()).hasSize(50);

    stream[TsPacket.BYTES + 30] ^= 1;
    TsScanner other = new TsScanner();
    other.scan(stream);
    assertThat(other.tracks()).isEmpty();
  }

  @Test
  void theChecksumIsThatOfMpeg2() {
    byte[] text = "123456789".getBytes(StandardCharsets.US_ASCII);
    assertThat(SectionReader.crc(text, text.length)).isEqualTo(0x0376E6E7);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "starts late, 5000000 5000040 5000080 5000120, 120",
    "jumps ahead, 0 40 900000 900040, 120",
    "jumps back, 900000 900040 0 40, 120",
    "wraps, 95443660 95443700 95443740 95443780, 120",
    "is reordered, 0 120 40 80 240, 240",
    "is a slide show, 0 5000 10000 15000, 10000"
  })
  void playingTimeRunsOnWhenTheClock(String name, String stamps, long expected) {
    Streams stream = new Streams().tables(H264, VIDEO);
    Arrays.stream(stamps.split(" ")).forEach(ms -> stream.picture(Long.parseLong(ms), P_SLICE));
    assertThat(playingMillis(stream)).isEqualTo(expected);
  }

  @Test
  void aStreamWithoutTablesIsTimedByItsFirstPcr() {
    assertThat(playingMillis(new Streams().pcr(7, 500).pcr(8, 9000).pcr(7, 600))).isEqualTo(100);
  }

  @Test
  void spansCoverAnyInputExactly() {
    for (int seed = 0; seed < 2000; seed++) {
      Random random = new Random(seed);
      Streams stream = new Streams().tables(seed % 2 == 0 ? H264 : 0x24, VIDEO, AAC, AUDIO);
      byte[] bytes = stream.picture(0, SETS + IDR).sound(0).pcr(VIDEO, 9).picture(999, IDR).bytes();
      for (int i = 0; i < 12; i++) {
        int packet = 1 + random.nextInt(bytes.length / TsPacket.BYTES - 1);
        bytes[packet * TsPacket.BYTES + random.nextInt(24)] = (byte) random.nextInt();
      }
      int covered = 0;
      for (Span span : new TsScanner().scan(bytes)) {
        assertThat(span.offset()).as("seed %d", seed).isEqualTo(covered);
        covered += span.length();
      }
      assertThat(covered).isEqualTo(bytes.length);
    }
  }
}
