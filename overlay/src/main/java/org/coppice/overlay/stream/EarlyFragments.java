package org.coppice.overlay.stream;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * Fragments that came before their digest, and cannot be checked yet. Each parent has its own
 * allowance and all strangers share one, so a flood crowds out only its sender.
 */
public final class EarlyFragments {
  static final int MAX_FROM_A_PARENT = 1024;
  static final int MAX_FROM_STRANGERS = 256;
  private static final long LIFE_NS = Nanos.SECOND;

  /** {@code parent} is the sender, if it was a parent then. */
  record Early(Contact from, @Nullable NodeId parent, byte[] datagram, long atNs) {}

  private final Map<Integer, List<Early>> byBlock = new LinkedHashMap<>();
  private final Map<@Nullable NodeId, Integer> counts = new HashMap<>();

  /** Returns false if the sender's allowance is used up. */
  boolean add(Contact from, boolean isParent, byte[] datagram, long nowNs) {
    expire(nowNs);
    NodeId parent = isParent ? from.id() : null;
    if (counts.getOrDefault(parent, 0) >= (isParent ? MAX_FROM_A_PARENT : MAX_FROM_STRANGERS)) {
      return false;
    }
    counts.merge(parent, 1, Integer::sum);
    byBlock
        .computeIfAbsent(Fragment.block(datagram), block -> new ArrayList<>())
        .add(new Early(from, parent, datagram, nowNs));
    return true;
  }

  /** Removes the block's fragments, and returns them in the order of their arrival. */
  List<Early> take(int block) {
    List<Early> taken = byBlock.remove(block);
    if (taken == null) {
      return List.of();
    }
    taken.forEach(this::release);
    return taken;
  }

  /** The fragments of a block that parents seem to have sent. */
  public BitSet indices(int block) {
    BitSet indices = new BitSet();
    for (Early early : byBlock.getOrDefault(block, List.of())) {
      int index = Fragment.index(early.datagram());
      if (early.parent() != null && index < Shape.MAX_FRAGMENTS) {
        indices.set(index);
      }
    }
    return indices;
  }

  void expire(long nowNs) {
    for (Iterator<List<Early>> blocks = byBlock.values().iterator(); blocks.hasNext(); ) {
      List<Early> oldest = blocks.next();
      if (nowNs - oldest.get(0).atNs() <= LIFE_NS) {
        return;
      }
      oldest.forEach(this::release);
      blocks.remove();
    }
  }

  private void release(Early early) {
    counts.computeIfPresent(early.parent(), (parent, count) -> count == 1 ? null : count - 1);
  }
}
