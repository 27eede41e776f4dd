package org.coppice.overlay.stream;

import java.util.Objects;
import java.util.function.Consumer;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** One node's stream in one epoch: joins intake, window, forwarding and playout. */
public final class Pipeline {
  /** What the repair rungs need to hear. */
  public interface Watcher {
    /** There may be new blocks to ask for. */
    default void onChange() {}

    default void onWhole(Block block) {}

    default void onAnswer(Contact from) {}
  }

  /** Judges a signed block by its number and closing time. */
  public interface DateCheck {
    boolean takes(int block, int closedMs);
  }

  private static final long SWEEP_NS = Nanos.millis(200);

  private final Context context;
  private final Trees trees;
  private final Window window = new Window();
  private final StreamClock clock;
  private final Forwarder forwarder;
  private final Intake intake;
  private final BlockCounts tally;
  private final Playout playout;
  private final Privacy privacy;
  private final PublicTap tap;
  private Watcher watcher = new Watcher() {};
  private DateCheck dateCheck = (block, closedMs) -> true;
  private boolean isSource;
  private boolean isAdmitted;
  private int unjudged;
  private long wholeNs = Nanos.LONG_AGO;
  private long settledStartNs = Nanos.LONG_AGO;

  /** A player has a {@code reader}; other nodes only carry the stream. */
  public Pipeline(
      Context context,
      NodeConfig config,
      Privacy privacy,
      Trees trees,
      @Nullable Consumer<Delivery> reader) {
    this.context = context;
    this.privacy = privacy;
    this.trees = trees;
    clock = new StreamClock(context.layout().latencyNs(), trees::pathDelayNs);
    forwarder = new Forwarder(context, trees);
    tally = new BlockCounts(context.nowNs());
    tap = new PublicTap(window, privacy);
    playout = new Playout(context, window, clock, tally, privacy, tap, reader);
    intake = new Intake(context, config, window, clock, trees, forwarder, new Reactions());
    context.timers().every(SWEEP_NS, SWEEP_NS, this::sweep);
  }

  /** Makes this node the source. */
  public Publisher newPublisher(BroadcastConfig config) {
    return newPublisher(config, context.nowNs());
  }

  /** The same in an epoch that began earlier. */
  public Publisher newPublisher(BroadcastConfig config, long beganNs) {
    isSource = true;
    return new Publisher(context, config, privacy, beganNs, this::onPublished);
  }

  public void setWatcher(Watcher watcher) {
    this.watcher = watcher;
  }

  public void setDateCheck(DateCheck check) {
    dateCheck = check;
  }

  /** Playout runs only while the node has parents on enough trees. */
  public void setAdmitted(boolean admitted) {
    isAdmitted = admitted;
    if (!admitted && playout.isStarted()) {
      playout.stop();
    }
    startIfReady();
  }

  public void onDatagram(Contact from, byte[] datagram) {
    if (!isSource) {
      intake.onDatagram(from, datagram);
    }
  }

  public void finishBatch() {
    intake.finishBatch();
  }

  public void flush() {
    forwarder.flush();
  }

  /** Sends the newest digest again: after the end, nothing newer would tell a child who lost it. */
  public void repeatNewest() {
    if (!window.isEmpty()) {
      Block newest = window.at(window.newest());
      newest.announced = 0;
      forwarder.announceAlone(newest);
    }
  }

  /**
   * Sends a child the tree's part of all blocks so far, while the run is that young. After a
   * restart the whole audience lacks the first keyframe, and no neighbour could give it.
   */
  public void sendOpening(int tree, Address child) {
    Block first = window.get(context.epoch().firstBlock());
    if (first != null && clock.ageNs(first, context.nowNs()) < clock.deadlineNs() * 3 / 2) {
      for (int number = first.number(); !window.isAhead(number); number++) {
        forwarder.sendAgain(window.at(number), tree, child);
      }
    }
  }

  public Window window() {
    return window;
  }

  public Fronts fronts() {
    return intake.fronts;
  }

  public EarlyFragments early() {
    return intake.early;
  }

  /** Whether this node has children on the tree, lent ones included. */
  public boolean forwardsOn(int tree) {
    return !trees.childrenOn(tree).isEmpty();
  }

  public Playout playout() {
    return playout;
  }

  /** Replaces the tap's reader, unless the channel is private. */
  public void tap(@Nullable Consumer<Delivery> reader) {
    if (!context.epoch().isPrivate()) {
      tap.setReader(reader);
    }
  }

  /** When a live block, even an empty one, last became whole. */
  public long wholeNs() {
    return wholeNs;
  }

  /** How much longer the newest block took to come than the quickest of late. */
  public long lagNs() {
    return clock.lagNs();
  }

  public StreamStatus status() {
    return tally.status(clock.deadlineNs(), context.nowNs());
  }

  private void onPublished(Digest digest, byte[][] fragments, int streamBytes) {
    long nowNs = context.nowNs();
    Block block = window.describe(digest, clock.onDigest(digest.header(), true, nowNs), nowNs);
    trees.onNewest(block.number(), digest.header().rates());
    for (byte[] fragment : fragments) {
      block.add(fragment);
    }
    for (int tree = 0; tree < context.layout().dataTrees(); tree++) {
      for (int index = tree; index < fragments.length; index += context.layout().dataTrees()) {
        forwarder.forward(block, index);
      }
    }
    forwarder.announceAlone(block);
    tap.onBlock(block, 0);
    if (!digest.isEmpty()) {
      tally.onDelivered(streamBytes, Rung.FEC, nowNs);
    }
  }

  private void startIfReady() {
    if (isAdmitted
        && !playout.isStarted()
        && !window.isEmpty()
        && context.nowNs() - window.at(window.newest()).noticedNs() < Nanos.SECOND) {
      playout.start();
      watcher.onChange();
    }
  }

  /** Judges the blocks whose deadline has passed, and forgets those that nobody will ask for. */
  private void sweep() {
    intake.early.expire(context.nowNs());
    if (window.isEmpty()) {
      return;
    }
    long nowNs = context.nowNs();
    if (window.get(unjudged - 1) == null) {
      unjudged = window.oldest();
    }
    for (;
        !window.isAhead(unjudged) && nowNs - window.at(unjudged).noticedNs() > clock.deadlineNs();
        unjudged++) {
      judge(window.at(unjudged));
    }
    window.dropWhile(block -> isSpent(block, clock.ageNs(block, nowNs)));
  }

  private boolean isSpent(Block block, long ageNs) {
    boolean isAwaited = playout.isStarted() && block.number() - playout.next() >= 0;
    boolean servesLateJoiners =
        block.inputNs >= settledStartNs && ageNs < Window.STILL_NS + Nanos.seconds(2);
    return block.number() - unjudged < -1
        && !isAwaited
        && !servesLateJoiners
        && ageNs > clock.deadlineNs() + Nanos.SECOND;
  }

  private void judge(Block block) {
    Digest digest = block.digest();
    if (digest == null || digest.isEmpty()) {
      return;
    }
    if (digest.has(Digest.START)) {
      settledStartNs = block.inputNs;
    }
    if (block.isBackfill || !playout.isStarted()) {
      return;
    }
    Shape shape = digest.shape();
    if (block.wasHandedOn
        && block.rung == Rung.FEC
        && block.fromTrees.nextClearBit(0) < shape.data()) {
      tally.onSavedByParity();
    }
    int dataTrees = context.layout().dataTrees();
    for (int tree = 0; tree < dataTrees; tree++) {
      int came = 0;
      for (int index = tree; index < shape.total(); index += dataTrees) {
        came += block.fromTrees.get(index) ? 1 : 0;
      }
      trees.onJudged(tree, (double) came / shape.rows(), block.noticedNs());
    }
  }

  private final class Reactions implements Intake.Events {
    @Override
    public boolean isCurrent(Digest.Header header) {
      return dateCheck.takes(header.block(), header.closedMs());
    }

    @Override
    public void onDigest(Block block) {
      if (block.number() == window.newest()) {
        trees.onNewest(block.number(), Objects.requireNonNull(block.digest()).header().rates());
      }
      startIfReady();
      playout.advance();
      watcher.onChange();
    }

    @Override
    public void onEarly() {
      watcher.onChange();
    }

    @Override
    public void onWhole(Block block) {
      wholeNs = block.isBackfill ? wholeNs : context.nowNs();
      playout.advance();
      watcher.onWhole(block);
    }

    @Override
    public void onWholeByTrees(Block block) {
      clock.onWholeByTrees(block, context.nowNs());
    }

    @Override
    public void onAnswer(Contact from) {
      watcher.onAnswer(from);
    }
  }
}
