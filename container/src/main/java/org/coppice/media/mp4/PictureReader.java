package org.coppice.media.mp4;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.coppice.media.mp4.PictureSyntax.Kind;
import org.coppice.media.ts.Pes;
import org.jspecify.annotations.Nullable;

/** Turns one video track's PES packets into samples, from its first keyframe on. */
final class PictureReader {
  /** The most of a kind that H.264's configuration record can count. */
  private static final int MAX_SETS = 31;

  private static final int MAX_SET_BYTES = 4096;
  private static final int MAX_UNITS = 4096;

  private final PictureSyntax syntax;

  /** By kind, then by id. */
  private final Map<String, byte[]> sets = new TreeMap<>();

  private byte[] sequenceSet = new byte[0];
  private byte[] formatsSequenceSet = new byte[0];
  private @Nullable Mp4Format format;
  private boolean lacksReferences;

  /** Pictures that follow a keyframe and are shown before it may refer to what came earlier. */
  private long firstShownPts = Long.MIN_VALUE;

  PictureReader(PictureSyntax syntax) {
    this.syntax = syntax;
  }

  /** Null if the packet holds nothing that a decoder could use. */
  @Nullable Picture read(Pes pes) {
    List<byte[]> units = split(pes.data());
    units.forEach(this::remember);
    lacksReferences |= pes.afterLoss();
    List<byte[]> slices = syntax.ofKind(Kind.SLICE, units);
    if (slices.isEmpty()) {
      return null;
    }
    List<byte[]> sample = new ArrayList<>();
    if (pes.isKeyframe()) {
      onKeyframe(pes.pts());
      sample.addAll(sets.values());
    }
    if (format == null || pes.pts() < firstShownPts) {
      return null;
    }
    for (byte[] unit : units) {
      Kind kind = syntax.kindOf(unit);
      if (kind != Kind.FRAMING && !(pes.isKeyframe() && isSet(kind))) {
        sample.add(unit);
      }
    }
    if (pes.isKeyframe()) {
      sample.addAll(sample.indexOf(slices.get(0)), syntax.keyframeMarks(slices.get(0)));
    }
    return new Picture(syntax, format, sample, pes.dts(), pes.pts(), pes.end(), pes.isKeyframe());
  }

  /** Picture parameter sets travel in the samples, so only a new sequence is a new format. */
  private void onKeyframe(long pts) {
    if (format == null || !Arrays.equals(sequenceSet, formatsSequenceSet)) {
      boolean isComplete = !syntax.ofKind(Kind.PICTURE_SET, sets.values()).isEmpty();
      format = isComplete ? syntax.format(sequenceSet, sets.values()) : null;
      formatsSequenceSet = sequenceSet;
      lacksReferences = true;
    }
    firstShownPts = lacksReferences ? pts : Long.MIN_VALUE;
    lacksReferences = false;
  }

  private void remember(byte[] unit) {
    Kind kind = syntax.kindOf(unit);
    if (!isSet(kind) || unit.length > MAX_SET_BYTES) {
      return;
    }
    String order = kind == Kind.VIDEO_SET ? "1." : kind == Kind.SEQUENCE_SET ? "2." : "3.";
    String key = order + syntax.idOf(unit);
    if (sets.containsKey(key) || syntax.ofKind(kind, sets.values()).size() < MAX_SETS) {
      sets.put(key, unit);
      sequenceSet = kind == Kind.SEQUENCE_SET ? unit : sequenceSet;
    }
  }

  private static boolean isSet(Kind kind) {
    return kind == Kind.VIDEO_SET || kind == Kind.SEQUENCE_SET || kind == Kind.PICTURE_SET;
  }

  /** The NAL units between start codes, without the zeros that may follow each. */
  private static List<byte[]> split(byte[] data) {
    List<byte[]> units = new ArrayList<>();
    int code = nextStartCode(data, 0);
    while (code < data.length && units.size() < MAX_UNITS) {
      int start = code + 3;
      code = nextStartCode(data, start);
      int end = code;
      while (end > start && data[end - 1] == 0) {
        end--;
      }
      if (end > start) {
        units.add(Arrays.copyOfRange(data, start, end));
      }
    }
    return units;
  }

  private static int nextStartCode(byte[] data, int from) {
    // A byte other than 0 rules out that a start code ends at either of the next two.
    for (int last = from + 2; last < data.length; last += data[last] == 0 ? 1 : 3) {
      if (data[last] == 1 && data[last - 1] == 0 && data[last - 2] == 0) {
        return last - 2;
      }
    }
    return data.length;
  }
}
