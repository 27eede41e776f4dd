package org.coppice.overlay.stream;

import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.stream.EarlyFragments.Early;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Wire;

/** Checks each stream datagram, files it, and has it forwarded at once. A forger is shunned. */
final class Intake {
  /** What happens next, as blocks fill. */
  interface Events {
    /** Whether a signed block is of today's broadcast, and no recording. */
    boolean isCurrent(Digest.Header header);

    void onDigest(Block block);

    /** A parent has sent a fragment of a block whose digest has not come. */
    void onEarly();

    void onWhole(Block block);

    /** The trees alone have brought enough of the block, whether or not repair was quicker. */
    void onWholeByTrees(Block block);

    void onAnswer(Contact from);
  }

  /** A fragment further than this beyond the newest digest says nothing of its tree. */
  private static final int MAX_AHEAD = 256;

  private final Context context;
  private final NodeConfig config;
  private final Window window;
  private final StreamClock clock;
  private final Trees trees;
  private final Forwarder forwarder;
  private final Events events;
  final Fronts fronts;
  final EarlyFragments early = new EarlyFragments();
  private final Queue<Block> newlyWhole = new ArrayDeque<>(1);
  private final MessageDigest sha256 = Sha256.newDigest();

  Intake(
      Context context,
      NodeConfig config,
      Window window,
      StreamClock clock,
      Trees trees,
      Forwarder forwarder,
      Events events) {
    this.context = context;
    this.config = config;
    this.window = window;
    this.clock = clock;
    this.trees = trees;
    this.forwarder = forwarder;
    this.events = events;
    fronts = new Fronts(context.layout());
  }

  void onDatagram(Contact from, byte[] datagram) {
    if (datagram[0] == Wire.DIGEST || datagram[0] == Wire.REPAIR_DIGEST) {
      onDigest(from, datagram);
    } else {
      onFragment(from, datagram);
    }
  }

  private void onDigest(Contact from, byte[] datagram) {
    int number = Digest.blockOf(datagram);
    Block block = window.get(number);
    if (block == null && !window.isAhead(number)) {
      context.drops().count(Drops.Reason.STALE);
      return;
    }
    Digest known = block == null ? null : block.digest();
    Digest digest = known != null ? known : new Digest(datagram, context.layout());
    if (known != null
        ? !known.isRepeatedBy(datagram)
        : !digest.isAuthentic(context.epoch(), config.curves())) {
      onForgery(from);
      return;
    }
    if (known == null && !events.isCurrent(digest.header())) {
      context.drops().count(Drops.Reason.OUTDATED);
      return;
    }
    List<Early> waiting = known == null ? takeEarly(digest) : List.of();
    if (block == null || known == null) {
      // The fastest tree seldom carries the digest, but its fragments tell when the block came.
      long seenNs = waiting.isEmpty() ? context.nowNs() : waiting.get(0).atNs();
      long inputNs = clock.onDigest(digest.header(), block == null, seenNs);
      block = window.describe(digest, inputNs, context.nowNs());
    }
    int tree = Digest.treeOf(datagram);
    if (datagram[0] == Wire.REPAIR_DIGEST) {
      events.onAnswer(from);
    } else if (tree < context.layout().trees() && isTimely(block)) {
      int pulse = number - Math.max(0, number - Digest.pulseOf(datagram));
      trees.onDigest(from, tree, pulse, digest.isEmpty() || !context.layout().carriesData(tree));
      fronts.onDigest(tree, number, from.id(), context.nowNs());
      forwarder.announce(block, tree);
    }
    if (known == null) {
      onDescribed(block, digest, waiting);
    }
  }

  private void onDescribed(Block block, Digest digest, List<Early> waiting) {
    if (isWorthForwarding(block)) {
      forwarder.announceAlone(block);
    }
    events.onDigest(block);
    if (block.isWhole()) {
      events.onWhole(block);
    }
    for (Early fragment : waiting) {
      accept(fragment.from(), fragment.datagram(), block, digest);
    }
  }

  /** The true ones among the fragments that waited for this digest. */
  private List<Early> takeEarly(Digest digest) {
    List<Early> checked = new ArrayList<>();
    for (Early fragment : early.take(digest.header().block())) {
      if (digest.covers(fragment.datagram(), sha256)) {
        checked.add(fragment);
      } else {
        onForgery(fragment.from());
      }
    }
    return checked;
  }

  private void onFragment(Contact from, byte[] datagram) {
    int number = Fragment.block(datagram);
    Block block = window.get(number);
    Digest digest = block == null ? null : block.digest();
    if (block == null && !window.isAhead(number)) {
      context.drops().count(Drops.Reason.STALE);
    } else if (block == null || digest == null) {
      onEarly(from, datagram, number);
    } else if (digest.covers(datagram, sha256)) {
      if (datagram[0] == Wire.FRAGMENT && isTimely(block)) {
        fronts.onArrival(treeOf(datagram), number, from.id(), context.nowNs());
      }
      accept(from, datagram, block, digest);
    } else {
      onForgery(from);
    }
  }

  /** Until it is checked, only a parent's fragment counts, and only as a sign that a tree flows. */
  private void onEarly(Contact from, byte[] datagram, int number) {
    boolean isParent = trees.isParent(from.id());
    if (!early.add(from, isParent, datagram, context.nowNs())) {
      context.drops().count(Drops.Reason.TABLE_FULL);
    } else if (isParent
        && datagram[0] == Wire.FRAGMENT
        && (window.isEmpty() || number - window.newest() <= MAX_AHEAD)) {
      trees.onEarlyFragment(from, treeOf(datagram));
      fronts.onArrival(treeOf(datagram), number, from.id(), context.nowNs());
      events.onEarly();
    }
  }

  private int treeOf(byte[] fragment) {
    return Fragment.index(fragment) % context.layout().dataTrees();
  }

  private void accept(Contact from, byte[] datagram, Block block, Digest digest) {
    int index = Fragment.index(datagram);
    boolean wasWhole = block.isWhole();
    if (datagram[0] == Wire.REPAIR_FRAGMENT) {
      events.onAnswer(from);
      if (!wasWhole && !block.holds(index) && block.rung != Rung.GOSSIP) {
        block.rung = trees.isParent(from.id()) ? Rung.PARENT : Rung.GOSSIP;
      }
    } else if (isTimely(block)) {
      trees.onFragment(from, treeOf(datagram));
      if (!block.fromTrees.get(index)) {
        block.fromTrees.set(index);
        if (block.fromTrees.cardinality() == digest.shape().data()) {
          events.onWholeByTrees(block);
        }
      }
    }
    if (block.holds(index)) {
      return;
    }
    block.add(datagram);
    if (isWorthForwarding(block)) {
      forwarder.forward(block, index);
    }
    if (!wasWhole && block.isWhole()) {
      newlyWhole.add(block);
    }
  }

  /** Decoding waits for the end of a batch of input, whose rest often makes it needless. */
  void finishBatch() {
    for (Block block = newlyWhole.poll(); block != null; block = newlyWhole.poll()) {
      rebuildForChildren(block, Objects.requireNonNull(block.digest()));
      events.onWhole(block);
    }
  }

  /** Rung 1: what this node missed on a tree that it forwards, its children do not miss. */
  private void rebuildForChildren(Block block, Digest digest) {
    if (!config.rungs().contains(Rung.FEC) || !isWorthForwarding(block)) {
      return;
    }
    int dataTrees = context.layout().dataTrees();
    BitSet before = block.held();
    block.rebuild(index -> forwarder.forwardsOn(index % dataTrees));
    for (int index = 0; index < digest.shape().total(); index++) {
      // A source that signed wrong parity must not get this node shunned for it.
      if (!before.get(index)
          && block.holds(index)
          && digest.covers(block.fragment(index), sha256)) {
        forwarder.forward(block, index);
      }
    }
  }

  /** Replaying what this node has known for a whole deadline is no service. */
  private boolean isTimely(Block block) {
    return context.nowNs() - block.noticedNs() < clock.deadlineNs();
  }

  /**
   * A child's deadline may be longer than this node's; blocks fetched for a late start are
   * nobody's.
   */
  private boolean isWorthForwarding(Block block) {
    return !block.isBackfill
        && clock.ageNs(block, context.nowNs()) < 2 * clock.deadlineNs() + Nanos.SECOND;
  }

  private void onForgery(Contact from) {
    context.drops().count(Drops.Reason.FORGED);
    context.messenger().shun(from.id());
  }
}
