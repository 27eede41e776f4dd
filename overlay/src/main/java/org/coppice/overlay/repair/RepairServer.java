package org.coppice.overlay.repair;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.repair.RepairMessage.Ask;
import org.coppice.overlay.repair.RepairMessage.Holdings;
import org.coppice.overlay.repair.RepairMessage.Lack;
import org.coppice.overlay.stream.Block;
import org.coppice.overlay.stream.Digest;
import org.coppice.overlay.stream.Shape;
import org.coppice.overlay.stream.Trees;
import org.coppice.overlay.stream.Window;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.jspecify.annotations.Nullable;

/** Answers repair requests, within a budget for each asker and one for the uplink. */
public final class RepairServer {
  private static final int DIGEST_COST_BYTES = Wire.MAX_DATAGRAM_BYTES;
  private static final double LEAST_SPARE = 0.1;
  private static final int MAX_TOLD = 16;
  private static final int MAX_NAMED = 3;

  private final Context context;
  private final RepairTimings timings;
  private final Window window;
  private final Trees trees;
  private final LongSupplier streamBitsPerSecond;
  private final Recent<Address, TokenBucket> budgets;

  /** Who asked for a block before this node had it whole. */
  private final Recent<Integer, Set<Contact>> disappointed;

  private final FirstCopies firstCopies;

  /** The relays last sent enough for a block. Those who are refused are pointed to them. */
  private final Recent<Integer, Deque<Contact>> served;

  /** {@code streamBitsPerSecond} is what all data trees carry together. */
  public RepairServer(
      Context context, Window window, Trees trees, LongSupplier streamBitsPerSecond) {
    this.trees = trees;
    this.context = context;
    timings = context.timings().repair();
    this.window = window;
    this.streamBitsPerSecond = streamBitsPerSecond;
    budgets = new Recent<>(context.timers(), 1024, timings.memoryNs() + timings.advertNs());
    disappointed = new Recent<>(context.timers(), 64, timings.answerLifeNs());
    served = new Recent<>(context.timers(), 64, timings.answerLifeNs());
    firstCopies = new FirstCopies(context, streamBitsPerSecond);
    context.messenger().on(Ask.TYPE, Ask::read, this::onAsk);
  }

  long streamBitsPerSecond() {
    return streamBitsPerSecond.getAsLong();
  }

  /** What this node has to offer; nothing if it forwards nothing. */
  Holdings holdings(boolean isAnswer) {
    long whole = 0;
    for (int back = 0; back < Long.SIZE && context.uplink().limit() > 0; back++) {
      Block block = window.get(window.newest() - back);
      whole |= block != null && block.isWhole() ? 1L << back : 0;
    }
    return new Holdings(window.newest(), whole, isAnswer);
  }

  /** Tells those who asked too early that they can ask again. */
  void onWhole(Block block) {
    Set<Contact> waiting = disappointed.get(block.number());
    if (waiting != null) {
      disappointed.remove(block.number());
      Holdings holdings = holdings(true);
      waiting.forEach(peer -> context.messenger().send(peer, holdings));
    }
  }

  private void onAsk(Contact from, Ask ask) {
    Block block = window.get(ask.block());
    Digest digest = block == null ? null : block.digest();
    Priority priority = ask.isBackfill() ? Priority.BACKFILL : Priority.REPAIR;
    Pacer pacer = context.uplink().pacer();
    long backlogNs = pacer.backlogNs(priority);
    if (block == null || digest == null || context.uplink().limit() == 0) {
      context.messenger().send(from, new Lack(ask.block()));
      return;
    }

    Shape shape = digest.shape();
    int missing = shape.total() - ask.held().get(0, shape.total()).cardinality();
    int needed = Math.max(0, missing - (shape.total() - shape.data()));
    int wanted = Math.min(missing, needed + Math.min(ask.extra(), shape.total() - shape.data()));
    if (firstCopies.take(ask, shape, wanted)) {
      priority = Priority.STREAM;
    } else if (isTooBusyFor(from, ask, shape, backlogNs) || isAtChildrensCost(wanted, shape)) {
      // A digest is small, and with it a node that no tree feeds can ask others for the rest.
      if (ask.needsDigest()
          && backlogNs <= timings.standingQueueNs()
          && budget(from).take(DIGEST_COST_BYTES, context.nowNs())) {
        pacer.send(from.address(), digest.toRepairDatagram(), priority, timings.answerLifeNs());
      }
      Contact other = nextServed(ask.block(), from);
      if (other != null || !context.messenger().isBehind()) {
        context.messenger().send(from, new Lack(ask.block(), other));
      }
      return;
    }

    List<Integer> indices = choose(block, shape, ask, wanted);
    if (!budget(from)
        .take((1.0 + indices.size()) * Math.max(200, shape.payloadBytes()), context.nowNs())) {
      context.drops().count(Drops.Reason.RATE_LIMITED);
      return;
    }

    if (ask.needsDigest()) {
      pacer.send(from.address(), digest.toRepairDatagram(), priority, timings.answerLifeNs());
    }
    for (int index : indices) {
      pacer.send(from.address(), block.repairDatagram(index), priority, timings.answerLifeNs());
    }
    if (wanted >= shape.rows() && indices.size() == wanted && ask.passesOn() && !ask.isBackfill()) {
      noteServed(ask.block(), from);
    }
    if (indices.size() < wanted) {
      context.messenger().send(from, new Lack(ask.block()));
      Set<Contact> waiting = disappointed.renew(ask.block(), LinkedHashSet::new);
      if (waiting.size() < MAX_TOLD) {
        waiting.add(from);
      }
    }
  }

  private void noteServed(int block, Contact relay) {
    Deque<Contact> relays = served.renew(block, ArrayDeque::new);
    relays.remove(relay);
    relays.addFirst(relay);
    if (relays.size() > MAX_NAMED) {
      relays.removeLast();
    }
  }

  /** Names each in turn, so that the copies double with every round trip. */
  private @Nullable Contact nextServed(int block, Contact asker) {
    Deque<Contact> relays = served.get(block);
    if (relays == null) {
      return null;
    }
    Contact next = relays.removeFirst();
    relays.addLast(next);
    return next.equals(asker) ? null : next;
  }

  private boolean isTooBusyFor(Contact from, Ask ask, Shape shape, long backlogNs) {
    if (!isForItsTree(from, ask, shape)) {
      return backlogNs > maxBacklogNs(ask);
    }
    if (backlogNs > timings.standingQueueNs()) {
      context.uplink().onRepairRefused();
    }
    return backlogNs > timings.standingQueueNs();
  }

  /**
   * A tree's whole share of a block is stream by another name, and gets only upload that is idle.
   * If it overtook the stream, the children would be late, and would ask for repairs in turn.
   */
  private boolean isAtChildrensCost(int fragments, Shape shape) {
    Pacer pacer = context.uplink().pacer();
    return fragments >= Math.max(2, shape.rows())
        && pacer.backlogNs(Priority.STREAM) > timings.standingQueueNs()
        && pacer.standingNs() > timings.busyNs();
  }

  /** Whether a child asks for nothing but what this node forwards to it. */
  private boolean isForItsTree(Contact from, Ask ask, Shape shape) {
    int dataTrees = context.layout().dataTrees();
    int tree = ask.held().nextClearBit(0) % dataTrees;
    return ask.passesOn()
        && !ask.isBackfill()
        && trees.childrenOn(tree).contains(from.address())
        && IntStream.range(0, shape.total())
            .allMatch(index -> index % dataTrees == tree || ask.held().get(index));
  }

  /** When many lack one block, those who can pass it on get it first. */
  private long maxBacklogNs(Ask ask) {
    if (ask.isBackfill()) {
      return timings.backfillQueueNs();
    }
    // Repairs leave in what the stream spares of the line, and they are never left nothing.
    double busy = (double) context.uplink().pacer().bitsPerSecond() / context.uplink().usable();
    long mostNs = (long) (timings.repairWaitNs() * Math.max(LEAST_SPARE, 1 - busy));
    return ask.passesOn() ? mostNs : mostNs * 2 / 3;
  }

  /** Starts at a random index, so that two who are asked at once tend to send different ones. */
  private List<Integer> choose(Block block, Shape shape, Ask ask, int most) {
    BitSet held = block.held();
    List<Integer> useful = new ArrayList<>();
    int first = shape.total() == 0 ? 0 : context.random().nextInt(shape.total());
    for (int i = 0; i < shape.total(); i++) {
      int index = (first + i) % shape.total();
      if (!ask.held().get(index) && (block.isWhole() || held.get(index))) {
        useful.add(index);
      }
    }
    return useful.subList(0, Math.min(useful.size(), most));
  }

  /** Enough to fetch back to a keyframe, and then to take the whole stream from this node. */
  private TokenBucket budget(Contact asker) {
    double bytesPerSecond = 1.5 * streamBitsPerSecond.getAsLong() / 8 + 20_000;
    return budgets.renew(
        asker.address(), () -> new TokenBucket(bytesPerSecond, 4 * bytesPerSecond));
  }
}
