package org.coppice.simulator.world;

import java.util.Locale;
import org.coppice.overlay.api.Inspector;
import org.coppice.simulator.api.Options;
import org.coppice.simulator.net.Machine;
import org.jspecify.annotations.Nullable;

/**
 * Hears of one node's broken rules and decisions. Nodes run on several threads, so it passes them
 * on at the window's end.
 *
 * @param isChecking false for a hostile node, whose state proves nothing
 * @param trace of this node or another
 */
record NodeInspector(
    int node,
    Machine machine,
    boolean isChecking,
    Violations violations,
    Options.@Nullable Trace trace)
    implements Inspector {
  @Override
  public void onBrokenRule(String rule) {
    long nowNs = machine.nowNs();
    machine.defer(
        () -> violations.add("a node's own check failed", "node " + node + ": " + rule, nowNs));
  }

  @Override
  public boolean isTracing() {
    return trace != null && trace.node() == node;
  }

  @Override
  public void onDecision(String decision) {
    Options.Trace wanted = trace;
    if (wanted != null && isTracing()) {
      String line =
          String.format(Locale.ROOT, "%.3f s %s", World.seconds(machine.nowNs()), decision);
      machine.defer(() -> wanted.lines().accept(line));
    }
  }
}
