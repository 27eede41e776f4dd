package org.coppice.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.coppice.overlay.api.Broadcast.PACKET_BYTES;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CadenceTest {
  private final Cadence frames = new Cadence.Frames(4_000_000);

  @Test
  void framesKeepTheMeanRate() {
    double bits = 8.0 * PACKET_BYTES * IntStream.range(0, 1800).map(frames::packetsIn).sum();
    assertThat(bits / World.seconds(1800 * frames.stepNs())).isCloseTo(4e6, within(100.0));
  }

  @Test
  void everySixtiethFrameIsAStartAndEightTimesAsLarge() {
    assertThat(IntStream.range(0, 150).filter(step -> frames.isStart(step, 0)))
        .containsExactly(0, 60, 120);
    assertThat((double) frames.packetsIn(60) / frames.packetsIn(61)).isCloseTo(8, within(0.1));
  }
}
