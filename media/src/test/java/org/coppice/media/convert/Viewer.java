package org.coppice.media.convert;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.coppice.media.decode.Decoder;
import org.coppice.media.decode.Frame;
import org.coppice.media.decode.Unit;
import org.coppice.media.decode.UnitReader;
import org.coppice.media.ts.TsPacket;

/** What the desktop player makes of MPEG-TS, as runs of frames that are alike and have no gap. */
public final class Viewer {
  private static final long GAP_NS = 500_000_000;

  /** Frames of one format. Times are seconds from the stream's first frame. */
  public record Run(String format, int frames, double from, double to) {}

  private final List<Run> pictures = new ArrayList<>();
  private final List<Run> sounds = new ArrayList<>();
  private Long originNs;

  private Viewer() {}

  public static Viewer of(byte[] stream) throws IOException {
    Viewer viewer = new Viewer();
    Deque<byte[]> blocks = new ArrayDeque<>();
    for (int at = 0; at < stream.length; at += 7 * TsPacket.BYTES) {
      blocks.add(Arrays.copyOfRange(stream, at, Math.min(stream.length, at + 7 * TsPacket.BYTES)));
    }
    try (UnitReader reader = UnitReader.open(blocks::poll);
        Decoder pictures = new Decoder(1);
        Decoder sounds = new Decoder(1)) {
      for (Unit unit = reader.read(); unit != null; unit = reader.read()) {
        Decoder decoder = unit.format().isVideo() ? pictures : sounds;
        decoder.send(unit, false);
        for (Frame next = decoder.receive(); next != null; next = decoder.receive()) {
          try (Frame frame = next) {
            viewer.add(unit.format().name(), frame);
          }
        }
      }
    }
    return viewer;
  }

  /** Such as {@code h264 64x48 x25}. */
  public List<String> pictures() {
    return pictures.stream().map(run -> run.format() + " x" + run.frames()).toList();
  }

  public List<Run> pictureRuns() {
    return pictures;
  }

  /** A format is a codec and the length of its frames, such as {@code aac 21ms}. */
  public List<Run> soundRuns() {
    return sounds;
  }

  private void add(String codec, Frame frame) {
    boolean isPicture = frame.width() > 0;
    List<Run> runs = isPicture ? pictures : sounds;
    String size = frame.width() + "x" + frame.height();
    String format = codec + " " + (isPicture ? size : frame.durationNs() / 1_000_000 + "ms");
    originNs = originNs == null ? frame.showNs() : originNs;
    double second = (frame.showNs() - originNs) / 1e9;
    Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
    if (last != null
        && last.format().equals(format)
        && Math.abs(second - last.to()) * 1e9 < GAP_NS) {
      runs.set(runs.size() - 1, new Run(format, last.frames() + 1, last.from(), second));
    } else {
      runs.add(new Run(format, 1, second, second));
    }
  }
}
