package org.coppice.overlay.repair;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.repair.BlockGossip.Holder;
import org.coppice.overlay.repair.RepairMessage.Ask;
import org.coppice.overlay.repair.RepairMessage.Lack;
import org.coppice.overlay.stream.Block;
import org.coppice.overlay.stream.Digest;
import org.coppice.overlay.stream.Fronts;
import org.coppice.overlay.stream.Pipeline;
import org.coppice.overlay.stream.Playout;
import org.coppice.overlay.stream.Window;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Smoothed;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** Decides when a block is overdue, whom to ask for it, and for how much. */
public final class Repairer implements Pipeline.Watcher {
  /** Whom a node can turn to. */
  public interface Helpers {
    /** The parents that still answer. */
    List<Contact> parents();

    boolean isParent(NodeId peer);

    /** A root's upload is the scarcest, so it is asked last. */
    boolean isRoot(NodeId peer);

    /** The share of fragments that live parents' links lose. */
    double loss();

    /** The parent on the data tree that this relay has children on. */
    @Nullable Edge upstream();

    /** Gossip has tried all the peers in the views, and needs others. */
    default void widenViews() {}
  }

  private static final long SHORTEST_WAIT_NS = Nanos.millis(12);

  /** With more loss than this, a tree that seems behind has probably lost the block. */
  private static final double LOSSY = 0.1;

  private static final long RECHECK_NS = Nanos.millis(40);

  /** Time for an answer, and for asking again. */
  private static final long LAST_CALL_NS = Nanos.millis(450);

  private static final long BEHIND_NS = Nanos.millis(100);
  private static final long SILENCE_NS = Nanos.millis(300);
  private static final int BACKFILL_AT_ONCE = 12;
  private static final int ASKS_BEFORE_GOSSIP = 2;
  private static final int MAX_OWED = 3;

  /** The requests for one block so far. */
  private static final class Want {
    final Set<NodeId> lacking = new HashSet<>();
    @Nullable NodeId asked;
    @Nullable Contact named;
    int asks;
    long askedNs;
    long nextNs;
  }

  private final Context context;
  private final Window window;
  private final Playout playout;
  private final Fronts fronts;
  private final Helpers helpers;
  private final Set<Rung> rungs;
  private final RepairServer server;
  private final BlockGossip gossip;
  private final ColorRepair ownColor;
  private final Alarm alarm;
  private final Map<Integer, Want> wants = new HashMap<>();
  private final Recent<NodeId, Integer> unanswered;

  /** How long the slowest needed tree runs behind the fastest. */
  private final Smoothed spread = new Smoothed(0.1, 100.0 * Nanos.MILLISECOND);

  private boolean isSilent;
  private long wholeByTreesNs;
  private long askedAheadNs = Nanos.LONG_AGO;

  /** {@code targets} draws peers from the Leaf Box views. */
  public Repairer(
      Context context,
      Pipeline pipeline,
      RepairServer server,
      Helpers helpers,
      Supplier<@Nullable Contact> targets,
      Set<Rung> rungs) {
    this.context = context;
    this.window = pipeline.window();
    this.playout = pipeline.playout();
    this.fronts = pipeline.fronts();
    this.helpers = helpers;
    this.rungs = rungs;
    this.server = server;
    gossip =
        new BlockGossip(
            context,
            window,
            server,
            rungs.contains(Rung.GOSSIP) ? targets : () -> null,
            this::onFewHolders,
            this::onHolder);
    ownColor = new ColorRepair(context, pipeline, helpers::upstream);
    alarm = new Alarm(context.timers(), this::scan);
    unanswered = new Recent<>(context.timers(), 32, Nanos.seconds(2));
    context.messenger().on(Lack.TYPE, Lack::read, this::onLack);
  }

  /** Called every tick: when even the digests stop, only gossip can say what is missing. */
  public void checkSilence(long heardFromTreesNs) {
    isSilent = context.nowNs() - heardFromTreesNs > SILENCE_NS;
    if (isRunning() && isSilent) {
      gossip.onTrouble();
    }
  }

  @Override
  public void onChange() {
    if (isRunning()) {
      Block front = window.get(playout.next());
      if (front != null) {
        alarm.within(
            front.isBackfill() ? 0 : Math.max(0, firstAskNs(window.newest()) - context.nowNs()));
      }
    }
  }

  @Override
  public void onWhole(Block block) {
    server.onWhole(block);
    if (block.isBackfill()) {
      onChange();
    }
  }

  @Override
  public void onWholeByTrees(long afterNs) {
    spread.add((double) afterNs);
    wholeByTreesNs = context.nowNs();
  }

  @Override
  public void onAnswer(Contact from) {
    unanswered.remove(from.id());
  }

  private boolean isRunning() {
    return playout.isStarted() && !playout.isEnded();
  }

  private void scan() {
    wants.keySet().removeIf(number -> number - playout.next() < 0);
    int backfills = 0;
    for (int number = playout.next(); isRunning() && number - window.newest() <= 0; number++) {
      Block block = window.get(number);
      if (block == null
          || block.isWhole()
          || (block.isBackfill() && backfills++ >= BACKFILL_AT_ONCE)) {
        continue;
      }
      Want want = wants.get(number);
      long atNs =
          want != null ? want.nextNs : block.isBackfill() ? context.nowNs() : firstAskNs(number);
      if (atNs <= context.nowNs()) {
        atNs =
            isOnlyLate(block, want) || (want != null && isBehind())
                ? context.nowNs() + RECHECK_NS
                : ask(block, wants.computeIfAbsent(number, key -> new Want()));
      }
      alarm.within(atNs - context.nowNs());
    }
  }

  /**
   * A block that sits in queues is asked for once, and late. Where the queues are everyone's, each
   * answer only makes them longer.
   */
  private boolean isOnlyLate(Block block, @Nullable Want want) {
    return helpers.loss() < LOSSY
        && (want != null || playout.dueNs(block) - context.nowNs() > LAST_CALL_NS)
        && fronts.willComplete(block, context.nowNs());
  }

  /**
   * While its own requests queue, retries would only hold up them and its reports to its parents.
   */
  private boolean isBehind() {
    return context.uplink().pacer().isBehindBy(BEHIND_NS);
  }

  /**
   * Waits as long as the trees usually take, and while parts still come; but only a quarter of the
   * time left.
   */
  private long firstAskNs(int number) {
    Block block = Objects.requireNonNull(window.get(number));
    long usualNs = block.noticedNs() + (long) spread.high();
    if (isSilent) {
      return block.noticedNs();
    }
    if (block.noticedNs() - wholeByTreesNs > Nanos.seconds(2)) {
      usualNs = block.noticedNs() + Math.min((long) spread.high(), Nanos.millis(100));
    }
    long latestNs = block.noticedNs() + (playout.dueNs(block) - block.noticedNs()) / 4;
    return Math.min(Math.max(usualNs, block.progressNs() + SHORTEST_WAIT_NS), latestNs);
  }

  /**
   * Returns when to ask again. As time runs out it asks sooner, without waiting for answers, and
   * for more.
   */
  private long ask(Block block, Want want) {
    // The last one asked has sent nothing at all in a whole round trip.
    if (want.asked != null
        && !want.lacking.contains(want.asked)
        && owed(want.asked) >= MAX_OWED
        && context.nowNs() - want.askedNs > context.messenger().rttNs(want.asked)) {
      gossip.distrust(want.asked);
    }
    if (!block.isBackfill() && rungs.contains(Rung.PARENT)) {
      ownColor.onTrouble();
    }
    Contact helper = choose(block, want);
    want.askedNs = context.nowNs();
    if (!block.isBackfill() && (helper == null || want.asks >= ASKS_BEFORE_GOSSIP)) {
      gossip.onTrouble();
    }
    long rttNs = helper == null ? Nanos.millis(50) : context.messenger().rttNs(helper.id());
    long timeoutNs = rttNs + rttNs / 4 + Nanos.millis(block.isBackfill() ? 250 : 40);
    long usableNs = playout.dueNs(block) - context.nowNs() - rttNs;
    // With no tree each answer is a whole block, and a second copy would fill the helper's line.
    long shortestNs = isSilent ? Math.max(SHORTEST_WAIT_NS, rttNs) : SHORTEST_WAIT_NS;
    // This helper may be too far to answer in time, but a nearer one is not.
    long tooLateNs = isSilent ? timeoutNs : Math.min(timeoutNs, 2 * RECHECK_NS);
    want.nextNs =
        context.nowNs()
            + (usableNs < 0 ? tooLateNs : Math.max(shortestNs, Math.min(timeoutNs, usableNs / 3)));
    want.asked = helper == null ? null : helper.id();
    if (helper == null) {
      want.lacking.clear();
    } else {
      Digest digest = block.digest();
      int needed = digest == null ? 1 : digest.shape().data() - block.held().cardinality();
      int extra =
          (int) (1.5 * needed * helpers.loss() + 0.8)
              + (want.asks > 0 && usableNs < 3 * timeoutNs ? 1 : 0);
      want.asks++;
      send(
          helper,
          new Ask(
              block.number(),
              digest == null,
              block.isBackfill(),
              context.uplink().limit() > 0,
              Math.min(255, extra),
              block.held()));
    }
    return want.nextNs;
  }

  private void send(Contact helper, Ask ask) {
    unanswered.put(helper.id(), owed(helper.id()) + 1);
    context.messenger().send(helper, ask);
  }

  /** The requests sent to the peer since it last answered one. */
  private int owed(NodeId peer) {
    return Objects.requireNonNullElse(unanswered.get(peer), 0);
  }

  /** The helper likely to answer soonest: near, and not sitting on earlier requests. */
  private @Nullable Contact choose(Block block, Want want) {
    List<Contact> candidates =
        new ArrayList<>(rungs.contains(Rung.PARENT) && !isSilent ? helpers.parents() : List.of());
    Set<NodeId> sure = new HashSet<>();
    for (Holder holder : gossip.holders()) {
      if (isSilent && helpers.isParent(holder.peer().id())) {
        // It has become a parent since, and sends nothing.
        gossip.distrust(holder.peer().id());
        continue;
      }

      // One that was keeping up a moment ago is likely to have the blocks since.
      if (holder.holdings().has(block.number())) {
        sure.add(holder.peer().id());
        candidates.add(holder.peer());
      } else if (isSilent && block.number() - holder.holdings().newest() > 0) {
        candidates.add(holder.peer());
      }
    }
    if (want.named != null) {
      sure.add(want.named.id());
      candidates.add(want.named);
    }
    Contact best = null;
    long bestNs = Long.MAX_VALUE;
    for (int i = 0; i < candidates.size(); i++) {
      NodeId id = candidates.get(i).id();

      boolean isSecondChoice =
          helpers.isRoot(id) || gossip.isBusy(id) || (want.asks > 0 && !sure.contains(id));
      long costNs =
          context.messenger().rttNs(id)
              + Nanos.millis(
                  100L * owed(id) + (isSecondChoice ? 150 : 0) + context.random().nextInt(30));
      if (costNs < bestNs && !want.lacking.contains(id)) {
        best = candidates.get(i);
        bestNs = costNs;
      }
    }
    return best;
  }

  private void onLack(Contact from, Lack lack) {
    gossip.onLack(from.id(), lack.block());
    if (owed(from.id()) > 1) {
      unanswered.put(from.id(), 1);
    }
    Want want = wants.get(lack.block());
    if (want != null && from.id().equals(want.asked) && want.lacking.add(from.id())) {
      // Where many lack a block, nobody near has it yet, and asking takes the upload that would
      // bring it.
      long pauseNs = Math.min(RECHECK_NS, SHORTEST_WAIT_NS * (want.asks - 1));
      Contact named = lack.holder();
      if (named != null
          && !want.lacking.contains(named.id())
          && context.messenger().isLinked(named.id())
          && context.messenger().admit(named, from)) {
        want.named = named;
        pauseNs = 0;
      }
      want.nextNs = context.nowNs() + pauseNs;
      alarm.within(pauseNs);
    }
  }

  /** Handshakes with strangers are worth their cost only to a node that no tree feeds. */
  private void onFewHolders() {
    if (isSilent && rungs.contains(Rung.GOSSIP)) {
      helpers.widenViews();
    }
  }

  /** A claim to newer blocks is believed only once the newest one's digest has come from it. */
  private void onHolder(Holder holder) {
    if (isSilent && helpers.isParent(holder.peer().id())) {
      // It has the stream, and has not sent it.
      gossip.distrust(holder.peer().id());
      return;
    }
    wants.forEach(
        (number, want) -> {
          if (holder.holdings().has(number)) {
            want.lacking.remove(holder.peer().id());
            if (want.asked == null) {
              want.nextNs = context.nowNs();
              alarm.within(0);
            }
          }
        });
    int theirs = holder.holdings().newest() - Long.numberOfTrailingZeros(holder.holdings().whole());

    if (isRunning()
        && theirs - window.newest() > 0
        && isSilent
        && owed(holder.peer().id()) < MAX_OWED
        && context.nowNs() - askedAheadNs > Nanos.millis(40)) {
      askedAheadNs = context.nowNs();
      send(
          holder.peer(),
          new Ask(theirs, true, false, context.uplink().limit() > 0, 0, new BitSet()));
    }
  }
}
