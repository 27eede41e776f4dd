package org.coppice.overlay.stream;

import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * What one child costs its parent, in bit/s with IP headers. The source states it in every digest,
 * so that all nodes count their slots alike.
 *
 * @param isGuess no input has come yet
 */
public record Rates(long dataTree, long spareTree, boolean isGuess) {
  public long of(Layout layout, int tree) {
    return layout.carriesData(tree) ? dataTree : spareTree;
  }

  /** What one viewer costs: every data tree, and two copies of the digests. */
  public long ofViewer(Layout layout) {
    return Math.max(0, dataTree - spareTree) * layout.dataTrees() + 2 * spareTree;
  }

  /** About the stream's own rate, without parity, headers and digests. */
  public long ofContent(Layout layout) {
    return Math.max(0, dataTree - spareTree) * layout.neededTrees() * 100 / 104;
  }

  public static Rates read(WireReader in, boolean isGuess) {
    return new Rates(1000L * in.count(1 << 21), 1000L * in.count(1 << 21), isGuess);
  }

  public void write(WireWriter out) {
    out.varint(dataTree / 1000).varint(spareTree / 1000);
  }
}
