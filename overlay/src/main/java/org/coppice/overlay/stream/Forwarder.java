package org.coppice.overlay.stream;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.stream.Rounds.Round;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Priority;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what one batch of input gives the children, and sends each its part in a row. A host can
 * send a run of equal datagrams, and one shorter after them, in a single call.
 */
final class Forwarder {
  private record Item(int tree, byte[] datagram) {}

  private enum Part {
    /** A block's fragments and then one digest: all that a child needs, in one call. */
    RUN,
    /** Each takes a call of its own, so they wait until every child has had its run. */
    FURTHER_DIGESTS,
    /** For a queue, where a digest must not wait behind the fragments that need it. */
    ALL
  }

  /** One of the pacer's two queues for the stream. */
  private interface Outlet {
    void send(List<Address> children, List<byte[]> datagrams, long lifeNs);
  }

  private record Choice(int trees, int digestTrees, Part part) {}

  /** What there is to send of one block. */
  private static final class Load {
    final Block block;
    final List<Item> fragments = new ArrayList<>();
    final List<Item> digests = new ArrayList<>();
    int digestTrees;

    Load(Block block) {
      this.block = block;
    }

    Digest digest() {
      return Objects.requireNonNull(block.digest());
    }
  }

  private final Context context;
  private final Trees trees;
  private final List<Load> loads = new ArrayList<>();

  /** The datagrams of this flush for each choice of trees, shared by all who get that choice. */
  private final Map<Choice, List<byte[]>> parcels = new HashMap<>();

  private int loadedTrees;
  private @Nullable Rounds rounds;

  Forwarder(Context context, Trees trees) {
    this.context = context;
    this.trees = trees;
  }

  boolean forwardsOn(int tree) {
    return !trees.childrenOn(tree).isEmpty();
  }

  void forward(Block block, int index) {
    int tree = index % context.layout().dataTrees();
    if (forwardsOn(tree)) {
      announce(block, tree);
      loadOf(block, tree).fragments.add(new Item(tree, block.fragment(index)));
    }
  }

  /** Sends the block's digest down a tree, once. */
  void announce(Block block, int tree) {
    if ((block.announced & 1 << tree) == 0 && forwardsOn(tree)) {
      block.announced |= 1 << tree;
      loadOf(block, tree).digestTrees |= 1 << tree;
    }
  }

  /** Sends the digest down the trees that have no fragment of the block to send it with. */
  void announceAlone(Block block) {
    boolean isEmpty = Objects.requireNonNull(block.digest()).isEmpty();
    for (int tree = isEmpty ? 0 : context.layout().dataTrees();
        tree < context.layout().trees();
        tree++) {
      announce(block, tree);
    }
  }

  /** Queues what the tree has carried of the block for one child. */
  void sendAgain(Block block, int tree, Address child) {
    Digest digest = block.digest();
    if (digest == null || !block.isWhole()) {
      return;
    }
    Pacer pacer = context.uplink().pacer();
    pacer.send(child, digest.toDatagram(tree, trees.pulse(tree)), Priority.STREAM, lifeNs());
    int dataTrees = context.layout().dataTrees();
    for (int index = tree; tree < dataTrees && index < digest.shape().total(); index += dataTrees) {
      if (block.holds(index)) {
        pacer.send(child, block.fragment(index), Priority.STREAM, lifeNs());
      }
    }
  }

  private long lifeNs() {
    return Math.min(Nanos.seconds(2), Math.max(Nanos.millis(300), context.layout().latencyNs()));
  }

  private Load loadOf(Block block, int tree) {
    loadedTrees |= 1 << tree;
    for (int i = loads.size() - 1; i >= 0; i--) {
      if (loads.get(i).block == block) {
        return loads.get(i);
      }
    }
    Load load = new Load(block);
    loads.add(load);
    return load;
  }

  void flush() {
    if (loads.isEmpty()) {
      return;
    }
    if (rounds == null || !rounds.holdsFor(trees, loadedTrees)) {
      rounds = new Rounds(trees, context.layout().trees());
    }
    loads.forEach(this::stampDigests);
    long bytes = 0;
    for (Round round : rounds.byChild()) {
      bytes += Pacer.bytesOf(round.children(), parcel(round, Part.RUN));
      bytes += Pacer.bytesOf(round.children(), parcel(round, Part.FURTHER_DIGESTS));
    }
    Pacer pacer = context.uplink().pacer();
    if (pacer.hasRoomFor(bytes)) {
      send(rounds.byChild(), Part.RUN, pacer::fanOut);
      send(rounds.byChild(), Part.FURTHER_DIGESTS, pacer::fanOut);
    } else {
      send(rounds.toForwarders(), Part.ALL, pacer::fanOut);
      send(rounds.toLeaves(), Part.ALL, pacer::fanOutToLeaves);
    }
    parcels.clear();
    loads.clear();
    loadedTrees = 0;
  }

  private void send(List<Round> order, Part part, Outlet outlet) {
    for (Round round : order) {
      List<byte[]> parcel = parcel(round, part);
      if (!parcel.isEmpty()) {
        outlet.send(round.children(), parcel, lifeNs());
      }
    }
  }

  /** A digest gets its pulse as it leaves. */
  private void stampDigests(Load load) {
    for (int tree = 0; tree < context.layout().trees(); tree++) {
      if ((load.digestTrees & 1 << tree) != 0) {
        load.digests.add(new Item(tree, load.digest().toDatagram(tree, trees.pulse(tree))));
      }
    }
  }

  private List<byte[]> parcel(Round round, Part part) {
    return parcels.computeIfAbsent(
        new Choice(round.trees() & loadedTrees, round.digestTrees() & loadedTrees, part),
        this::pack);
  }

  private List<byte[]> pack(Choice choice) {
    List<byte[]> parcel = new ArrayList<>();
    for (Load load : loads) {
      int digests =
          load.digestTrees & (load.digest().isEmpty() ? choice.trees() : choice.digestTrees());
      int first = Integer.lowestOneBit(digests);
      switch (choice.part()) {
        case RUN -> {
          pick(load.fragments, choice.trees(), parcel);
          pick(load.digests, first, parcel);
        }
        case FURTHER_DIGESTS -> pick(load.digests, digests & ~first, parcel);
        case ALL -> {
          pick(load.digests, digests, parcel);
          pick(load.fragments, choice.trees(), parcel);
        }
      }
    }
    return parcel;
  }

  private static void pick(List<Item> items, int treeBits, List<byte[]> parcel) {
    for (Item item : items) {
      if ((treeBits & 1 << item.tree()) != 0) {
        parcel.add(item.datagram());
      }
    }
  }
}
