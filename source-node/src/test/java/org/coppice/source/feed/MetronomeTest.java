package org.coppice.source.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.coppice.media.ts.TsPacket;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetronomeTest {
  private static final Piece FRAME =
      new Piece(new byte[0], 0, 5000, null, false, TsPacket.NO_TIME, true, Nanos.millis(40));
  private static final Piece UNTIMED =
      new Piece(new byte[0], 0, 5000, null, false, TsPacket.NO_TIME, false, 0);

  /** Plays pieces on virtual time, and returns when each left, in milliseconds. */
  private static long[] play(Pace pace, Piece piece, int count, IntToLongFunction arrivalMs) {
    Metronome metronome = new Metronome(pace, 8_000_000);
    long[] leftMs = new long[count];
    int arrived = 0;
    int left = 0;
    // Any origin must do, a negative one too.
    long originNs = -Nanos.seconds(5);
    for (long ms = 0; left < count; ms++) {
      long nowNs = originNs + Nanos.millis(ms);
      for (; arrived < count && arrivalMs.applyAsLong(arrived) <= ms; arrived++) {
        metronome.onArrival(piece, nowNs);
        if (arrived == count - 1) {
          metronome.onWriterHalt();
        }
      }
      while (left < arrived && metronome.waitNs(piece, nowNs) <= 0) {
        metronome.onSent(piece, nowNs);
        leftMs[left++] = ms;
      }
    }
    return leftMs;
  }

  @ParameterizedTest
  @CsvSource({"RECORDED, 26", "RECORDED, 2501", "UNKNOWN, 26", "UNKNOWN, 2501"})
  void aFileOrOneDownAPipeTakesItsPlayingTime(Pace pace, int frames) {
    long[] left = play(pace, FRAME, frames, i -> 0);
    assertThat(left[1]).isEqualTo(40);
    assertThat(left[frames - 1]).isCloseTo((frames - 1) * 40L, withinPercentage(0.1));
  }

  @Test
  void aLiveWriterIsNeverDelayedThoughItWritesInBursts() {
    IntToLongFunction arrival = i -> i / 8 * 320L;
    assertThat(play(Pace.UNKNOWN, FRAME, 1000, arrival))
        .containsExactly(IntStream.range(0, 1000).mapToLong(arrival).toArray());
  }

  @Test
  void aLiveWritersOpeningBurstLeavesNoLastingDelay() {
    long[] left = play(Pace.UNKNOWN, FRAME, 500, i -> Math.max(0, i * 40L - 2000));
    assertThat(left[50]).isGreaterThan(500);
    assertThat(left[200]).isEqualTo(200 * 40 - 2000);
  }

  @Test
  void aWriterSomewhatFasterThanRealTimeIsReinedIn() {
    long[] left = play(Pace.UNKNOWN, FRAME, 2000, i -> i * 30L);
    assertThat(left[1999] - left[999]).isCloseTo(40_000, withinPercentage(0.1));
  }

  @Test
  void aWriterWhoseClockIsFastBuildsNoBacklogInHours() {
    IntToLongFunction arrival = i -> Math.round(i * 40 * (1 - 150e-6));
    int frames = 25 * 3600 * 6;
    assertThat(play(Pace.UNKNOWN, FRAME, frames, arrival)[frames - 1])
        .isEqualTo(arrival.applyAsLong(frames - 1));
  }

  @ParameterizedTest
  @CsvSource({"0, 1000", "0, 4000", "1000, 4000", "0, 19000", "5000, 4000"})
  void theDelayThatAStallAddsDrainsAtTwiceTheSpeed(long openingBurstMs, long stallMs) {
    IntToLongFunction onTime = i -> Math.max(0, i * 40L - openingBurstMs);
    long[] calm = play(Pace.UNKNOWN, FRAME, 2000, onTime);
    long endMs = 10_000 + stallMs;
    long[] left =
        play(
            Pace.UNKNOWN,
            FRAME,
            2000,
            i ->
                onTime.applyAsLong(i) < 10_000
                    ? onTime.applyAsLong(i)
                    : Math.max(endMs, onTime.applyAsLong(i)));
    assertThat(left[1900]).isCloseTo(calm[1900], within(40L));
    assertThat(IntStream.range(50, 2000).mapToLong(i -> left[i] - left[i - 50]).min().orElseThrow())
        .isGreaterThanOrEqualTo(50 * 20 - 300);
  }

  @Test
  void segmentsThatWereHeldUpAreMadeUpForAndThenSpreadOutAgain() {
    // Segments of 2 s, three at the start. Nothing comes from 10 s to 20 s.
    IntToLongFunction listed = i -> Math.max(0, (i / 50 - 2) * 2000L);
    long[] left =
        play(
            Pace.SEGMENTED,
            FRAME,
            2000,
            i -> Math.max(listed.applyAsLong(i), i < 350 ? 0 : 20_000));
    assertThat(left[1900]).isCloseTo(1900 * 40, within(100L));
    assertThat(left[1949] - left[1900]).isCloseTo(49 * 40, within(5L));
  }

  @Test
  void segmentsThatComeLaterForGoodAreSpreadOutAllTheSame() {
    long[] left = play(Pace.SEGMENTED, FRAME, 2000, i -> i / 50 * 2000L + (i < 350 ? 0 : 20_000));
    assertThat(left[1949] - left[1900]).isGreaterThan(49 * 40 - 300);
  }

  @Test
  void aStallIsNotMadeUpForWithAFlood() {
    long[] left = play(Pace.RECORDED, FRAME, 200, i -> i < 10 ? 0 : 60_000);
    assertThat(left[199] - left[10]).isGreaterThan(189 * 40 - 300);
  }

  @Test
  void withoutTimestampsALiveWriterPassesAndAFloodGetsAQuarterOfTheUpload() {
    assertThat(play(Pace.UNKNOWN, UNTIMED, 1000, i -> i * 8L)[999]).isEqualTo(999 * 8);
    assertThat(play(Pace.UNKNOWN, UNTIMED, 1000, i -> 0)[999]).isEqualTo(999 * 20);
  }

  @ParameterizedTest
  @CsvSource({"40, 60000, false", "50, 0, true"})
  void aSlowTranscodeIsNoticedButOneStallIsNot(int msPerFrame, int stallMs, boolean isStarved) {
    Metronome metronome = new Metronome(Pace.RECORDED, 8_000_000);
    for (int i = 0; i < 500; i++) {
      metronome.onSent(FRAME, Nanos.millis(i * msPerFrame + (i < 490 ? 0 : stallMs)));
    }
    assertThat(metronome.isStarved()).isEqualTo(isStarved);
  }

  @Test
  void aLiveInputIsNeverHeldBack() {
    assertThat(play(Pace.LIVE, FRAME, 1000, i -> 0)).containsOnly(0);
  }

  @Test
  void aStreamWithoutKeyframesGetsStartsByTheClock() {
    StartGuarantee starts = new StartGuarantee();
    Piece keyframe = FRAME.withPreamble(new byte[0]);
    List<Integer> marked = new ArrayList<>();
    for (int tenth = 0; tenth < 140; tenth++) {
      Piece piece = tenth == 12 ? keyframe : UNTIMED;
      if (starts.apply(piece, () -> new byte[0], Nanos.millis(100L * tenth)).preamble() != null) {
        marked.add(tenth);
      }
    }
    assertThat(marked).containsExactly(5, 10, 12, 132, 137);
  }
}
