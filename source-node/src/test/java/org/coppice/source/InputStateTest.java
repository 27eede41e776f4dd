package org.coppice.source;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.api.ChannelState;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InputStateTest {
  @ParameterizedTest
  @CsvSource({
    "AWAITED, LIVE, 0, AWAITED",
    "AWAITED, LIVE, 9000, FLOWING",
    "FLOWING, LIVE, 0, STOPPED",
    "FLOWING, WAITING, 9000, STOPPED",
    "STOPPED, LIVE, 9000, FLOWING",
    "FLOWING, ENDED, 9000, ENDED"
  })
  void onlyAnInputWithARateIsLive(
      InputState before, ChannelState channel, long rate, InputState after) {
    assertThat(before.next(channel, rate)).isEqualTo(after);
  }
}
