package org.coppice.launcher.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.coppice.launcher.demo.MeasuringViewer.Receipt;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class ReportTest {
  private static final long BYTES = 188_000_000;
  private static final ChannelStatus STATUS =
      new ChannelStatus(
          new ChannelKey(new byte[32]),
          Role.PLAYER,
          ChannelState.LIVE,
          Layout.DEFAULT,
          false,
          Notices.NONE,
          Audience.NOBODY,
          null,
          0,
          0,
          List.of(),
          List.of(),
          StreamStatus.NONE);

  private static Report withSecondViewer(long bytes, long checksum) {
    Delays delays = new Delays();
    for (int ms = 1; ms <= 100; ms++) {
      delays.add(Nanos.millis(ms));
    }
    List<Receipt> receipts =
        List.of(
            new Receipt(Place.UNKNOWN, STATUS, BYTES, 7, delays),
            new Receipt(Place.UNKNOWN, STATUS, bytes, checksum, delays));
    return new Report(receipts, BYTES, 7, BYTES * 3 / 2, "killed");
  }

  @Test
  void wholeCopiesPass() {
    Report report = withSecondViewer(BYTES, 7);
    assertThat(report.failure()).isEmpty();
    assertThat(report.text()).contains("100% of 188 MB", "median 50 ms, p99 99 ms", "25% saved");
  }

  @Test
  void oneLostPacketFailsTheDemoAndIsNotRoundedAway() {
    Report report = withSecondViewer(BYTES - 188, 8);
    assertThat(report.failure().orElseThrow()).contains("1 of 2 viewers lost data");
    assertThat(report.text()).contains("99.9% of 188 MB");
  }

  @Test
  void aChangedByteFailsTheDemo() {
    assertThat(withSecondViewer(BYTES, 8).failure().orElseThrow()).contains("other bytes");
  }
}
