package org.coppice.overlay.repair;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.repair.RepairMessage.Holdings;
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

  enum State {
    /** It only answers others. */
    QUIET,
    /** It sends its holdings every round. */
    GOSSIPING,
    /** The trouble has passed. It sends nothing, but still takes note of answers. */
    LISTENING
  }

  record Holder(Contact peer, Holdings holdings) {}

  private final Context context;
  private final RepairTimings timings;

  /** What this node holds, as an answer or not. */
  private final Function<Boolean, Holdings> own;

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
  private int idleRounds;
  private int newestAtLastRound;
  private int rounds;

  /** Who last knew of a block before this node did. Others may be living on gossip themselves. */
  private @Nullable NodeId leaderId;

  BlockGossip(
      Context context,
      Function<Boolean, Holdings> own,
      Supplier<@Nullable Contact> targets,
      Runnable onFewHolders,
      Consumer<Holder> onHolder) {
    this.onFewHolders = onFewHolders;
    this.context = context;
    timings = context.timings().repair();
    this.own = own;
    this.targets = targets;
    this.onHolder = onHolder;
    holders = new Recent<>(context.timers(), 8, timings.advertNs());
    distrusted = new Recent<>(context.timers(), 16, timings.advertNs());
    justDrawn = new Recent<>(context.timers(), 32, timings.redrawNs());
    busy = new Recent<>(context.timers(), 8, timings.busyNs());
    round = new Alarm(context.timers(), this::gossip);
    context.messenger().on(Holdings.TYPE, Holdings::read, this::onHoldings);
  }

  State state() {
    long sinceNs = context.nowNs() - troubleNs;
    return sinceNs <= timings.troubleNs()
        ? State.GOSSIPING
        : sinceNs <= timings.memoryNs() ? State.LISTENING : State.QUIET;
  }

  /** The parents are not enough just now. */
  void onTrouble() {
    troubleNs = context.nowNs();
    if (!round.isSet()) {
      context.trace(() -> "starts to gossip");
      idleRounds = 0;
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
    if (state() != State.GOSSIPING) {
      return;
    }
    List<Holder> known = holders();
    Holdings mine = own.apply(false);
    Holder leader = leaderId == null ? null : holders.get(leaderId);
    Holder other = known.isEmpty() ? null : known.get(context.random().nextInt(known.size()));
    Stream.of(leader, other)
        .filter(Objects::nonNull)
        .map(Holder::peer)
        .distinct()
        .forEach(peer -> context.messenger().send(peer, mine));
    int wanted =
        known.isEmpty()
            ? ENOUGH_HOLDERS
            : known.size() - busy.size() < ENOUGH_HOLDERS || rounds++ % 8 == 0 ? 1 : 0;
    for (int draws = 0; draws < MAX_DRAWS && wanted > 0; draws++) {
      Contact drawn = targets.get();
      if (drawn != null
          && !holders.contains(drawn.id())
          && !distrusted.contains(drawn.id())
          && !justDrawn.contains(drawn.id())) {
        justDrawn.put(drawn.id(), true);
        context.messenger().send(drawn, mine);
        wanted--;
      }
    }
    if (wanted > 0 && known.size() - busy.size() < ENOUGH_HOLDERS) {
      onFewHolders.run();
    }
    idleRounds = mine.newest() == newestAtLastRound ? idleRounds + 1 : 0;
    newestAtLastRound = mine.newest();
    round.after(timings.roundNs(idleRounds));
  }

  private void onHoldings(Contact from, Holdings theirs) {
    if (theirs.whole() != 0 && !distrusted.contains(from.id()) && state() != State.QUIET) {
      Holder holder = new Holder(from, theirs);
      holders.put(from.id(), holder);
      leaderId = theirs.newest() - own.apply(true).newest() > 0 ? from.id() : leaderId;
      onHolder.accept(holder);
    }
    if (!theirs.isAnswer() && answers.take(1, context.nowNs())) {
      Holdings mine = own.apply(true);
      if (mine.whole() != 0) {
        context.messenger().send(from, mine);
      }
    }
  }
}
