package org.coppice.overlay.link;

import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.Timings;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;

/** What every part of one epoch's protocol works with. The timers end with the epoch. */
public record Context(
    Epoch epoch,
    Messenger messenger,
    Timers timers,
    RandomGenerator random,
    Uplink uplink,
    Drops drops,
    Inspector inspector) {
  public long nowNs() {
    return timers.nowNs();
  }

  public Layout layout() {
    return epoch.layout();
  }

  public Contact self() {
    return messenger.self();
  }

  public Timings timings() {
    return new Timings(layout().latencyNs());
  }

  /** Tells the inspector of a decision, if it listens. */
  public void trace(Supplier<String> decision) {
    if (inspector.isTracing()) {
      inspector.onDecision(decision.get());
    }
  }

  /** An assertion, which runs only under an inspector that asks for it. */
  public void check(String rule, BooleanSupplier holds) {
    if (inspector.isChecking() && !holds.getAsBoolean()) {
      inspector.onBrokenRule(rule);
    }
  }

  /** A time within half of the mean either way, so that nodes do not act in step. */
  public long jitter(long meanNs) {
    return meanNs / 2 + random.nextLong(meanNs + 1);
  }
}
