package org.coppice.media.mp4;

import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** HEVC, and its place in MP4 (ISO/IEC 14496-15, 8 and E.3). */
final class Hevc implements PictureSyntax {
  private static final int HEADER_BYTES = 2;
  private static final int VPS = 32;
  private static final int PROFILE_BYTES = 12;
  private static final int MAX_REFERENCE_SETS = 64;

  @Override
  public Kind kindOf(byte[] unit) {
    int type = unit[0] >> 1 & 0x3F;
    return switch (type) {
      case VPS -> Kind.VIDEO_SET;
      case 33 -> Kind.SEQUENCE_SET;
      case 34 -> Kind.PICTURE_SET;
      case 35, 38 -> Kind.FRAMING;
      default -> type < VPS ? Kind.SLICE : Kind.OTHER;
    };
  }

  @Override
  public int idOf(byte[] set) {
    Bits bits = Bits.ofUnit(set, HEADER_BYTES);
    if (kindOf(set) == Kind.SEQUENCE_SET) {
      readProfile(bits, bits.read(8) >> 1 & 7);
    }
    return kindOf(set) == Kind.VIDEO_SET ? bits.read(4) : bits.golomb();
  }

  @Override
  public List<byte[]> keyframeMarks(byte[] slice) {
    return List.of();
  }

  @Override
  public UnaryOperator<byte[]> opening() {
    return unit -> unit;
  }

  @Override
  public @Nullable Mp4Format format(byte[] sequenceSet, Collection<byte[]> allSets) {
    Bits bits = Bits.ofUnit(sequenceSet, HEADER_BYTES);
    int layering = bits.read(8) & 15;
    int subLayers = layering >> 1;
    byte[] profile = readProfile(bits, subLayers);
    bits.skipGolombs(1);
    int chroma = bits.golomb();
    bits.skip(chroma == 3 ? 1 : 0);
    int width = bits.golomb();
    int height = bits.golomb();
    if (bits.flag()) {
      width -= (chroma == 1 || chroma == 2 ? 2 : 1) * (bits.golomb() + bits.golomb());
      height -= (chroma == 1 ? 2 : 1) * (bits.golomb() + bits.golomb());
    }
    Box config = new Box("hvcC").u8(1).add(profile).u16(0xF000).u8(0xFC).u8(0xFC | chroma);
    config.u8(0xF8 | bits.golomb()).u8(0xF8 | bits.golomb()).u16(0);
    config.u8((subLayers + 1) << 3 | (layering & 1) << 2 | 3).u8(3);
    for (Kind kind : List.of(Kind.VIDEO_SET, Kind.SEQUENCE_SET, Kind.PICTURE_SET)) {
      List<byte[]> sets = ofKind(kind, allSets);
      config.u8(0x80 | (kind == Kind.VIDEO_SET ? VPS : kind == Kind.SEQUENCE_SET ? 33 : 34));
      config.u16(sets.size());
      sets.forEach(set -> config.u16(set.length).add(set));
    }
    skipCodingTools(bits, subLayers);
    Shape shape = Shape.read(width, height, bits);
    return bits.isValid() ? shape.format(codecName(profile), config) : null;
  }

  /** The general profile, tier and level, which the configuration record repeats. */
  private static byte[] readProfile(Bits bits, int subLayers) {
    byte[] profile = new byte[PROFILE_BYTES];
    for (int i = 0; i < profile.length; i++) {
      profile[i] = (byte) bits.read(8);
    }
    int present = subLayers > 0 ? bits.read(16) : 0;
    for (int layer = 0; layer < subLayers; layer++) {
      int flags = present >> (14 - 2 * layer);
      bits.skip(88 * (flags >> 1 & 1) + 8 * (flags & 1));
    }
    return profile;
  }

  /** All that lies between the bit depths and the video usability information (H.265, 7.3.2.2). */
  private static void skipCodingTools(Bits bits, int subLayers) {
    int orderBits = Math.min(16, bits.golomb() + 4);
    bits.skipGolombs(3 * (bits.flag() ? subLayers + 1 : 1) + 6);
    boolean scales = bits.flag();
    if (scales && bits.flag()) {
      skipScalingLists(bits);
    }
    bits.skip(2);
    if (bits.flag()) {
      bits.skip(8);
      bits.skipGolombs(2);
      bits.skip(1);
    }
    int sets = Math.min(MAX_REFERENCE_SETS, bits.golomb());
    int references = 0;
    for (int set = 0; set < sets; set++) {
      references = skipReferenceSet(bits, set > 0 && bits.flag(), references);
    }
    if (bits.flag()) {
      bits.skip(Math.min(MAX_REFERENCE_SETS, bits.golomb()) * (orderBits + 1));
    }
    bits.skip(2);
  }

  private static void skipScalingLists(Bits bits) {
    for (int size = 0; size < 4; size++) {
      for (int matrix = 0; matrix < (size == 3 ? 2 : 6); matrix++) {
        bits.skipGolombs(bits.flag() ? (size == 0 ? 16 : 64) + (size > 1 ? 1 : 0) : 1);
      }
    }
  }

  /** Returns how many pictures the set has, which the next one may build on. */
  private static int skipReferenceSet(Bits bits, boolean isPredicted, int before) {
    int count = 0;
    if (isPredicted) {
      bits.skip(1);
      bits.skipGolombs(1);
      for (int i = 0; i <= before; i++) {
        boolean isUsed = bits.flag();
        count += isUsed || bits.flag() ? 1 : 0;
      }
    } else {
      for (int stated = bits.golomb() + bits.golomb(); count < stated && bits.isValid(); count++) {
        bits.skipGolombs(1);
        bits.skip(1);
      }
    }
    return count;
  }

  private static String codecName(byte[] profile) {
    Bits bits = new Bits(profile, 0);
    StringBuilder name = new StringBuilder("hvc1.");
    name.append(List.of("", "A", "B", "C").get(bits.read(2)));
    String tier = bits.flag() ? ".H" : ".L";
    name.append(bits.read(5)).append('.');
    name.append(Integer.toHexString(Integer.reverse(bits.read(32))));
    name.append(tier).append(profile[PROFILE_BYTES - 1] & 0xFF);
    int last = PROFILE_BYTES - 2;
    while (last > 5 && profile[last] == 0) {
      last--;
    }
    for (int i = 5; i <= last; i++) {
      name.append('.').append(Integer.toHexString(profile[i] & 0xFF));
    }
    return name.toString();
  }
}
