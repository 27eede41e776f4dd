package org.coppice.overlay.rendition;

import java.util.List;
import org.coppice.overlay.pace.Uplink;

/**
 * How one upload is shared among renditions. Children take it as they come, except that the lowest
 * rendition always has room kept for newcomers: a small picture for all goes before a large one for
 * some.
 */
final class Shares {
  private static final double NEWCOMERS = 1.5;

  private Shares() {}

  /** For a node that serves all renditions, highest first. A root can always send each one once. */
  static void divide(List<Lane> lanes, boolean isRoot, long margin) {
    long left = lanes.get(0).context().uplink().forChildren() - margin;
    for (Lane lane : lanes.subList(0, lanes.size() - 1)) {
      long once = isRoot ? lane.cost() : 0;
      lane.prospects().share().keep(once);
      left -= once;
    }
    Lane lowest = lanes.get(lanes.size() - 1);
    keepForNewcomers(
        lowest, lanes.size() == 1 ? 0 : isRoot ? Math.max(left, lowest.cost()) : left / 2);
  }

  static void keepForNewcomers(Lane lowest, long most) {
    Uplink.Share share = lowest.prospects().share();
    share.keep(Math.min(most, share.load() + (long) (NEWCOMERS * lowest.cost())));
  }
}
