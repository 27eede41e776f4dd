package org.coppice.overlay.rendition;

import java.util.function.Consumer;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.stream.Pipeline;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.tree.Forest;
import org.coppice.overlay.tree.Prospects;
import org.jspecify.annotations.Nullable;

/**
 * One rendition as one node carries it: its trees and its stream.
 *
 * @param closer ends its timers and messages, and gives its parents' slots back
 */
public record Lane(int number, Context context, Forest forest, Pipeline pipeline, Runnable closer) {
  /** Starts to carry a rendition. */
  public interface Opener {
    /** Returns null in the rare case that another channel of this node has the same tag. */
    @Nullable Lane open(int number, Rates rates, @Nullable Consumer<Delivery> reader);
  }

  Prospects prospects() {
    return forest.prospects();
  }

  /** What one viewer of it costs its parents. */
  long cost() {
    return forest.rates().ofViewer(context.layout());
  }

  /** Whether it has parents on enough trees to decode. */
  boolean isSeated() {
    return prospects().dataParents() >= context.layout().neededTrees();
  }

  void close() {
    prospects().dismissChildren();
    closer.run();
  }
}
