package org.coppice.player.rewind;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.coppice.node.RunningClock;
import org.coppice.node.feed.Chunk;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class HistoryTest {
  private static final int CHUNK_BYTES = 1880;
  private static final History.Limits ROOMY = new History.Limits(Nanos.seconds(1800), 1 << 30);

  /** Long ago, so that no replay waits. */
  private final long originNs = RunningClock.nowNs() - Nanos.seconds(100_000);

  @TempDir Path folder;

  private long at(int second) {
    return originNs + Nanos.seconds(second);
  }

  /** A chunk a second, which holds its number. Every fourth is a start. */
  private void fill(History history, int from, int to) throws IOException {
    for (int second = from; second < to; second++) {
      byte[] bytes = ByteBuffer.allocate(CHUNK_BYTES).putInt(second).array();
      history.add(new Chunk(bytes, second % 4 == 0 ? new byte[188] : null, false, at(second)));
    }
  }

  private static List<Integer> numbers(Replay replay) {
    List<Integer> numbers = new ArrayList<>();
    for (Chunk chunk = replay.take(); chunk != null; chunk = replay.take()) {
      numbers.add(ByteBuffer.wrap(chunk.bytes()).getInt());
    }
    return numbers;
  }

  @Test
  void aReplayBeginsAtTheKeyframeBeforeAndFollowsWhatComesLater() throws IOException {
    try (History history = new History(folder, ROOMY)) {
      fill(history, 0, 50);
      Replay replay = new Replay(history, at(22), Nanos.seconds(7));
      Chunk first = replay.take();
      CompletableFuture<List<Integer>> rest = CompletableFuture.supplyAsync(() -> numbers(replay));

      fill(history, 50, 200);
      history.end();

      assertThat(first.restarts()).isTrue();
      assertThat(first.inputNs()).isEqualTo(at(27));
      assertThat(rest.join()).isEqualTo(IntStream.range(21, 200).boxed().toList());
    }
  }

  @Test
  void halfAnHourIsKeptAndLittleMore() throws IOException {
    try (History history = new History(folder, ROOMY)) {
      fill(history, 0, 4000);

      assertThat(history.span().toNs()).isEqualTo(at(3999));
      assertThat(history.span().fromNs()).isBetween(at(3999 - 1835), at(3999 - 1796));
    }
  }

  @Test
  void theBytesAreBoundedTooAndAReplayEndsWhereItsPlaceIsForgotten() throws IOException {
    try (History history = new History(folder, new History.Limits(ROOMY.timeNs(), 400_000))) {
      fill(history, 0, 100);
      Replay overtaken = new Replay(history, at(0), 0);
      assertThat(overtaken.isOvertaken()).isFalse();
      fill(history, 100, 1000);
      history.end();

      assertThat(numbers(overtaken)).isEmpty();
      assertThat(overtaken.isOvertaken()).isTrue();
      assertThat(numbers(new Replay(history, at(0), 0)).size() * CHUNK_BYTES)
          .isBetween(350_000, 400_000);
    }
  }

  @Test
  void aReaderThatIsInterruptedHarmsNoOtherAndClosingLeavesNothing() throws IOException {
    History history = new History(folder, ROOMY);
    fill(history, 0, 8);
    history.end();

    Thread.currentThread().interrupt();
    new Replay(history, at(0), 0).take();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(numbers(new Replay(history, at(5), 0))).containsExactly(4, 5, 6, 7);
    history.close();

    assertThat(history.span()).isNull();
    assertThat(folder).isEmptyDirectory();
  }
}
