package org.coppice.player.broadcast;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.coppice.node.text.Failures;
import org.coppice.player.broadcast.BroadcastStarter.Running;
import org.jspecify.annotations.Nullable;

/** The one broadcast that a window may run, from its start to its end. One thread owns it. */
@SuppressWarnings("FutureReturnValueIgnored") // Outcomes reach the listener.
public final class OwnBroadcast {
  /** Where the broadcast stands. */
  public sealed interface State {}

  /** None runs. The failure is the last one's, and is empty if there was none. */
  public record Idle(String failure) implements State {}

  public record Starting() implements State {}

  public record OnAir(BroadcastPlan plan, Running running) implements State {}

  /** Its viewers are getting the rest. */
  public record Ending() implements State {}

  private final BroadcastStarter starter;
  private final Executor background;
  private final Executor owner;
  private final Consumer<State> listener;
  private State state = new Idle("");
  private CompletableFuture<Void> idle = CompletableFuture.completedFuture(null);

  /**
   * Begins idle.
   *
   * @param background runs what may block
   * @param owner runs tasks on the thread that calls this object, and that the listener hears on
   */
  public OwnBroadcast(
      BroadcastStarter starter, Executor background, Executor owner, Consumer<State> listener) {
    this.starter = starter;
    this.background = background;
    this.owner = owner;
    this.listener = listener;
  }

  public State state() {
    return state;
  }

  /** Does nothing unless it is idle. */
  public void start(BroadcastPlan plan) {
    if (state instanceof Idle) {
      idle = new CompletableFuture<>();
      enter(new Starting());
      background.execute(
          () -> {
            try {
              Running running = starter.start(plan);
              owner.execute(() -> onStarted(plan, running));
            } catch (IOException | RuntimeException failed) {
              owner.execute(() -> onEnded(failed));
            }
          });
    }
  }

  private void onStarted(BroadcastPlan plan, Running running) {
    if (state instanceof Ending) {
      running.stop().run();
    } else {
      enter(new OnAir(plan, running));
    }
    running.ended().whenCompleteAsync((done, failure) -> onEnded(failure), owner);
  }

  private void onEnded(@Nullable Throwable failure) {
    enter(new Idle(failure == null ? "" : Failures.reason(failure)));
    idle.complete(null);
  }

  /** Ends the broadcast, also one that is still starting. The result completes when it is over. */
  public CompletableFuture<Void> end() {
    State before = state;
    if (!(before instanceof Idle)) {
      enter(new Ending());
    }
    if (before instanceof OnAir onAir) {
      onAir.running().stop().run();
    }
    return idle.copy();
  }

  private void enter(State next) {
    state = next;
    listener.accept(next);
  }
}
