package org.coppice.source.rendition;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.coppice.media.convert.TestPattern;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;
import org.coppice.overlay.time.Nanos;
import org.coppice.source.feed.Piece;
import org.junit.jupiter.api.Test;

class RenditionWorkerTest {
  private static final class Counted implements Outlet {
    final long bitsPerSecond;
    final List<Long> starts = new ArrayList<>();
    boolean isDropped;

    Counted(long bitsPerSecond) {
      this.bitsPerSecond = bitsPerSecond;
    }

    @Override
    public long bitsPerSecond() {
      return bitsPerSecond;
    }

    @Override
    public void onStart(byte[] preamble, long pts) {
      starts.add(pts);
    }

    @Override
    public void onPackets(byte[] packets) {
      assertThat(isDropped).isFalse();
    }

    @Override
    public void drop() {
      isDropped = true;
    }
  }

  private final Counted small = new Counted(200_000);
  private final Counted large = new Counted(400_000);
  private final List<String> warnings = new ArrayList<>();
  private final AtomicLong now = new AtomicLong();
  private long stepNs;
  private final RenditionWorker worker =
      new RenditionWorker(List.of(small, large), warnings::add, () -> now.addAndGet(stepNs));

  @Test
  void everyKeyframeOfTheInputStartsEachRendition() throws IOException {
    List<Piece> pieces = pattern(32);
    pieces.forEach(worker::onPiece);
    worker.end();

    worker.run();

    List<Long> keyframes = pieces.stream().filter(Piece::isKeyframe).map(Piece::startPts).toList();
    assertThat(small.starts).hasSize(2).isEqualTo(keyframes).isEqualTo(large.starts);
    assertThat(warnings).isEmpty();
    assertThat(worker.hasRoom()).isTrue();
  }

  @Test
  void aSlowMachineDropsTheCostliestRenditionFirstAndSaysSo() throws IOException {
    List<Piece> pieces = pattern(32);
    pieces.forEach(worker::onPiece);
    worker.end();
    stepNs = Nanos.seconds(18) / pieces.size();

    worker.run();

    assertThat(List.of(small.isDropped, large.isDropped)).containsExactly(false, true);
    assertThat(warnings)
        .singleElement()
        .asString()
        .startsWith("Dropped the rendition of 400 kbit/s: this machine cannot");
    assertThat(worker.hasRoom()).isFalse();
  }

  @Test
  void aTranscoderThatIsStuckNeverHoldsTheBroadcastUp() {
    byte[] megabyte = new byte[5600 * TsPacket.BYTES];
    for (int i = 0; i < 10_000; i++) {
      worker.onPiece(
          new Piece(megabyte, 0, megabyte.length, null, false, TsPacket.NO_TIME, true, 0));
    }

    worker.run();

    assertThat(List.of(small.isDropped, large.isDropped)).containsOnly(true);
    assertThat(warnings).hasSize(2);
  }

  private static List<Piece> pattern(int frames) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (TestPattern pattern = new TestPattern(500_000, out::writeBytes)) {
      for (int frame = 0; frame < frames; frame++) {
        pattern.writeFrame(LocalTime.NOON);
      }
    }
    byte[] bytes = out.toByteArray();
    return new TsScanner()
        .scan(bytes).stream()
            .map(
                span ->
                    new Piece(
                        bytes,
                        span.offset(),
                        span.length(),
                        span.preamble(),
                        span.isKeyframe(),
                        span.startPts(),
                        true,
                        0))
            .toList();
  }
}
