package org.coppice.overlay.chat;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.junit.jupiter.api.Test;

class TranscriptTest {
  private static final SignedLine LINE = new SignedLine(new byte[32], 0, new byte[0], new byte[64]);
  private static final Mandate FIRST = mandate(1, 1);

  private final List<String> read = new ArrayList<>();
  private final Transcript transcript =
      new Transcript(batch -> read.add(batch.mandate().term() + "/" + batch.number()));

  private static Mandate mandate(long term, long first) {
    return new Mandate(term, first, new ChannelKey(new byte[32]), new byte[64]);
  }

  private boolean take(Mandate mandate, long number, long since) {
    return transcript.take(new Batch(mandate, number, since, 0, 0, List.of(LINE), new byte[64]));
  }

  @Test
  void readingBeginsWhereTheFirstBatchSaysAndWaitsAtAGap() {
    take(FIRST, 9, 7);
    take(FIRST, 7, 5);
    assertThat(read).containsExactly("1/7");
    assertThat(transcript.hasGap()).isTrue();

    assertThat(take(FIRST, 6, 4)).isFalse();
    take(FIRST, 8, 6);
    assertThat(read).containsExactly("1/7", "1/8", "1/9");
    assertThat(transcript.hasGap()).isFalse();
  }

  @Test
  void aNewMandateUndoesWhatTheOldLeaderSignedTooLate() {
    take(FIRST, 1, 1);
    take(FIRST, 2, 1);
    take(FIRST, 4, 1);
    take(mandate(2, 2), 2, 1);

    assertThat(take(FIRST, 3, 1)).isFalse();
    assertThat(read).containsExactly("1/1", "1/2", "2/2");
    assertThat(transcript.hasGap()).isFalse();
  }

  @Test
  void aMandateShowsThatTheBatchesBeforeItExist() {
    take(FIRST, 1, 1);
    transcript.take(mandate(2, 3));

    assertThat(transcript.hasGap()).isTrue();
    assertThat(take(FIRST, 2, 1)).isTrue();
  }

  @Test
  void aGapThatIsGivenUpEndsAtTheNextBatchOrAtTheHistory() {
    take(FIRST, 1, 1);
    take(FIRST, 3, 1);
    transcript.skip();
    take(FIRST, 200, 150);
    transcript.skip();

    assertThat(read).containsExactly("1/1", "1/3");
    assertThat(transcript.next()).isEqualTo(150);
  }

  @Test
  void onlyTheHistoryAndSomeMoreAreKept() {
    for (long number = 1; number <= 1000; number++) {
      take(FIRST, number, transcript.historyStart(1));
    }

    assertThat(transcript.historyStart(1)).isEqualTo(902);
    assertThat(transcript.get(901)).isNotNull();
    assertThat(transcript.get(800)).isNull();
  }
}
