package org.coppice.media.mp4;

import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;
import org.coppice.media.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/** What the NAL units of a video codec mean. Each unit has at least one byte. */
sealed interface PictureSyntax permits Avc, Hevc {
  /** In the order in which a decoder needs them. */
  enum Kind {
    VIDEO_SET,
    SEQUENCE_SET,
    PICTURE_SET,
    SLICE,
    /** A delimiter or filler, which MP4 does without. */
    FRAMING,
    OTHER
  }

  Kind kindOf(byte[] unit);

  /** The number by which a parameter set replaces an earlier one of its kind. */
  int idOf(byte[] set);

  /** Null if the sequence parameter set cannot be read. */
  @Nullable Mp4Format format(byte[] sequenceSet, Collection<byte[]> allSets);

  /** Units to put before a keyframe's first slice, for every browser to start there. */
  List<byte[]> keyframeMarks(byte[] slice);

  /** Mends each unit, from a keyframe on, for a decoder that has seen nothing before it. */
  UnaryOperator<byte[]> opening();

  default List<byte[]> ofKind(Kind kind, Collection<byte[]> units) {
    return units.stream().filter(unit -> kindOf(unit) == kind).toList();
  }

  /** A picture's size in pixels, each of which is {@code across} wide for {@code down} high. */
  record Shape(int width, int height, int across, int down) {
    private static final int MAX_SIDE = 16_384;

    /** The pixel shapes that H.264 and HEVC have a number for, from 0. */
    private static final int[] ACROSS = {
      1, 1, 12, 10, 16, 40, 24, 20, 32, 80, 18, 15, 64, 160, 4, 3, 2
    };

    private static final int[] DOWN = {
      1, 1, 11, 11, 11, 33, 11, 11, 11, 33, 11, 11, 33, 99, 3, 2, 1
    };
    private static final int STATED_IN_FULL = 255;

    /** Reads on from the flag that says whether there is video usability information. */
    static Shape read(int width, int height, Bits bits) {
      boolean hasUsability = bits.flag();
      int code = hasUsability && bits.flag() ? bits.read(8) : 0;
      int known = code < ACROSS.length ? code : 0;
      int across = code == STATED_IN_FULL ? bits.read(16) : ACROSS[known];
      int down = code == STATED_IN_FULL ? bits.read(16) : DOWN[known];
      return across == 0 || down == 0
          ? new Shape(width, height, 1, 1)
          : new Shape(width, height, across, down);
    }

    /** Null if no picture has this size. The codec's name begins with its box's type. */
    @Nullable Mp4Format format(String codec, Box config) {
      if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_SIDE) {
        return null;
      }
      Box entry = new Box(codec.substring(0, 4)).zeros(6).u16(1).zeros(16).u16(width).u16(height);
      entry.u32(72 << 16).u32(72 << 16).u32(0).u16(1).zeros(32).u16(24).u16(0xFFFF);
      entry.add(config).add(new Box("pasp").u32(across).u32(down));
      int shownWidth = Math.max(1, Math.min(0xFFFF, width * across / down));
      return new Mp4Format(codec, TsPacket.TICKS_PER_SECOND, shownWidth, height, entry.bytes());
    }
  }
}
