package org.coppice.overlay.repair;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** The pursuit of one block. It ends when the block is whole or given up. */
final class BlockRequest {
  enum State {
    /** No answer is awaited. */
    OPEN,
    /** Answers are awaited. What they do not cover may be asked of others. */
    ASKED,
    /** A helper has refused, or there was none: nobody is asked until the back-off ends. */
    PAUSED
  }

  /** What one helper was asked for, and until when it is counted on. */
  record Part(NodeId helper, BitSet fragments, long askedNs, long untilNs) {}

  private final RepairTimings timings;
  private final List<Part> parts = new ArrayList<>();
  private final Set<NodeId> refusers = new HashSet<>();
  private @Nullable Contact named;
  private int failures;
  private long pausedUntilNs = Nanos.LONG_AGO;

  BlockRequest(RepairTimings timings) {
    this.timings = timings;
  }

  State state(long nowNs) {
    return nowNs < pausedUntilNs ? State.PAUSED : parts.isEmpty() ? State.OPEN : State.ASKED;
  }

  /** How often a helper has refused, or not answered in full and in time. */
  int failures() {
    return failures;
  }

  /** The relay that a helper has pointed to. */
  @Nullable Contact named() {
    return named;
  }

  boolean wasRefusedBy(NodeId peer) {
    return refusers.contains(peer);
  }

  /** The fragments that helpers are counted on for. */
  BitSet awaited() {
    BitSet all = new BitSet();
    parts.forEach(part -> all.or(part.fragments()));
    return all;
  }

  /** When the state next changes by itself. */
  long wakeNs(long nowNs) {
    long atNs = nowNs < pausedUntilNs ? pausedUntilNs : Nanos.NEVER;
    for (Part part : parts) {
      atNs = Math.min(atNs, part.untilNs());
    }
    return atNs;
  }

  void onAsked(Part part) {
    parts.add(part);
  }

  /**
   * Forgets the parts that have been answered, and returns those whose time has run out.
   *
   * @param held null while the digest is missing
   */
  List<Part> settle(@Nullable BitSet held, long nowNs) {
    parts.removeIf(part -> held != null && part.fragments().stream().allMatch(held::get));
    List<Part> failed = parts.stream().filter(part -> part.untilNs() <= nowNs).toList();
    parts.removeAll(failed);
    failures += failed.isEmpty() ? 0 : 1;
    return failed;
  }

  boolean awaits(NodeId helper) {
    return parts.stream().anyMatch(part -> part.helper().equals(helper));
  }

  /** Where many lack a block, asking on at once takes the upload that would bring it. */
  void onRefused(NodeId helper, @Nullable Contact holder, long nowNs) {
    parts.removeIf(part -> part.helper().equals(helper));
    refusers.add(helper);
    if (holder != null && !refusers.contains(holder.id())) {
      named = holder;
    } else {
      pausedUntilNs = nowNs + timings.pauseNs(failures);
    }
    failures++;
  }

  /** Those who refused may have the block by the next try. */
  void onNobodyToAsk(long nowNs) {
    refusers.clear();
    pausedUntilNs = nowNs + timings.longestPauseNs();
  }

  /** A peer says that it has the block. */
  void onAdvert(NodeId peer) {
    refusers.remove(peer);
    pausedUntilNs = Nanos.LONG_AGO;
  }
}
