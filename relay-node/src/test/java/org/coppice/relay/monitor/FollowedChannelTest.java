package org.coppice.relay.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;

class FollowedChannelTest {
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private long nowNs;

  @Test
  void aChannelFallsSilentAndComesBack() {
    FollowedChannel watch = watch(1);
    assertThat(watch.read().health()).isEqualTo(Health.CONNECTING);
    watch.onSample(sample("News", true, null));
    assertThat(healthAfter(4, watch)).isEqualTo(Health.LIVE);
    assertThat(healthAfter(1, watch)).isEqualTo(Health.SILENT);
    watch.onSample(sample("News", false, null));
    assertThat(watch.read().health()).isEqualTo(Health.NO_INPUT);
  }

  @Test
  void aLowRatingsOrdinaryGapsAreNotSilence() {
    FollowedChannel watch = watch(0.25);
    watch.onSample(sample("News", true, null));
    assertThat(healthAfter(32, watch)).isEqualTo(Health.LIVE);
    assertThat(healthAfter(1, watch)).isEqualTo(Health.SILENT);
  }

  @Test
  void aSourceThatNeverAnswersIsSilentButOneThatEndedIsNot() {
    FollowedChannel watch = watch(1);
    assertThat(healthAfter(5, watch)).isEqualTo(Health.SILENT);
    watch.onState(ChannelState.ENDED);
    assertThat(watch.read().health()).isEqualTo(Health.ENDED);
  }

  @Test
  void aLateSampleDoesNotUndoANewerOneButARestartDoes() {
    FollowedChannel watch = watch(1);
    watch.onSample(new Sample(50, "New", true, 0, 0, 1, null));
    watch.onSample(new Sample(47, "Old", true, 0, 0, 1, null));
    assertThat(watch.read().name()).isEqualTo("New");
    watch.onSample(new Sample(2, "Restarted", true, 0, 0, 1, null));
    assertThat(watch.read().name()).isEqualTo("Restarted");
  }

  @Test
  void thePreviewOutlastsSamplesThatHaveNone() {
    FollowedChannel watch = watch(1);
    watch.onSample(sample("News", true, new byte[] {7}));
    watch.onSample(sample("News", true, null));
    assertThat(watch.preview()).containsExactly(7);
    assertThat(watch.read().previews()).isEqualTo(1);
  }

  @Test
  void aTitleCannotDriveTheTerminalOrForgeARow() {
    FollowedChannel watch = watch(1);
    watch.onSample(sample("\u001b[2J東京\nlive", true, null));
    table().show(List.of(watch.read()));
    assertThat(printed.toString(UTF_8)).doesNotContain("\u001b").contains("[2J東京 live", "99.9%");
  }

  @Test
  void plainOutputComesAtOnceOnAChangeAndOtherwiseEveryTenSeconds() {
    FollowedChannel watch = watch(1);
    TerminalTable table = table();
    for (int second = 0; second < 14; second++) {
      table.show(List.of(watch.read()));
      watch.onSample(sample("News", true, null));
    }
    assertThat(printed.toString(UTF_8).lines().filter(line -> line.startsWith("KEY"))).hasSize(3);
  }

  private TerminalTable table() {
    return new TerminalTable(new PrintStream(printed, false, UTF_8), false);
  }

  private FollowedChannel watch(double rating) {
    return new FollowedChannel(new ChannelKey(new byte[ChannelKey.BYTES]), rating, () -> nowNs);
  }

  private Health healthAfter(int seconds, FollowedChannel watch) {
    nowNs += Nanos.seconds(seconds);
    return watch.read().health();
  }

  private static Sample sample(String title, boolean live, byte[] thumbnail) {
    return new Sample(1, title, live, 2_000_000, 12, 0.99999, thumbnail);
  }
}
