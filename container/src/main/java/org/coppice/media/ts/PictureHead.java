package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.coppice.media.ts.Track.Codec;

/**
 * Reads the first bytes of each picture of one video track, as far as it takes to tell whether a
 * decoder can start there. Many streams never set the random-access flag, so this reads the codec's
 * own units. It remembers the parameter sets, for streams that send them only once.
 */
final class PictureHead {
  enum Verdict {
    UNDECIDED,
    KEYFRAME,
    DEPENDENT
  }

  private static final int MAX_HEAD_BYTES = 8192;
  private static final int H264_SPS = 7;
  private static final int HEVC_SPS = 33;
  private static final int RECOVERY_POINT = 6;

  /** The bytes of a unit that hold its type and, for a first slice, the slice's type. */
  private static final int UNIT_HEAD_BYTES = 2;

  private final Codec codec;
  private final byte[] head = new byte[MAX_HEAD_BYTES + TsPacket.BYTES];
  private final Map<Integer, byte[]> parameterSets = new TreeMap<>();
  private final Map<Integer, byte[]> ownSets = new TreeMap<>();
  private int filled;
  private int searched;
  private int unitStart;
  private boolean flagged;

  PictureHead(Codec codec) {
    this.codec = codec;
  }

  /** Takes a picture's packets from its first one on, until the verdict is no longer undecided. */
  Verdict onPacket(TsPacket packet) {
    if (packet.startsUnit()) {
      filled = 0;
      searched = 0;
      unitStart = -1;
      flagged = packet.hasRandomAccessFlag();
      ownSets.clear();
    }
    int from = packet.dataStart();
    System.arraycopy(packet.bytes(), packet.offset() + from, head, filled, TsPacket.BYTES - from);
    filled += TsPacket.BYTES - from;
    Verdict verdict =
        switch (codec) {
          case H264, HEVC, MPEG2_VIDEO, MPEG4_VIDEO -> readUnits();
          default -> keyframeIf(flagged);
        };
    if (verdict == Verdict.UNDECIDED && filled >= MAX_HEAD_BYTES) {
      verdict = keyframeIf(flagged || hasOwnSequenceSet());
    }
    if (verdict != Verdict.UNDECIDED) {
      parameterSets.putAll(ownSets);
    }
    return verdict;
  }

  /** The parameter sets, with start codes, that the last picture needs and does not bring. */
  byte[] missingParameterSets() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    if (!hasOwnSequenceSet()) {
      parameterSets.values().forEach(out::writeBytes);
    }
    return out.toByteArray();
  }

  int sequenceHash() {
    return Arrays.hashCode(parameterSets.get(codec == Codec.H264 ? H264_SPS : HEVC_SPS));
  }

  private boolean hasOwnSequenceSet() {
    return ownSets.containsKey(H264_SPS) || ownSets.containsKey(HEVC_SPS);
  }

  private Verdict readUnits() {
    for (; searched + 3 + UNIT_HEAD_BYTES <= filled; searched++) {
      if (head[searched] == 0 && head[searched + 1] == 0 && head[searched + 2] == 1) {
        if (unitStart >= 0) {
          onWholeUnit(unitStart, searched);
        }
        unitStart = searched + 3;
        Verdict verdict = judge(head[unitStart] & 0xFF, head[unitStart + 1] & 0xFF);
        if (verdict != Verdict.UNDECIDED) {
          return verdict;
        }
      }
    }
    return Verdict.UNDECIDED;
  }

  private Verdict judge(int first, int second) {
    int type = unitType(first);
    return switch (codec) {
      case H264 ->
          switch (type) {
            case 5 -> Verdict.KEYFRAME;
            case 1, 2 -> keyframeIf(flagged || (hasOwnSequenceSet() && isIntraSlice(second)));
            default -> Verdict.UNDECIDED;
          };
      case HEVC -> type < 32 ? keyframeIf(flagged || type >= 16) : Verdict.UNDECIDED;
      case MPEG4_VIDEO -> type == 0xB6 ? keyframeIf(second >> 6 == 0) : Verdict.UNDECIDED;
      default -> keyframeIf(type == 0xB3); // MPEG-2's sequence header comes first, or not at all.
    };
  }

  private void onWholeUnit(int from, int to) {
    int type = unitType(head[from] & 0xFF);
    if (codec == Codec.H264 && type == 6) {
      flagged |= hasRecoveryPoint(from + 1, to);
    }
    boolean isParameterSet =
        (codec == Codec.H264 && (type == H264_SPS || type == 8))
            || (codec == Codec.HEVC && List.of(32, HEVC_SPS, 34).contains(type));
    if (isParameterSet) {
      ownSets.merge(type, Arrays.copyOfRange(head, from - 3, to), PictureHead::join);
    }
  }

  /** Open GOPs and intra refresh have no IDR pictures: an SEI message marks where to start. */
  private boolean hasRecoveryPoint(int from, int to) {
    for (int index = from; index + 1 < to; index += 2 + (head[index + 1] & 0xFF)) {
      if (head[index] == RECOVERY_POINT) {
        return true;
      }
      if (head[index + 1] == (byte) 0xFF) {
        break;
      }
    }
    return false;
  }

  private int unitType(int firstByte) {
    return switch (codec) {
      case H264 -> firstByte & 0x1F;
      case HEVC -> firstByte >> 1 & 0x3F;
      default -> firstByte;
    };
  }

  /** Exp-Golomb: first_mb_in_slice is 0, and slice_type is 2 or 7. */
  private static boolean isIntraSlice(int firstByte) {
    return firstByte >> 4 == 0b1011 || firstByte == 0b1000_1000;
  }

  private static Verdict keyframeIf(boolean condition) {
    return condition ? Verdict.KEYFRAME : Verdict.DEPENDENT;
  }

  private static byte[] join(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }
}
