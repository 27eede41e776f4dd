package org.coppice.overlay.repair;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.repair.RepairMessage.Holdings;
import org.coppice.overlay.stream.Window;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * Rung 3: finds peers who hold what this node lacks. It is silent while the parents suffice, runs a
 * round every 100 ms while they do not, and slows down when nobody has anything newer.
 */
final class BlockGossip {
  private static final int ENOUGH_HOLDERS = 4;
  private static final int MAX_DRAWS = 128;

  record Holder(Contact peer, Holdings holdings) {}

  private final Context context;
  private final RepairTimings timings;
  private final Window window;
  private final RepairServer server;
  private final Supplier<@Nullable Contact> targets;
  private final Runnable onFewHolders;
  private final Consumer<Holder> onHolder;
  private final Recent<NodeId, Holder> holders;
  private final Recent<NodeId, Boolean> distrusted;
  private final Recent<NodeId, Boolean> justDrawn;
  private final Recent<NodeId, Boolean> busy;
  private final TokenBucket answers = new TokenBucket(60, 60);
  private final Alarm round;
  private long troubleNs = Nanos.LONG_AGO;
  private long periodNs;
  private int newestAtLastRound;
  private int rounds;

  /** Who last knew of a block before this node did. Others may be living on gossip themselves. */
  private @Nullable NodeId leaderId;

  BlockGossip(
      Context context,
      Window window,
      RepairServer server,
      Supplier<@Nullable Contact> targets,
      Runnable onFewHolders,
      Consumer<Holder> onHolder) {
    this.onFewHolders = onFewHolders;
    this.context = context;
    timings = context.timings().repair();
    this.window = window;
    this.server = server;
    this.targets = targets;
    this.onHolder = onHolder;
    holders = new Recent<>(context.timers(), 8, timings.watchNs());
    distrusted = new Recent<>(context.timers(), 16, timings.watchNs());
    justDrawn = new Recent<>(context.timers(), 32, timings.redrawNs());
    busy = new Recent<>(context.timers(), 8, timings.busyNs());
    round = new Alarm(context.timers(), this::gossip);
    context.messenger().on(Holdings.TYPE, Holdings::read, this::onHoldings);
  }

  /** The parents are not enough just now. */
  void onTrouble() {
    troubleNs = context.nowNs();
    if (!round.isSet()) {
      periodNs = timings.roundNs();
      round.after(0);
    }
  }

  /**
   * The peer advertises and does not send. Its adverts are ignored for a while, and another is
   * sought.
   */
  void distrust(NodeId peer) {
    holders.remove(peer);
    distrusted.put(peer, true);
  }

  /** The peer has refused a block. If it had advertised that one, its line is full. */
  void onLack(NodeId peer, int block) {
    Holder holder = holders.get(peer);
    if (holder != null && holder.holdings().has(block)) {
      busy.put(peer, true);
    }
  }

  boolean isBusy(NodeId peer) {
    return busy.contains(peer);
  }

  List<Holder> holders() {
    return holders.values();
  }

  private void gossip() {
    if (context.nowNs() - troubleNs > timings.silenceNs()) {
      return;
    }
    List<Holder> known = holders();
    Holdings own = server.holdings(false);
    Holder leader = leaderId == null ? null : holders.get(leaderId);
    Holder other = known.isEmpty() ? null : known.get(context.random().nextInt(known.size()));
    Stream.of(leader, other)
        .filter(Objects::nonNull)
        .map(Holder::peer)
        .distinct()
        .forEach(peer -> context.messenger().send(peer, own));
    int wanted =
        known.isEmpty()
            ? 3
            : known.size() - busy.size() < ENOUGH_HOLDERS || rounds++ % 8 == 0 ? 1 : 0;
    for (int draws = 0; draws < MAX_DRAWS && wanted > 0; draws++) {
      Contact drawn = targets.get();
      if (drawn != null
          && !holders.contains(drawn.id())
          && !distrusted.contains(drawn.id())
          && !justDrawn.contains(drawn.id())) {
        justDrawn.put(drawn.id(), true);
        context.messenger().send(drawn, own);
        wanted--;
      }
    }
    if (wanted > 0 && known.size() - busy.size() < ENOUGH_HOLDERS) {
      onFewHolders.run();
    }
    periodNs =
        window.newest() != newestAtLastRound
            ? timings.roundNs()
            : Math.min(timings.memoryNs(), periodNs * 9 / 8);
    newestAtLastRound = window.newest();
    round.after(periodNs);
  }

  private void onHoldings(Contact from, Holdings theirs) {
    if (theirs.whole() != 0
        && !distrusted.contains(from.id())
        && context.nowNs() - troubleNs <= timings.memoryNs()) {
      Holder holder = new Holder(from, theirs);
      holders.put(from.id(), holder);
      leaderId = theirs.newest() - window.newest() > 0 ? from.id() : leaderId;
      onHolder.accept(holder);
    }
    if (!theirs.isAnswer() && answers.take(1, context.nowNs())) {
      Holdings own = server.holdings(true);
      if (own.whole() != 0) {
        context.messenger().send(from, own);
      }
    }
  }
}
