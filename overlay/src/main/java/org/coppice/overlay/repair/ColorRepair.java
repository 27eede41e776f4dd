package org.coppice.overlay.repair;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.repair.RepairMessage.Ask;
import org.coppice.overlay.stream.Block;
import org.coppice.overlay.stream.Digest;
import org.coppice.overlay.stream.Fronts;
import org.coppice.overlay.stream.Pipeline;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * Under loss, a relay asks the parent of its color for each fragment that did not come, at once.
 * Otherwise loss would add up down every tree until hardly any node had enough to rebuild from.
 */
final class ColorRepair {
  private static final int MAX_ASKS = 5;

  private record Asked(int times, long nextNs) {}

  private final Context context;
  private final Pipeline pipeline;
  private final Supplier<@Nullable Edge> upstream;
  private final Alarm alarm;
  private final Map<Integer, Asked> asked = new HashMap<>();
  private long troubleNs = Nanos.LONG_AGO;

  ColorRepair(Context context, Pipeline pipeline, Supplier<@Nullable Edge> upstream) {
    this.context = context;
    this.pipeline = pipeline;
    this.upstream = upstream;
    alarm = new Alarm(context.timers(), this::scan);
  }

  /** The trees have failed to bring a block. */
  void onTrouble() {
    troubleNs = context.nowNs();
    alarm.within(context.timings().repair().colorScanNs());
  }

  private void scan() {
    int next = pipeline.playout().next();
    asked.keySet().removeIf(number -> number - next < 0);
    Edge parent = upstream.get();
    if (parent == null || context.nowNs() - troubleNs > context.timings().repair().watchNs()) {
      return;
    }
    for (int number = next; number - pipeline.window().newest() <= 0; number++) {
      Block block = pipeline.window().get(number);
      if (block != null
          && !block.isWhole()
          && !block.isBackfill()
          && pipeline.fronts().outlook(parent.tree(), number, context.nowNs())
              == Fronts.Outlook.PASSED) {
        ask(parent, block);
      }
    }
    alarm.after(context.timings().repair().colorScanNs());
  }

  private void ask(Edge parent, Block block) {
    Digest digest = block.digest();
    Asked last = asked.getOrDefault(block.number(), new Asked(0, context.nowNs()));
    if (digest == null || last.times() >= MAX_ASKS || context.nowNs() < last.nextNs()) {
      return;
    }
    // To get its own color alone, it claims to hold all the others.
    BitSet claimed = block.held();
    int total = digest.shape().total();
    for (int index = 0; index < total; index++) {
      if (index % context.layout().dataTrees() != parent.tree()) {
        claimed.set(index);
      }
    }
    int missing = total - claimed.cardinality();
    if (missing > 0) {
      context
          .messenger()
          .send(parent.peer(), new Ask(block.number(), false, false, true, missing, claimed));
      long waitNs = parent.rttNs() + (context.timings().repair().colorScanNs() << last.times());
      asked.put(block.number(), new Asked(last.times() + 1, context.nowNs() + waitNs));
    }
  }
}
