package org.coppice.media.mp4;

/** The header of an H.264 slice that other pictures refer to, and that is no IDR's (7.3.3). */
final class AvcSlice {
  private static final int P = 0;
  private static final int B = 1;
  private static final int I = 2;
  private static final int FORGET_SHORT_TERM = 1;

  /** How many numbers follow each memory management operation. */
  private static final int[] OPERANDS = {0, 1, 1, 2, 1, 0, 1};

  /** What a picture parameter set says of its slices' headers (7.3.2.2). */
  static final class Layout {
    final int id;
    final int sequenceId;
    private final boolean isCabac;
    private final boolean hasBottomOrder;
    private final boolean hasSliceGroups;
    private final int[] references;
    private final boolean weighsP;
    private final boolean weighsB;
    private final boolean hasFilterControl;
    private final boolean hasRedundancy;

    Layout(byte[] unit) {
      Bits bits = Bits.ofUnit(unit, 1);
      id = bits.golomb();
      sequenceId = bits.golomb();
      isCabac = bits.flag();
      hasBottomOrder = bits.flag();
      hasSliceGroups = bits.golomb() > 0;
      references = new int[] {bits.golomb() + 1, bits.golomb() + 1};
      weighsP = bits.flag();
      weighsB = bits.read(2) == 1;
      bits.skipGolombs(3);
      hasFilterControl = bits.flag();
      bits.skip(1);
      hasRedundancy = bits.flag();
    }
  }

  private final byte[] unit;
  private final Bits bits;
  private final int type;
  final int layoutId;

  AvcSlice(byte[] unit) {
    this.unit = unit;
    bits = Bits.ofUnit(unit, 1);
    bits.skipGolombs(1);
    type = bits.golomb() % 5;
    layoutId = bits.golomb();
  }

  /** Call it once, first. */
  int readFrameNumber(AvcSequence sequence) {
    bits.skip(sequence.hasSeparatePlanes ? 2 : 0);
    return bits.read(sequence.frameNumberBits);
  }

  /** The slice without its orders to forget pictures that are more than so many frames back. */
  byte[] forgettingAtMost(int frames, AvcSequence sequence, Layout layout) {
    boolean isField = sequence.mayHaveFields && bits.flag();
    skipToMarking(isField, sequence, layout);
    long marking = bits.position();
    if (layout.hasSliceGroups || type > I || !bits.flag()) {
      return unit;
    }
    BitWriter kept = new BitWriter();
    long keptBits = 0;
    long from = bits.position();
    for (int order = bits.golomb(); order > 0 && order < OPERANDS.length; order = bits.golomb()) {
      int back = order == FORGET_SHORT_TERM ? bits.golomb() + 1 : 0;
      bits.skipGolombs(order == FORGET_SHORT_TERM ? 0 : OPERANDS[order]);
      if ((isField ? back / 2 : back) <= frames) {
        kept.copy(bits, from, bits.position());
        keptBits += bits.position() - from;
      }
      from = bits.position();
    }
    // With no order left, the oldest picture makes room.
    BitWriter out = new BitWriter().copy(bits, 0, marking).write(keptBits > 0 ? 1 : 0, 1);
    if (keptBits > 0) {
      out.copy(new Bits(kept.bytes(), 0), 0, keptBits).write(1, 1);
    }
    copyRest(out, layout);
    return bits.isValid() ? out.unit() : unit;
  }

  private void skipToMarking(boolean isField, AvcSequence sequence, Layout layout) {
    bits.skip((isField ? 1 : 0) + sequence.orderBits);
    boolean statesOrder = sequence.orderBits > 0 || sequence.hasOrderDelta;
    bits.skipGolombs(sequence.hasOrderDelta ? 1 : 0);
    bits.skipGolombs(statesOrder && layout.hasBottomOrder && !isField ? 1 : 0);
    bits.skipGolombs(layout.hasRedundancy ? 1 : 0);
    bits.skip(type == B ? 1 : 0);
    int lists = type == B ? 2 : type == P ? 1 : 0;
    boolean statesCounts = lists > 0 && bits.flag();
    long references = 0;
    for (int list = 0; list < lists; list++) {
      references += statesCounts ? bits.golomb() + 1 : layout.references[list];
    }
    for (int list = 0; list < lists; list++) {
      boolean isReordered = bits.flag();
      while (isReordered && bits.golomb() != 3 && bits.isValid()) {
        bits.skipGolombs(1);
      }
    }
    if ((type == P && layout.weighsP) || (type == B && layout.weighsB)) {
      boolean hasChroma = sequence.chroma != 0 && !sequence.hasSeparatePlanes;
      bits.skipGolombs(hasChroma ? 2 : 1);
      for (long i = 0; i < references && bits.isValid(); i++) {
        bits.skipGolombs(bits.flag() ? 2 : 0);
        bits.skipGolombs(hasChroma && bits.flag() ? 4 : 0);
      }
    }
  }

  /** Arithmetic coding begins at a whole byte; the other kind goes straight on. */
  private void copyRest(BitWriter out, Layout layout) {
    long from = bits.position();
    if (layout.isCabac) {
      bits.skipGolombs(type == I ? 1 : 2);
      bits.skipGolombs(layout.hasFilterControl && bits.golomb() != 1 ? 2 : 0);
      out.copy(bits, from, bits.position()).align(1);
      from = (bits.position() + 7) / 8 * 8;
    }
    out.copy(bits, from, bits.afterLastOne());
  }
}
