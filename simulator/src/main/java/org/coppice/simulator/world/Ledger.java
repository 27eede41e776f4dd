package org.coppice.simulator.world;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * Checks every delivery against the true stream, and at each block's deadline enters who had it. A
 * block is due to a viewer that played before it was published and still watches at its deadline.
 * It is owed to one that asked 3 s before, whether or not it has played. With renditions, whose
 * blocks differ, a frame stands for a block.
 */
final class Ledger {
  static final String WRONG_BYTES = "wrong bytes";

  /** Packets that reached nobody are cut into blocks of the mean size, and at most this long. */
  private static final long LONGEST_BLOCK_NS = Nanos.millis(100);

  private static final class Block {
    final long endPacket;

    /** By peer: one more than the delay in milliseconds, or 0 if it has not come. */
    short[] marks = {};

    Block(long endPacket) {
      this.endPacket = endPacket;
    }
  }

  private final Show show;
  private final TrueStream feed;
  private final long deadlineNs;
  private final Violations violations;
  private final Map<Long, Block> byFirstPacket = new HashMap<>();
  private final List<GroupResult> tallies = new ArrayList<>();
  private long settledPackets;
  private long seenBlocks;
  private long seenPackets;

  Ledger(Show show, long deadlineNs, Violations violations) {
    this.show = show;
    this.feed = show.feed(0);
    this.deadlineNs = deadlineNs;
    this.violations = violations;
  }

  void add(GroupResult tally) {
    tallies.add(tally);
  }

  void onDelivery(int peer, ViewerResult viewing, Delivery delivery, long nowNs) {
    TrueStream own = show.feed(delivery.rendition());
    long first = own.identify(delivery.bytes());
    byte[] preamble = delivery.preamble();
    if (first < 0 || (preamble != null && !own.isPreamble(preamble))) {
      violations.add(WRONG_BYTES, "node " + peer + " in block " + delivery.block(), nowNs);
      return;
    }
    String fault = fault(viewing, delivery, first);
    if (fault != null) {
      violations.add(fault, "node " + peer, nowNs);
    }
    long end = first + delivery.bytes().length / Broadcast.PACKET_BYTES;
    if (delivery.isSwitch() || first != viewing.nextPacket) {
      viewing.nextFrame = Math.max(viewing.nextFrame, own.stepOf(first - 1) + 1);
    }
    viewing.startedNs = Math.min(viewing.startedNs, nowNs);
    viewing.switches += delivery.isSwitch() ? 1 : 0;
    viewing.rendition = delivery.rendition();
    viewing.nextPacket = end;
    if (show.renditions() == 1) {
      mark(peer, viewing, first, end, nowNs);
      return;
    }
    for (; viewing.nextFrame < own.stepOf(end); viewing.nextFrame++) {
      long from = show.firstPacket(viewing.nextFrame);
      if (mark(peer, viewing, from, show.firstPacket(viewing.nextFrame + 1), nowNs)
          && viewing.isOwed(feed.publishedNs(from))) {
        viewing.frames++;
        viewing.frameBitsPerSecond += own.bitsPerSecond();
      }
    }
  }

  /** What is wrong with a delivery's place in the viewer's stream, if anything. */
  private @Nullable String fault(ViewerResult viewing, Delivery delivery, long first) {
    boolean isOther = viewing.hasPlayed() && delivery.rendition() != viewing.rendition;
    if (isOther != delivery.isSwitch()) {
      return "a switch was not announced as one";
    } else if (!viewing.hasPlayed() || isOther) {
      int frame = show.feed(delivery.rendition()).stepOf(first);
      boolean follows = frame == show.feed(viewing.rendition).stepOf(viewing.nextPacket);
      return delivery.preamble() == null
          ? "playback began where it cannot"
          : isOther && !follows && !delivery.afterGap() ? "a switch lost or repeated frames" : null;
    } else if (first < viewing.nextPacket) {
      return "bytes out of order";
    }
    return first > viewing.nextPacket && !delivery.afterGap() ? "a gap was not announced" : null;
  }

  /** Enters packets of the first rendition as had, and returns whether that is in time. */
  private boolean mark(int peer, ViewerResult viewing, long first, long end, long nowNs) {
    long publishedNs = feed.publishedNs(first);
    if (nowNs - publishedNs > deadlineNs) {
      viewing.late += publishedNs >= viewing.startedNs ? 1 : 0;
      return false;
    }
    Block block = byFirstPacket.computeIfAbsent(first, key -> new Block(end));
    if (peer >= block.marks.length) {
      block.marks = Arrays.copyOf(block.marks, 2 * peer + 1);
    }
    block.marks[peer] = (short) (1 + (nowNs - publishedNs) / Nanos.MILLISECOND);
    return true;
  }

  /** Enters every block whose deadline has passed. */
  void settle(List<Peer> peers, long nowNs) {
    while (settledPackets < feed.published()
        && nowNs - feed.publishedNs(settledPackets) > deadlineNs) {
      long publishedNs = feed.publishedNs(settledPackets);
      Block block = byFirstPacket.remove(settledPackets);
      if (block == null) {
        block = new Block(endOfUnseenBlock(publishedNs));
      } else {
        seenBlocks++;
        seenPackets += block.endPacket - settledPackets;
      }
      tallies.removeIf(tally -> tally.endedBefore(publishedNs));
      for (Peer peer : peers) {
        if (peer.isWatching()) {
          enter(peer, publishedNs, peer.index < block.marks.length ? block.marks[peer.index] : 0);
        }
      }
      settledPackets = block.endPacket;
    }
  }

  private long endOfUnseenBlock(long publishedNs) {
    if (show.renditions() > 1) {
      return show.firstPacket(feed.stepOf(settledPackets) + 1);
    }
    long end = settledPackets + 1;
    long meanPackets = seenBlocks == 0 ? Long.MAX_VALUE : seenPackets / seenBlocks;
    while (end < feed.published()
        && end - settledPackets < meanPackets
        && !byFirstPacket.containsKey(end)
        && feed.publishedNs(end) - publishedNs <= LONGEST_BLOCK_NS) {
      end++;
    }
    return end;
  }

  private void enter(Peer peer, long publishedNs, int mark) {
    if (peer.viewing.isOwed(publishedNs)) {
      peer.viewing.onOwed(mark != 0);
      for (int i = 0; i < tallies.size(); i++) {
        tallies.get(i).enterOwed(peer, publishedNs, mark != 0);
      }
    }
    if (peer.viewing.startedNs <= publishedNs) {
      enterDue(peer, publishedNs, mark);
    }
  }

  private void enterDue(Peer peer, long publishedNs, int mark) {
    if (mark == 0) {
      peer.viewing.onMiss(publishedNs);
    } else {
      peer.viewing.onTime(publishedNs + Nanos.millis(mark - 1L));
    }
    for (int i = 0; i < tallies.size(); i++) {
      tallies.get(i).enter(peer, publishedNs, mark == 0 ? GroupResult.MISSED : mark - 1);
    }
  }
}
