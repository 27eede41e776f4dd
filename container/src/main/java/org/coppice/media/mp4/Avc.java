package org.coppice.media.mp4;

import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** H.264, and its place in MP4 (ISO/IEC 14496-15, 5). */
final class Avc implements PictureSyntax {
  static final int IDR = 5;
  static final int SPS = 7;
  static final int PPS = 8;

  /** An SEI message: a recovery point, with no frames to wait for. */
  private static final byte[] RECOVERY_POINT = {6, 6, 1, (byte) 0x84, (byte) 0x80};

  @Override
  public Kind kindOf(byte[] unit) {
    return switch (unit[0] & 0x1F) {
      case 1, 2, 3, 4, IDR -> Kind.SLICE;
      case SPS -> Kind.SEQUENCE_SET;
      case PPS -> Kind.PICTURE_SET;
      case 9, 12 -> Kind.FRAMING;
      default -> Kind.OTHER;
    };
  }

  @Override
  public int idOf(byte[] set) {
    return Bits.ofUnit(set, kindOf(set) == Kind.SEQUENCE_SET ? 4 : 1).golomb();
  }

  /**
   * Open GOPs and intra refresh have no IDR pictures. Whatever the container says, Chromium starts
   * at no other picture, but for a recovery point that takes effect at once.
   */
  @Override
  public List<byte[]> keyframeMarks(byte[] slice) {
    return (slice[0] & 0x1F) == IDR ? List.of() : List.of(RECOVERY_POINT);
  }

  @Override
  public UnaryOperator<byte[]> opening() {
    return new AvcOpening();
  }

  @Override
  public @Nullable Mp4Format format(byte[] sequenceSet, Collection<byte[]> allSets) {
    AvcSequence sequence = new AvcSequence(sequenceSet);
    int profileAndLevel = sequence.profileAndLevel;
    Box config = new Box("avcC").u8(1).u16(profileAndLevel >> 8).u8(profileAndLevel).u8(0xFF);
    List<byte[]> sequenceSets = ofKind(Kind.SEQUENCE_SET, allSets);
    config.u8(0xE0 | sequenceSets.size());
    sequenceSets.forEach(set -> config.u16(set.length).add(set));
    List<byte[]> pictureSets = ofKind(Kind.PICTURE_SET, allSets);
    config.u8(pictureSets.size());
    pictureSets.forEach(set -> config.u16(set.length).add(set));
    if (sequence.statesChroma) {
      config.u8(0xFC | sequence.chroma).u8(0xF8 | sequence.extraLumaBits);
      config.u8(0xF8 | sequence.extraChromaBits).u8(0);
    }
    String codec = "avc1." + Integer.toHexString(1 << 24 | profileAndLevel).substring(1);
    return sequence.isValid ? sequence.shape.format(codec, config) : null;
  }
}
