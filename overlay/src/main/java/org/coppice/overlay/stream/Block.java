package org.coppice.overlay.stream;

import java.util.BitSet;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.coding.ReedSolomon;
import org.coppice.overlay.wire.Wire;
import org.jspecify.annotations.Nullable;

/** What a node holds of one block. Every fragment in it has been checked against the digest. */
public final class Block {
  private static final byte[][] NO_FRAGMENTS = {};

  private final int number;
  private final long noticedNs;
  private final BitSet held = new BitSet(0);
  private @Nullable Digest digest;
  private byte[][] fragments = NO_FRAGMENTS;

  /** The fragments that came down their trees, as against those asked for or rebuilt. */
  final BitSet fromTrees = new BitSet(0);

  /** The source's clock at the block's first byte; a guess until the digest comes. */
  long inputNs;

  /** The furthest rung that added a fragment before the block was whole. */
  Rung rung = Rung.FEC;

  /** A bit for each tree on which the digest has gone to the children. */
  int announced;

  boolean wasHandedOn;
  boolean isBackfill;

  Block(int number, long inputNs, long nowNs) {
    this.number = number;
    this.inputNs = inputNs;
    this.noticedNs = nowNs;
  }

  public int number() {
    return number;
  }

  public @Nullable Digest digest() {
    return digest;
  }

  /** When this node learned that the block exists. */
  public long noticedNs() {
    return noticedNs;
  }

  public boolean isWhole() {
    return digest != null && held.cardinality() >= digest.shape().data();
  }

  /** Whether it is from before this node joined, and wanted only for a late start. */
  public boolean isBackfill() {
    return isBackfill;
  }

  public boolean cameByTree(int index) {
    return fromTrees.get(index);
  }

  public BitSet held() {
    return (BitSet) held.clone();
  }

  /** The fragment as an answer to a repair request. It must be held, or the block whole. */
  public byte[] repairDatagram(int index) {
    if (!held.get(index)) {
      rebuild(wanted -> true);
    }
    return Fragment.withType(fragments[index], Wire.REPAIR_FRAGMENT);
  }

  void describe(Digest signed, long signedInputNs) {
    digest = signed;
    inputNs = signedInputNs;
    fragments = new byte[signed.shape().total()][];
  }

  boolean holds(int index) {
    return held.get(index);
  }

  byte[] fragment(int index) {
    return fragments[index];
  }

  void add(byte[] fragment) {
    fragments[Fragment.index(fragment)] = Fragment.withType(fragment, Wire.FRAGMENT);
    held.set(Fragment.index(fragment));
  }

  /** Computes the wanted fragments that a whole block lacks. */
  void rebuild(IntPredicate wanted) {
    Shape shape = Objects.requireNonNull(digest).shape();
    boolean[] present = new boolean[shape.total()];
    int tag = Fragment.tag(fragments[held.nextSetBit(0)]);
    boolean lacksAny = false;
    for (int index = 0; index < present.length; index++) {
      present[index] = held.get(index);
      if (!present[index] && wanted.test(index)) {
        fragments[index] = Fragment.blank(tag, number, index, shape.payloadBytes());
        held.set(index);
        lacksAny = true;
      }
    }
    if (lacksAny) {
      ReedSolomon.of(shape.data(), shape.total())
          .rebuild(fragments, present, Fragment.HEADER_BYTES, shape.payloadBytes());
    }
  }

  /** The data fragments of a whole block, joined. */
  byte[] join() {
    Digest signed = Objects.requireNonNull(digest);
    int size = signed.shape().payloadBytes();
    rebuild(index -> index < signed.shape().data());
    byte[] coded = new byte[signed.header().length()];
    for (int at = 0; at < coded.length; at += size) {
      System.arraycopy(
          fragments[at / size],
          Fragment.HEADER_BYTES,
          coded,
          at,
          Math.min(size, coded.length - at));
    }
    return coded;
  }
}
