package org.coppice.media.mp4;

import java.util.List;
import org.coppice.media.mp4.PictureSyntax.Shape;

/** What the remux needs of an H.264 sequence parameter set (7.3.2.1.1). */
final class AvcSequence {
  private static final List<Integer> PROFILES_WITH_CHROMA =
      List.of(44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244);

  final int profileAndLevel;
  final int id;
  final boolean statesChroma;
  final int chroma;
  final boolean hasSeparatePlanes;
  final int extraLumaBits;
  final int extraChromaBits;
  final int frameNumberBits;

  /** A slice states its picture's order in so many bits, or as a difference, or not at all. */
  final int orderBits;

  final boolean hasOrderDelta;
  final boolean mayHaveFields;
  final Shape shape;
  final boolean isValid;

  AvcSequence(byte[] unit) {
    Bits bits = Bits.ofUnit(unit, 1);
    profileAndLevel = bits.read(24);
    id = bits.golomb();
    statesChroma = PROFILES_WITH_CHROMA.contains(profileAndLevel >> 16);
    chroma = statesChroma ? bits.golomb() : 1;
    hasSeparatePlanes = chroma == 3 && bits.flag();
    extraLumaBits = statesChroma ? bits.golomb() : 0;
    extraChromaBits = statesChroma ? bits.golomb() : 0;
    if (statesChroma) {
      bits.skip(1);
      skipScalingLists(bits, chroma == 3 ? 12 : 8);
    }
    frameNumberBits = 4 + Math.min(12, bits.golomb());
    int orderType = bits.golomb();
    orderBits = orderType == 0 ? 4 + Math.min(12, bits.golomb()) : 0;
    hasOrderDelta = orderType == 1 && !bits.flag();
    if (orderType == 1) {
      bits.skipGolombs(2);
      bits.skipGolombs(bits.golomb());
    }
    bits.skipGolombs(1);
    bits.skip(1);
    int width = 16 * (bits.golomb() + 1);
    int height = 16 * (bits.golomb() + 1);
    mayHaveFields = !bits.flag();
    bits.skip(mayHaveFields ? 2 : 1);
    if (bits.flag()) {
      width -= (chroma == 1 || chroma == 2 ? 2 : 1) * (bits.golomb() + bits.golomb());
      height -= (chroma == 1 ? 2 : 1) * (bits.golomb() + bits.golomb());
    }
    shape = Shape.read(width, mayHaveFields ? 2 * height : height, bits);
    isValid = bits.isValid();
  }

  private static void skipScalingLists(Bits bits, int count) {
    int lists = bits.flag() ? count : 0;
    for (int list = 0; list < lists; list++) {
      int scale = bits.flag() ? 8 : 0;
      for (int i = 0; i < (list < 6 ? 16 : 64) && scale != 0; i++) {
        scale = (scale + bits.signedGolomb()) & 0xFF;
      }
    }
  }
}
