package org.coppice.media.mp4;

import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Mends the first pictures of H.264 that is joined at a keyframe which is no IDR picture. They tell
 * the decoder to forget pictures from before that keyframe. It never had those, which Chromium
 * takes for a fatal error, so these orders are taken out.
 */
final class AvcOpening implements UnaryOperator<byte[]> {
  /** By then, no encoder still keeps a picture from before the start. */
  private static final int MAX_FRAMES = 64;

  private static final int MAX_SET_ID = 255;

  private final Map<Integer, AvcSequence> sequences = new HashMap<>();
  private final Map<Integer, AvcSlice.Layout> layouts = new HashMap<>();
  private int lastFrameNumber = -1;
  private int frames;

  /** Takes each NAL unit from the keyframe's parameter sets on, and returns what to send for it. */
  @Override
  public byte[] apply(byte[] unit) {
    int type = frames < MAX_FRAMES ? unit[0] & 0x1F : 0;
    if (type == Avc.IDR) {
      frames = MAX_FRAMES;
    } else if (type == Avc.SPS) {
      AvcSequence sequence = new AvcSequence(unit);
      sequences.put(Math.min(MAX_SET_ID, sequence.id), sequence);
    } else if (type == Avc.PPS) {
      AvcSlice.Layout layout = new AvcSlice.Layout(unit);
      layouts.put(Math.min(MAX_SET_ID, layout.id), layout);
    } else if (type == 1 && (unit[0] & 0x60) != 0) {
      return mend(unit);
    }
    return unit;
  }

  private byte[] mend(byte[] unit) {
    AvcSlice slice = new AvcSlice(unit);
    AvcSlice.Layout layout = layouts.get(slice.layoutId);
    AvcSequence sequence = layout == null ? null : sequences.get(layout.sequenceId);
    if (layout == null || sequence == null) {
      return unit;
    }
    int number = slice.readFrameNumber(sequence);
    if (lastFrameNumber >= 0) {
      frames += (number - lastFrameNumber) & ((1 << sequence.frameNumberBits) - 1);
    }
    lastFrameNumber = number;
    return slice.forgettingAtMost(frames, sequence, layout);
  }
}
