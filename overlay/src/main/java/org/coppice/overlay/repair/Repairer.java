package org.coppice.overlay.repair;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.repair.Asker.Need;
import org.coppice.overlay.repair.Asker.Urgency;
import org.coppice.overlay.repair.BlockGossip.Holder;
import org.coppice.overlay.repair.RepairMessage.Holdings;
import org.coppice.overlay.repair.RepairMessage.Lack;
import org.coppice.overlay.repair.Shortfall.Gap;
import org.coppice.overlay.repair.Shortfall.Phase;
import org.coppice.overlay.repair.Shortfall.Stripe;
import org.coppice.overlay.stream.Block;
import org.coppice.overlay.stream.Digest;
import org.coppice.overlay.stream.Fronts;
import org.coppice.overlay.stream.Fronts.Outlook;
import org.coppice.overlay.stream.Pipeline;
import org.coppice.overlay.stream.Playout;
import org.coppice.overlay.stream.Shape;
import org.coppice.overlay.stream.Window;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** Watches the blocks that are not whole, and asks for what the trees will not bring in time. */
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

    /** Gossip has tried all the peers in the views, and needs others. */
    default void widenViews() {}
  }

  private enum Flow {
    /** Some tree brings something. */
    FLOWING,
    /** None does, so only gossip can say what is missing. */
    SILENT
  }

  private static final int BACKFILL_AT_ONCE = 8;

  /** In a second: one for each block of a thin stream, and some to spare. */
  private static final double FEWEST_REFUSALS = 15;

  /** A request and its refusal take about 1,200 bits, so these take 3% of the stream's rate. */
  private static final double STREAM_BITS_A_REFUSAL = 40_000;

  private static final int FAILURES_BEFORE_GOSSIP = 2;

  /** How many blocks beyond the newest digest are pursued, on a peer's word alone. */
  private static final int MAX_AHEAD = 12;

  private final Context context;
  private final RepairTimings timings;
  private final Pipeline pipeline;
  private final Window window;
  private final Playout playout;
  private final Fronts fronts;
  private final Helpers helpers;
  private final RepairServer server;
  private final BlockGossip gossip;
  private final HelperChoice choice;
  private final Asker asker;
  private final LossRate loss;
  private final Alarm alarm;
  private final Map<Integer, BlockRequest> requests = new HashMap<>();

  /** Where nobody has a block, asking on and on would take the upload that could bring it. */
  private final TokenBucket refusals = new TokenBucket(1, Double.MAX_VALUE);

  private Flow feed = Flow.FLOWING;
  private int sampled;

  /** {@code targets} draws peers from the Leaf Box views. */
  public Repairer(
      Context context,
      Pipeline pipeline,
      RepairServer server,
      Helpers helpers,
      Supplier<@Nullable Contact> targets,
      Set<Rung> rungs) {
    this.context = context;
    this.timings = context.timings().repair();
    this.pipeline = pipeline;
    this.window = pipeline.window();
    this.playout = pipeline.playout();
    this.fronts = pipeline.fronts();
    this.helpers = helpers;
    this.server = server;
    boolean gossips = rungs.contains(Rung.GOSSIP);
    gossip =
        new BlockGossip(
            context,
            server::holdings,
            () -> gossips ? unlessSilentParent(targets.get()) : null,
            gossips ? this::onFewHolders : () -> {},
            this::onHolder);
    choice = new HelperChoice(context);
    asker = new Asker(context, fronts, helpers, gossip, choice, rungs);
    loss = new LossRate(fronts, context.layout().dataTrees());
    alarm = new Alarm(context.timers(), this::scan);
    context.messenger().on(Lack.TYPE, Lack::read, this::onLack);
  }

  /** Called every tick, with the time at which a digest last came down a tree. */
  public void checkSilence(long heardFromTreesNs) {
    long stillNs = context.nowNs() - Math.max(heardFromTreesNs, fronts.movedNs());
    Flow now = stillNs > timings.stallNs() ? Flow.SILENT : Flow.FLOWING;
    if (now != feed && isRunning()) {
      context.trace(() -> "the trees are " + now);
    }
    feed = now;
    if (isRunning() && feed == Flow.SILENT) {
      gossip.onTrouble();
    }
  }

  @Override
  public void onChange() {
    if (isRunning()) {
      Block recent = window.get(window.newest() - 2);
      if (recent != null && recent.number() != sampled) {
        sampled = recent.number();
        loss.sample(recent, context.nowNs());
      }
      alarm.within(feed == Flow.SILENT ? 0 : timings.burstNs());
    }
  }

  @Override
  public void onWhole(Block block) {
    BlockRequest done = requests.remove(block.number());
    // Only refusals that lead to nothing count.
    refusals.adjust(done == null ? 0 : done.failures(), context.nowNs());
    server.onWhole(block);
    if (block.isBackfill()) {
      alarm.within(0);
    }
  }

  @Override
  public void onAnswer(Contact from) {
    choice.onAnswer(from.id());
  }

  private boolean isRunning() {
    return playout.isStarted() && !playout.isEnded();
  }

  private void scan() {
    if (!isRunning()) {
      requests.clear();
      return;
    }
    if (feed == Flow.SILENT) {
      // A parent that advertises the stream and does not send it is no helper.
      gossip.holders().stream()
          .map(holder -> holder.peer().id())
          .filter(helpers::isParent)
          .forEach(gossip::distrust);
    }
    Set<Integer> open = openBlocks();
    requests.keySet().retainAll(open);
    open.forEach(this::pursue);
    if (!open.isEmpty()) {
      alarm.within(timings.burstNs());
    }
  }

  /** The blocks that are known or said to exist, and are not whole. */
  private Set<Integer> openBlocks() {
    Set<Integer> open = new LinkedHashSet<>();
    int backfills = 0;
    int newest = window.newest();
    for (int number = playout.next(); number - newest <= MAX_AHEAD; number++) {
      Block block = window.get(number);
      if (block == null
          ? number - newest > 0 && !pipeline.early().indices(number).isEmpty()
          : !block.isWhole() && (!block.isBackfill() || backfills++ < BACKFILL_AT_ONCE)) {
        open.add(number);
      }
    }
    for (Holder holder : feed == Flow.SILENT ? gossip.holders() : List.<Holder>of()) {
      Holdings theirs = holder.holdings();
      int last = theirs.newest() - Long.numberOfTrailingZeros(theirs.whole());
      // Far behind, the blocks in between are past their deadline.
      for (int number = last - newest > MAX_AHEAD ? last : newest + 1;
          number - last <= 0 && last - newest > 0;
          number++) {
        open.add(number);
      }
    }
    return open;
  }

  private void pursue(int number) {
    long nowNs = context.nowNs();
    Block block = window.get(number);
    Digest digest = block == null ? null : block.digest();
    BitSet held = block == null || digest == null ? null : block.held();
    BlockRequest request = requests.computeIfAbsent(number, key -> new BlockRequest(timings));
    for (BlockRequest.Part failed : request.settle(held, nowNs)) {
      if (choice.isDefaulting(failed.helper())
          && nowNs - failed.askedNs() > context.messenger().rttNs(failed.helper())) {
        gossip.distrust(failed.helper());
      }
    }
    // While its own requests queue, retries would only hold up them and its reports to its parents.
    boolean isHeldBack =
        refusals.waitNs(1, nowNs) > 0
            || (request.failures() > 0
                && context.uplink().pacer().isBehindBy(timings.standingQueueNs()));
    if (request.state(nowNs) != BlockRequest.State.PAUSED && !isHeldBack) {
      Need need = need(number, block, request);
      boolean hasHelpers =
          (digest == null || held == null)
              ? seekDigest(need)
              : seekFragments(need, digest.shape(), held);
      if (!hasHelpers) {
        request.onNobodyToAsk(nowNs);
      }
      if (need.urgency() != Urgency.BACKFILL
          && (!hasHelpers || request.failures() >= FAILURES_BEFORE_GOSSIP)) {
        gossip.onTrouble();
      }
    }
    alarm.within(Math.min(timings.burstNs(), request.wakeNs(nowNs) - nowNs));
  }

  private Need need(int number, @Nullable Block block, BlockRequest request) {
    // A block beyond the newest digest is due a little later than that one.
    Block dated = block != null ? block : window.get(window.newest());
    long leftNs = dated == null ? 0 : playout.dueNs(dated) - context.nowNs();
    Urgency urgency = leftNs < timings.lastCallNs() ? Urgency.LATE : Urgency.LIVE;
    if (block != null && block.isBackfill()) {
      return new Need(number, Urgency.BACKFILL, timings.latencyNs(), 0, request);
    } else if (feed == Flow.SILENT) {
      urgency = Urgency.CUT_OFF;
    } else if (!isAnyComing(number)) {
      urgency = Urgency.LIVE;
    }
    return new Need(number, urgency, leftNs, Math.max(loss.share(), helpers.loss()), request);
  }

  private boolean seekFragments(Need need, Shape shape, BitSet held) {
    List<Stripe> stripes = new ArrayList<>();
    for (int tree = 0; tree < context.layout().dataTrees(); tree++) {
      stripes.add(
          new Stripe(
              tree,
              fronts.outlook(tree, need.block(), context.nowNs()),
              need.urgency() != Urgency.BACKFILL && pipeline.forwardsOn(tree),
              fronts.movedNs(tree)));
    }
    Phase phase =
        need.urgency() != Urgency.LIVE
            ? Phase.LAST_CALL
            : need.leftNs() < timings.pressingNs() ? Phase.PRESSING : Phase.EARLY;
    if (Shortfall.isPremature(stripes, phase)) {
      return true;
    }
    BitSet covered = need.request().awaited();
    covered.or(held);
    List<Gap> gaps = Shortfall.of(shape, covered, stripes, phase, need.loss());
    context.check(
        "repair asks for nothing that is held or awaited",
        () -> gaps.stream().noneMatch(gap -> gap.fragments().intersects(covered)));
    return asker.askForFragments(need, shape, gaps);
  }

  private boolean seekDigest(Need need) {
    long nowNs = context.nowNs();
    if (need.request().state(nowNs) == BlockRequest.State.ASKED
        || (need.urgency() == Urgency.LIVE && fronts.isDigestComing(need.block(), nowNs))) {
      return true;
    }
    BitSet claimed = pipeline.early().indices(need.block());
    Set<@Nullable NodeId> senders = new HashSet<>();
    claimed.stream().forEach(i -> senders.add(fronts.sender(i % context.layout().dataTrees())));
    if (need.urgency() == Urgency.LIVE && isAnyComing(need.block())) {
      // What else it needs will show once it has the digest.
      claimed.set(0, Shape.MAX_FRAGMENTS);
    }
    return asker.askForDigest(need, claimed, senders::contains);
  }

  private boolean isAnyComing(int number) {
    for (int tree = 0; tree < context.layout().dataTrees(); tree++) {
      if (fronts.outlook(tree, number, context.nowNs()) == Outlook.COMING) {
        return true;
      }
    }
    return false;
  }

  private void onLack(Contact from, Lack lack) {
    gossip.onLack(from.id(), lack.block());
    choice.onRefusal(from.id());
    double aSecond =
        Math.max(FEWEST_REFUSALS, server.streamBitsPerSecond() / STREAM_BITS_A_REFUSAL);
    refusals.setRate(aSecond, 2 * aSecond, context.nowNs());
    refusals.adjust(-1, context.nowNs());
    BlockRequest request = requests.get(lack.block());
    if (request != null && request.awaits(from.id())) {
      Contact named = lack.holder();
      boolean isUsable =
          named != null
              && context.messenger().isLinked(named.id())
              && context.messenger().admit(named, from);
      context.trace(() -> from.id() + " lacks block " + lack.block());
      request.onRefused(from.id(), isUsable ? named : null, context.nowNs());
      alarm.within(0);
    }
  }

  private @Nullable Contact unlessSilentParent(@Nullable Contact peer) {
    return peer != null && feed == Flow.SILENT && helpers.isParent(peer.id()) ? null : peer;
  }

  /** Handshakes with strangers are worth their cost only to a node that no tree feeds. */
  private void onFewHolders() {
    if (feed == Flow.SILENT) {
      helpers.widenViews();
    }
  }

  private void onHolder(Holder holder) {
    requests.forEach(
        (number, request) -> {
          if (holder.holdings().has(number)) {
            request.onAdvert(holder.peer().id());
          }
        });
    alarm.within(0);
  }
}
