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
import org.jspecify.annotations.Nullable;

/**
 * Gathers what one batch of input gives the children, and sends each its part in a row. A host can
 * send a run of equal datagrams, and one shorter after them, in a single call.
 */
final class Forwarder {
  private record Item(int tree, byte[] datagram) {}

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
  private final Map<Integer, List<byte[]>> parcels = new HashMap<>();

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
      bytes += Pacer.bytesOf(round.children(), parcel(round, true));
    }
    Pacer pacer = context.uplink().pacer();
    boolean isAtOnce = pacer.hasRoomFor(bytes);
    if (!isAtOnce) {
      parcels.clear();
    }
    long lifeNs =
        Math.min(Nanos.seconds(2), Math.max(Nanos.millis(300), context.layout().latencyNs()));
    for (Round round : isAtOnce ? rounds.byChild() : rounds.byUrgency()) {
      List<byte[]> parcel = parcel(round, isAtOnce);
      if (!parcel.isEmpty()) {
        pacer.fanOut(round.children(), parcel, lifeNs);
      }
    }
    parcels.clear();
    loads.clear();
    loadedTrees = 0;
  }

  /** A digest gets its pulse as it leaves. */
  private void stampDigests(Load load) {
    for (int tree = 0; tree < context.layout().trees(); tree++) {
      if ((load.digestTrees & 1 << tree) != 0) {
        load.digests.add(new Item(tree, load.digest().toDatagram(tree, trees.pulse(tree))));
      }
    }
  }

  private List<byte[]> parcel(Round round, boolean isAtOnce) {
    int key = (round.trees() & loadedTrees) << Short.SIZE | (round.digestTrees() & loadedTrees);
    List<byte[]> parcel = parcels.get(key);
    if (parcel == null) {
      parcel = new ArrayList<>();
      for (Load load : loads) {
        int start = parcel.size();
        pick(load.digests, load.digest().isEmpty() ? round.trees() : round.digestTrees(), parcel);
        // A lone digest rides at the end of its fragments' run, unless it would have to wait there.
        boolean ridesLast = isAtOnce && parcel.size() == start + 1;
        pick(load.fragments, round.trees(), parcel);
        if (ridesLast) {
          parcel.add(parcel.remove(start));
        }
      }
      parcels.put(key, parcel);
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
