package org.coppice.relay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;

class ChannelLogTest {
  private final ChannelLog log = new ChannelLog();
  private final List<String> lines = new ArrayList<>();
  private long nowNs;

  private void stay(ChannelState state, int halfSeconds) {
    ChannelStatus status =
        new ChannelStatus(
            new ChannelKey(new byte[32]),
            Role.RELAY,
            state,
            Layout.DEFAULT,
            false,
            new Notices("News\n\033[2J", "", Set.of()),
            Audience.NOBODY,
            1,
            4,
            0,
            List.of(),
            List.of(),
            StreamStatus.NONE);
    for (int i = 0; i < halfSeconds; i++) {
      lines.addAll(log.look(List.of(status), nowNs));
      nowNs += Nanos.millis(500);
    }
  }

  @Test
  void aCalmChannelGetsALineAnHourAndItsTitleStaysText() {
    stay(ChannelState.CONNECTING, 1);
    stay(ChannelState.JOINING, 1);
    stay(ChannelState.LIVE, 2 * 3 * 3600);
    assertThat(lines)
        .hasSize(3)
        .allSatisfy(
            line ->
                assertThat(line).contains("News", "live").doesNotContain("\n", "\033", "0 bit/s"));
  }

  @Test
  void aChannelThatKeepsChangingGetsALineAMinuteAndItsLastStateIsSaid() {
    for (int i = 0; i < 150; i++) {
      stay(ChannelState.LIVE, 4);
      stay(ChannelState.RECONNECTING, 4);
    }
    stay(ChannelState.ENDED, 130);
    assertThat(lines).hasSizeBetween(10, 22).last().asString().contains("ended");
  }
}
