package org.coppice.media.hls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.media.ts.Streams.AAC;
import static org.coppice.media.ts.Streams.AUDIO;
import static org.coppice.media.ts.Streams.H264;
import static org.coppice.media.ts.Streams.VIDEO;
import static org.coppice.media.ts.Streams.packetsOf;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.coppice.media.ts.Streams;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SegmenterTest {
  private final Streams stream = new Streams().tables(H264, VIDEO, AAC, AUDIO);
  private final List<Segment> segments = new ArrayList<>();
  private final Segmenter segmenter = new Segmenter(segments::add);

  private List<Segment> cut() {
    segmenter.push(stream.bytes());
    segmenter.end();
    return segments;
  }

  private static List<Mark> media(byte[] bytes) {
    return packetsOf(bytes).stream()
        .filter(packet -> packet.pid() == VIDEO || packet.pid() == AUDIO)
        .map(packet -> new Mark(packet.pid(), packet.continuity(), packet.dts()))
        .toList();
  }

  private record Mark(int pid, int counter, long dts) {}

  @Test
  void eachSegmentPlaysByItselfAndNoPacketIsInTwo() {
    stream.show(0, 4000, 1000, true);

    assertThat(cut()).extracting(Segment::millis).containsExactly(1000, 1000, 1000, 1000);
    assertThat(segments.stream().flatMap(segment -> media(segment.bytes()).stream()))
        .containsExactlyElementsOf(media(stream.bytes()));
    Map<Integer, Integer> counters = new HashMap<>();
    for (Segment segment : segments) {
      assertThat(segment.afterBreak()).isFalse();
      assertThat(new TsScanner().scan(segment.bytes())).filteredOn("isKeyframe", true).hasSize(1);
      for (TsPacket packet : packetsOf(segment.bytes())) {
        Integer before = counters.put(packet.pid(), packet.continuity());
        assertThat(before).isIn(null, (packet.continuity() - 1) & 15);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 61_000, 70_000, 3_600_000})
  void aJumpBeginsAMarkedSegment(long toMillis) {
    stream.show(60_000, 62_400, 1000, true).show(toMillis, toMillis + 2000, 1000, true);

    assertThat(cut())
        .extracting(Segment::afterBreak)
        .containsExactly(false, false, false, true, false);
    assertThat(segments).extracting(Segment::millis).containsExactly(1000, 1000, 400, 1000, 1000);
    assertThat(media(segments.get(3).bytes()).get(0).dts()).isEqualTo(toMillis * 90);
  }

  @Test
  void aWrapIsNoJumpButNewTracksAndARestartAre() {
    stream.show(95_442_000, 95_445_000, 1000, true);
    stream.tables(H264, VIDEO).show(95_445_000, 95_446_000, 1000, false);
    segmenter.push(stream.bytes());
    segmenter.restart();
    segmenter.push(
        new Streams().tables(H264, VIDEO).show(95_446_000, 95_447_000, 1000, false).bytes());
    segmenter.end();

    assertThat(segments)
        .extracting(Segment::afterBreak)
        .containsExactly(false, false, false, true, true);
  }

  @Test
  void rareKeyframesFromTheStartSetALongTarget() {
    stream.show(0, 24_000, 8000, true);

    assertThat(cut()).extracting(Segment::millis).containsExactly(8000, 8000, 8000);
    assertThat(segments).extracting(Segment::targetSeconds).containsOnly(8);
  }

  @Test
  void whateverKeyframesAndTracksDoLaterTheTargetHolds() {
    Random random = new Random(1);
    stream.show(0, 2000, 1000, true);
    for (long from = 2000; from < 242_000; from += 12_000) {
      stream.show(
          from, from + 12_000, random.nextInt(4) == 0 ? 0 : 40 + 40 * random.nextInt(300), true);
    }

    assertThat(cut()).allMatch(each -> each.targetSeconds() == 2 && each.millis() < 2500);
    assertThat(segments).noneMatch(Segment::afterBreak);
    assertThat(segments.stream().mapToInt(Segment::millis).sum()).isBetween(235_000, 242_100);
  }

  @Test
  void aStreamWithoutKeyframesOrTimesIsStillCut() {
    for (int i = 0; i < 6; i++) {
      segmenter.push(new byte[188 * 10_000]);
    }

    assertThat(segments)
        .singleElement()
        .matches(each -> each.bytes().length <= Segmenter.MAX_BYTES);
  }
}
