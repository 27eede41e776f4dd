package org.coppice.player.broadcast;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.junit.jupiter.api.Test;

class OwnBroadcastTest {
  private static final BroadcastPlan PLAN =
      new BroadcastPlan(new BroadcastPlan.TestPattern(), "", Set.of());

  private final Queue<Runnable> background = new ArrayDeque<>();
  private final List<OwnBroadcast.State> states = new ArrayList<>();
  private final AtomicInteger stops = new AtomicInteger();
  private final BroadcastStarter.Running running =
      new BroadcastStarter.Running(
          new ChannelLink(new ChannelKey(new byte[32]), List.of(new HostPort("tv", 7350)), null),
          Optional.empty(),
          URI.create("http://127.0.0.1:7350/"),
          stops::incrementAndGet,
          new CompletableFuture<>());

  private OwnBroadcast started(BroadcastStarter starter) {
    OwnBroadcast broadcast = new OwnBroadcast(starter, background::add, Runnable::run, states::add);
    broadcast.start(PLAN);
    return broadcast;
  }

  @Test
  void aSecondClickStartsNoSecondBroadcastAndAFailingInputIsReported() {
    started(plan -> running).start(PLAN);
    assertThat(background).hasSize(1);
    background.remove().run();
    running.ended().completeExceptionally(new IOException("the disk is gone"));

    assertThat(states)
        .containsExactly(
            new OwnBroadcast.Starting(),
            new OwnBroadcast.OnAir(PLAN, running),
            new OwnBroadcast.Idle("the disk is gone"));
  }

  @Test
  void oneThatIsEndedWhileItStartsNeverGoesOnAirAndIsWaitedFor() {
    CompletableFuture<Void> over = started(plan -> running).end();
    background.remove().run();
    assertThat(stops).hasValue(1);
    assertThat(over).isNotDone();
    running.ended().complete(null);

    assertThat(over).isCompleted();
    assertThat(states).noneMatch(OwnBroadcast.OnAir.class::isInstance);
  }

  @Test
  void oneThatCannotStartSaysWhyAndLeavesNothingToEnd() {
    OwnBroadcast broadcast =
        started(
            plan -> {
              throw new IOException("no such file");
            });
    background.remove().run();

    assertThat(broadcast.end()).isCompleted();
    assertThat(broadcast.state()).isEqualTo(new OwnBroadcast.Idle("no such file"));
  }
}
