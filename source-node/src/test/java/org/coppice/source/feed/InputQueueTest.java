package org.coppice.source.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicInteger;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsSink;
import org.coppice.node.Threads;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class InputQueueTest {
  private final ByteArrayOutputStream played = new ByteArrayOutputStream();
  private final InputQueue feed =
      new InputQueue(
          () -> Pace.LIVE,
          8_000_000,
          piece -> played.write(piece.bytes(), piece.offset(), piece.length()));

  private static byte[] nullPackets(int count, int filling) {
    ByteBuffer bytes = ByteBuffer.allocate(count * TsPacket.BYTES);
    for (int i = 0; i < count; i++) {
      bytes.putInt(i * TsPacket.BYTES, 0x471FFF10).putInt(i * TsPacket.BYTES + 4, filling + i);
    }
    return bytes.array();
  }

  @Test
  void whatWasReadBeforeAFailureIsStillPlayed() {
    feed.fillFrom(
        takes -> {
          takes.next().accept(nullPackets(100, 0));
          throw new IOException("unplugged");
        });
    assertThatThrownBy(feed::play).hasMessage("unplugged");
    assertThat(played.toByteArray()).isEqualTo(nullPackets(100, 0));
  }

  @Test
  void aTakeThatWasReplacedCannotWrite() throws Exception {
    feed.fillFrom(
        takes -> {
          TsSink old = takes.next();
          takes.next().accept(nullPackets(1, 2));
          assertThatThrownBy(() -> old.accept(nullPackets(1, 1))).isInstanceOf(IOException.class);
        });
    feed.play();
    assertThat(played.toByteArray()).isEqualTo(nullPackets(1, 2));
  }

  @Test
  void anEndlessWriterIsHeldBackUntilItIsStopped() throws Exception {
    AtomicInteger megabytes = new AtomicInteger();
    InputQueue.Writer endless =
        takes -> {
          for (TsSink sink = takes.next(); ; megabytes.incrementAndGet()) {
            sink.accept(nullPackets(5600, 0));
          }
        };
    Thread writer = Threads.start("writer", () -> feed.fillFrom(endless));
    while (writer.getState() != Thread.State.WAITING) {
      Thread.yield();
    }
    feed.stop();
    writer.join();
    feed.play();
    assertThat(megabytes.get()).isLessThanOrEqualTo(17);
    assertThat(played.size()).isZero();
  }

  @Test
  void whileViewersAreAwaitedAnEncoderIsNotHeldBackButLosesItsOldest() throws Exception {
    feed.dropUntilPlayed();
    feed.fillFrom(takes -> takes.next().accept(nullPackets(100_000, 0)));
    feed.play();
    assertThat(played.size()).isLessThanOrEqualTo(16 << 20);
  }
}
