package org.coppice.overlay.repair;

import java.util.function.LongSupplier;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.repair.RepairMessage.Ask;
import org.coppice.overlay.stream.Shape;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Priority;

/**
 * When several trees fail at once, only the source has a block. Its first copy to a relay goes out
 * with the stream, since the rest of the audience can then get it from there.
 */
final class FirstCopies {
  private final Context context;
  private final LongSupplier streamBitsPerSecond;
  private final Recent<Integer, Boolean> copied;
  private final TokenBucket budget = new TokenBucket(1, Double.MAX_VALUE);

  FirstCopies(Context context, LongSupplier streamBitsPerSecond) {
    this.context = context;
    this.streamBitsPerSecond = streamBitsPerSecond;
    copied = new Recent<>(context.timers(), 64, context.timings().repair().memoryNs());
  }

  /**
   * Whether the answer is a block's first copy, or the few fragments that one lost on its way:
   * without those, nobody can decode. A small first copy needs this only while repairs queue.
   */
  boolean take(Ask ask, Shape shape, int fragments) {
    boolean isLarge = fragments >= shape.rows();
    boolean isWorthIt =
        copied.contains(ask.block())
            ? !isLarge
            : isLarge
                || context.uplink().pacer().backlogNs(Priority.REPAIR)
                    > context.timings().repair().standingQueueNs() / 10;
    if (!context.self().id().equals(context.epoch().source())
        || !ask.passesOn()
        || ask.isBackfill()
        || fragments == 0
        || !isWorthIt) {
      return false;
    }
    double bytesPerSecond = streamBitsPerSecond.getAsLong() / 8.0;
    budget.setRate(bytesPerSecond / 20, bytesPerSecond / 2, context.nowNs());
    boolean isTaken = budget.take((double) fragments * shape.payloadBytes(), context.nowNs());
    if (isTaken) {
      copied.put(ask.block(), true);
    }
    return isTaken;
  }
}
