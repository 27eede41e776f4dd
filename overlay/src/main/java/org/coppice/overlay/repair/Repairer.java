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
import org.coppice.overlay.stream.EarlyFragments;
import org.coppice.overlay.stream.Fronts;
import org.coppice.overlay.stream.Pipeline;
import org.coppice.overlay.stream.Playout;
import org.coppice.overlay.stream.Window;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.RepairTimings;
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

  /** With more loss than this, a tree that seems behind has probably lost the block. */
  private static final double LOSSY = 0.1;

  private static final int BACKFILL_AT_ONCE = 12;
  private static final int ASKS_BEFORE_GOSSIP = 2;

  private final Context context;
  private final Window window;
  private final Playout playout;
  private final Fronts fronts;
  private final EarlyFragments early;
  private final Helpers helpers;
  private final Set<Rung> rungs;
  private final RepairServer server;
  private final BlockGossip gossip;
  private final ColorRepair ownColor;
  private final Alarm alarm;
  private final RepairTimings timings;
  private final Patience patience;
  private final Debts debts;
  private final Map<Integer, Request> requests = new HashMap<>();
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
    this.early = pipeline.early();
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
    timings = context.timings().repair();
    patience = new Patience(timings);
    debts = new Debts(context.timers(), timings.memoryNs());
    context.messenger().on(Lack.TYPE, Lack::read, this::onLack);
  }

  /** Called every tick: when even the digests stop, only gossip can say what is missing. */
  public void checkSilence(long heardFromTreesNs) {
    patience.onTick(Math.max(heardFromTreesNs, fronts.movedNs()), context.nowNs());
    if (isRunning() && patience.isSilent()) {
      gossip.onTrouble();
    }
  }

  @Override
  public void onChange() {
    if (isRunning()) {
      Block front = window.get(playout.next());
      if (front != null) {
        alarm.within(
            front.isBackfill()
                ? 0
                : Math.max(
                    0,
                    overdueNs(Objects.requireNonNull(window.get(window.newest())))
                        - context.nowNs()));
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
    patience.onWholeByTrees(afterNs, context.nowNs());
  }

  @Override
  public void onAnswer(Contact from) {
    debts.onAnswer(from.id());
  }

  private boolean isRunning() {
    return playout.isStarted() && !playout.isEnded();
  }

  private void scan() {
    requests.keySet().removeIf(number -> number - playout.next() < 0);
    int backfills = 0;
    for (int number = playout.next(); isRunning() && number - window.newest() <= 0; number++) {
      Block block = window.get(number);
      if (block == null
          || block.isWhole()
          || (block.isBackfill() && backfills++ >= BACKFILL_AT_ONCE)) {
        continue;
      }
      Request request = requests.get(number);
      long atNs =
          request != null
              ? request.nextNs()
              : block.isBackfill() ? context.nowNs() : overdueNs(block);
      if (atNs <= context.nowNs()) {
        atNs =
            isOnlyLate(block, request) || (request != null && isBehind())
                ? context.nowNs() + timings.recheckNs()
                : ask(block, requests.computeIfAbsent(number, key -> new Request()));
      }
      alarm.within(atNs - context.nowNs());
    }
  }

  /**
   * A block that sits in queues is asked for once, and late. Where the queues are everyone's, each
   * answer only makes them longer.
   */
  private boolean isOnlyLate(Block block, @Nullable Request request) {
    return helpers.loss() < LOSSY
        && (request != null || playout.dueNs(block) - context.nowNs() > timings.lastCallNs())
        && willComplete(block);
  }

  private boolean willComplete(Block block) {
    Digest digest = block.digest();
    if (digest == null) {
      return fronts.isDigestComing(block.number(), context.nowNs());
    }
    BitSet expected = block.held();
    for (int index = 0; index < digest.shape().total(); index++) {
      int tree = index % context.layout().dataTrees();
      if (fronts.outlook(tree, block.number(), context.nowNs()) == Fronts.Outlook.COMING) {
        expected.set(index);
      }
    }
    return expected.cardinality() >= digest.shape().data();
  }

  /**
   * While its own requests queue, retries would only hold up them and its reports to its parents.
   */
  private boolean isBehind() {
    return context.uplink().pacer().isBehindBy(timings.standingQueueNs());
  }

  private long overdueNs(Block block) {
    return patience.overdueNs(block.noticedNs(), block.progressNs(), playout.dueNs(block));
  }

  /**
   * Returns when to ask again. As time runs out it asks sooner, without waiting for answers, and
   * for more.
   */
  private long ask(Block block, Request request) {
    // The last one asked has sent nothing at all in a whole round trip.
    NodeId awaited = request.awaited();
    if (awaited != null
        && debts.isDefaulting(awaited)
        && context.nowNs() - request.askedNs() > context.messenger().rttNs(awaited)) {
      gossip.distrust(awaited);
    }
    if (!block.isBackfill() && rungs.contains(Rung.PARENT)) {
      ownColor.onTrouble();
    }
    Contact helper = choose(block, request);
    if (!block.isBackfill() && (helper == null || request.asks() >= ASKS_BEFORE_GOSSIP)) {
      gossip.onTrouble();
    }
    long rttNs = helper == null ? timings.guessedRttNs() : context.messenger().rttNs(helper.id());
    long timeoutNs = timings.answerNs(rttNs, block.isBackfill());
    long usableNs = playout.dueNs(block) - context.nowNs() - rttNs;
    // With no tree each answer is a whole block, and a second copy would fill the helper's line.
    long shortestNs =
        patience.isSilent() ? Math.max(timings.shortestNs(), rttNs) : timings.shortestNs();
    // This helper may be too far to answer in time, but a nearer one is not.
    long tooLateNs = patience.isSilent() ? timeoutNs : Math.min(timeoutNs, 2 * timings.recheckNs());
    long againNs =
        context.nowNs()
            + (usableNs < 0 ? tooLateNs : Math.max(shortestNs, Math.min(timeoutNs, usableNs / 3)));
    if (helper == null) {
      request.onNobodyToAsk(againNs);
    } else {
      Digest digest = block.digest();
      int needed = digest == null ? 1 : digest.shape().data() - block.held().cardinality();
      int extra =
          (int) (1.5 * needed * helpers.loss() + 0.8)
              + (request.asks() > 0 && usableNs < 3 * timeoutNs ? 1 : 0);
      request.onAsked(helper.id(), context.nowNs(), againNs);
      send(
          helper,
          new Ask(
              block.number(),
              digest == null,
              block.isBackfill(),
              context.uplink().limit() > 0,
              Math.min(255, extra),
              digest == null ? early.indices(block.number()) : block.held()));
    }
    return againNs;
  }

  private void send(Contact helper, Ask ask) {
    debts.onAsked(helper.id());
    context.trace(() -> "asks " + helper.id() + ": " + ask);
    context.messenger().send(helper, ask);
  }

  /** The helper likely to answer soonest: near, and not sitting on earlier requests. */
  private @Nullable Contact choose(Block block, Request request) {
    List<Contact> candidates =
        new ArrayList<>(
            rungs.contains(Rung.PARENT) && !patience.isSilent() ? helpers.parents() : List.of());
    Set<NodeId> sure = new HashSet<>();
    for (Holder holder : gossip.holders()) {
      if (patience.isSilent() && helpers.isParent(holder.peer().id())) {
        // It has become a parent since, and sends nothing.
        gossip.distrust(holder.peer().id());
        continue;
      }

      // One that was keeping up a moment ago is likely to have the blocks since.
      if (holder.holdings().has(block.number())) {
        sure.add(holder.peer().id());
        candidates.add(holder.peer());
      } else if (patience.isSilent() && block.number() - holder.holdings().newest() > 0) {
        candidates.add(holder.peer());
      }
    }
    Contact named = request.named();
    if (named != null) {
      sure.add(named.id());
      candidates.add(named);
    }
    Contact best = null;
    long bestNs = Long.MAX_VALUE;
    for (int i = 0; i < candidates.size(); i++) {
      NodeId id = candidates.get(i).id();

      boolean isSecondChoice =
          helpers.isRoot(id) || gossip.isBusy(id) || (request.asks() > 0 && !sure.contains(id));
      long costNs =
          context.messenger().rttNs(id)
              + Nanos.millis(
                  100L * debts.of(id) + (isSecondChoice ? 150 : 0) + context.random().nextInt(30));
      if (costNs < bestNs && !request.wasRefusedBy(id)) {
        best = candidates.get(i);
        bestNs = costNs;
      }
    }
    return best;
  }

  private void onLack(Contact from, Lack lack) {
    gossip.onLack(from.id(), lack.block());
    debts.onRefusal(from.id());
    Request request = requests.get(lack.block());
    if (request != null && from.id().equals(request.awaited())) {
      Contact named = lack.holder();
      boolean isPointed =
          named != null
              && !named.id().equals(from.id())
              && !request.wasRefusedBy(named.id())
              && context.messenger().isLinked(named.id())
              && context.messenger().admit(named, from);
      // Where many lack a block, nobody near has it yet, and asking takes the upload that would
      // bring it.
      long pauseNs =
          isPointed
              ? 0
              : Math.min(timings.recheckNs(), timings.shortestNs() * (request.asks() - 1));
      request.onRefused(from.id(), isPointed ? named : null, context.nowNs() + pauseNs);
      alarm.within(pauseNs);
    }
  }

  /** Handshakes with strangers are worth their cost only to a node that no tree feeds. */
  private void onFewHolders() {
    if (patience.isSilent() && rungs.contains(Rung.GOSSIP)) {
      helpers.widenViews();
    }
  }

  /** A claim to newer blocks is believed only once the newest one's digest has come from it. */
  private void onHolder(Holder holder) {
    if (patience.isSilent() && helpers.isParent(holder.peer().id())) {
      // It has the stream, and has not sent it.
      gossip.distrust(holder.peer().id());
      return;
    }
    requests.forEach(
        (number, request) -> {
          if (holder.holdings().has(number)
              && request.onAdvert(holder.peer().id(), context.nowNs())) {
            alarm.within(0);
          }
        });
    int theirs = holder.holdings().newest() - Long.numberOfTrailingZeros(holder.holdings().whole());

    if (isRunning()
        && theirs - window.newest() > 0
        && patience.isSilent()
        && !debts.isDefaulting(holder.peer().id())
        && context.nowNs() - askedAheadNs > timings.recheckNs()) {
      askedAheadNs = context.nowNs();
      send(
          holder.peer(),
          new Ask(theirs, true, false, context.uplink().limit() > 0, 0, new BitSet()));
    }
  }
}
