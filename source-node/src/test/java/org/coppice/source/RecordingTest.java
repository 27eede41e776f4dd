package org.coppice.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.coppice.media.ts.TsPacket;
import org.coppice.source.SourceOptions.RecordTo;
import org.coppice.source.feed.Piece;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordingTest {
  @TempDir Path folder;

  private static Recording open(Path file, boolean overwrite, Path... needed) throws IOException {
    return Recording.open(new RecordTo(file, overwrite), List.of(needed), warning -> {});
  }

  @Test
  void theFileHoldsEveryByteFromTheFirstAndNoPreamble() throws IOException {
    byte[] stream = new byte[10 * TsPacket.BYTES];
    new Random(1).nextBytes(stream);
    Recording recording = open(folder.resolve("show.ts"), false);

    for (int at = 0; at < stream.length; at += TsPacket.BYTES) {
      byte[] preamble = at % 3 == 1 ? new byte[TsPacket.BYTES] : null;
      recording.onPiece(new Piece(stream, at, TsPacket.BYTES, preamble, false, 0, true, 0));
    }

    assertThat(recording.finish()).isTrue();
    assertThat(folder.resolve("show.ts")).hasBinaryContent(stream);
  }

  @Test
  void aFileWithContentIsReplacedOnlyWhenAskedAndOnceThereIsAStream() throws IOException {
    Path old = Files.writeString(folder.resolve("old.ts"), "last week");

    assertThatThrownBy(() -> open(old, false)).hasMessageContaining("add --overwrite");
    open(old, true).close();

    assertThat(old).hasContent("last week");
  }

  @Test
  void theInputIsNeverRecordedOver() throws IOException {
    Path input = Files.writeString(folder.resolve("film.ts"), "film");

    assertThatThrownBy(() -> open(folder.resolve("./film.ts"), true, input))
        .hasMessageContaining("record to another");
  }
}
