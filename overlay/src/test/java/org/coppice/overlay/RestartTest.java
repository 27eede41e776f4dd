package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A source with upload for one child, a relay, and viewers who hang on that and cannot reach the
 * source.
 */
class RestartTest {
  private static final Layout ONE_TREE = new Layout(1, 0, Nanos.SECOND);

  private final Lan lan = new Lan(1);
  private Member source = lan.source(900_000, ONE_TREE, false);
  private List<Member> viewers;

  @BeforeEach
  void watch() {
    lan.viewer(8_000_000);
    lan.streamTo(1, 400_000);
    lan.run(3);
    viewers = Stream.generate(() -> lan.viewer(0)).limit(3).toList();
    lan.await(this::doAllPlay, 10);
    lan.run(3);
    lan.meddler = datagram -> isFromViewerToSource(datagram) ? null : datagram;
    source.isAlive = false;
    lan.run(2);
  }

  private boolean doAllPlay() {
    return viewers.stream().allMatch(viewer -> viewer.status().state() == ChannelState.LIVE);
  }

  private boolean isFromViewerToSource(Lan.Datagram datagram) {
    return datagram.to().equals(source.address)
        && viewers.stream().anyMatch(viewer -> viewer.address.equals(datagram.from()));
  }

  @Test
  void theNextRunComesDownTheOldTree() {
    assertThat(doAllPlay()).isFalse();
    source = lan.restartSource(ONE_TREE);

    lan.await(this::doAllPlay, 3);
  }

  @Test
  void theViewersGetTheRunFromItsFirstBlockThoughTheirRelayIsBackLater() {
    viewers.forEach(viewer -> viewer.deliveries.clear());
    source = lan.restartSource(ONE_TREE);
    lan.run(3);

    for (Member viewer : viewers) {
      assertThat(viewer.deliveries.get(0).preamble()).as("the run's opening one").isEmpty();
      assertThat(viewer.deliveries.subList(1, 20)).noneMatch(Delivery::afterGap);
    }
  }

  @Test
  void aRunThatIsDatedEarlierIsTakenFromTheSourceAlone() {
    lan.calendarOriginMs -= 60_000;
    source = lan.restartSource(ONE_TREE);
    lan.run(5);
    assertThat(viewers).noneMatch(viewer -> viewer.status().state() == ChannelState.LIVE);

    lan.meddler = datagram -> datagram;
    lan.await(this::doAllPlay, 5);
  }
}
