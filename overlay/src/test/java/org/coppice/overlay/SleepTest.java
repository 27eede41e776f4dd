package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.Lan.Datagram;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SleepTest {
  private final Lan lan = new Lan(1);
  private final Member source = lan.source(3_000_000);
  private final List<Member> viewers =
      Stream.generate(() -> lan.viewer(4_000_000)).limit(6).toList();

  private void sleep(Member sleeper, int seconds, boolean clockStops) {
    sleeper.isAlive = false;
    for (int step = 0; step < seconds * 500; step++) {
      sleeper.stoppedNs += clockStops ? Lan.STEP_NS : 0;
      lan.run(0.002);
    }
    sleeper.isAlive = true;
  }

  private static void assertLiveWithNoComplaint(Member viewer) {
    assertThat(viewer.status().state()).isEqualTo(ChannelState.LIVE);
    assertThat(viewer.status().stream().deadlineNs())
        .isEqualTo(viewer.status().layout().latencyNs());
  }

  @ParameterizedTest
  @CsvSource({"3,true", "8,true", "40,true", "40,false"})
  void everyViewerPlaysWithinTwoSecondsOfTheSourcesWaking(int seconds, boolean clockStops) {
    lan.streamTo(viewers.size(), 1_000_000);
    lan.run(2);
    sleep(source, seconds, clockStops);
    lan.run(2);

    viewers.forEach(SleepTest::assertLiveWithNoComplaint);
    viewers.forEach(viewer -> viewer.output.reset());
    lan.run(2);
    assertThat(viewers).allMatch(viewer -> viewer.output.size() > 0.95 * 2 * 1_000_000 / 8);
  }

  @ParameterizedTest
  @CsvSource({"8,true", "8,false", "40,true", "40,false"})
  void aViewerThatWakesIsLiveWithinThreeSecondsAndPlaysNothingOld(int seconds, boolean clockStops) {
    lan.streamTo(viewers.size(), 1_000_000);
    lan.run(2);
    Member sleeper = viewers.get(0);
    // A process that is stopped finds its socket full. A computer that sleeps receives nothing.
    List<Datagram> socket = new ArrayList<>();
    lan.meddler =
        datagram -> {
          if (!clockStops && !sleeper.isAlive && datagram.to().equals(sleeper.address)) {
            socket.add(datagram);
          }
          return datagram;
        };
    sleep(sleeper, seconds, clockStops);
    sleeper.delaysNs.clear();
    socket.stream()
        .limit(400)
        .forEach(old -> sleeper.node.onDatagram(old.from(), old.bytes(), sleeper.clockNs()));
    lan.run(3);

    assertLiveWithNoComplaint(sleeper);
    assertThat(sleeper.delaysNs).isNotEmpty().allMatch(delayNs -> delayNs < Nanos.seconds(3));
  }
}
