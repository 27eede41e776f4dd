package org.coppice.media.mp4;

import java.util.ArrayList;
import java.util.List;
import org.coppice.media.mp4.Segments.Sample;
import org.coppice.media.ts.TsPacket;

/**
 * Lays the frames of one format end to end. A browser counts samples to keep time, and stops at a
 * hole, so holes are filled with silence and what overlaps is dropped.
 */
final class SoundLine {
  private static final long SECOND = TsPacket.TICKS_PER_SECOND;

  /** How far sound may be from its stated time before that is put right. */
  private static final long SLACK_TICKS = SECOND / 25;

  /** A longer hole is left open: no real stream has one, and it would take long to fill. */
  private static final long MAX_FILL_TICKS = 40 * SECOND;

  /** Frames from {@code time} on, which counts samples. */
  record Run(long time, List<Sample> samples) {}

  private final int rate;
  private Sound latest;
  private long next;

  SoundLine(Sound first, long startTicks) {
    rate = first.format().timescale();
    latest = first;
    next = samplesAt(Math.max(0, startTicks));
  }

  Mp4Format format() {
    return latest.format();
  }

  long endTicks() {
    return next / rate * SECOND + next % rate * SECOND / rate;
  }

  /** Adds those of the frames that have this line's format. */
  Run add(List<Sound> frames) {
    Run run = new Run(next, new ArrayList<>());
    for (Sound frame : frames) {
      if (Mp4Format.areSame(frame.format(), format())
          && frame.ticks() >= endTicks() - SLACK_TICKS) {
        latest = frame;
        if (frame.ticks() > endTicks() + SLACK_TICKS) {
          run = fill(run, frame.ticks());
        }
        append(run, frame.data());
      }
    }
    return run;
  }

  Run fillTo(long ticks) {
    return fill(new Run(next, new ArrayList<>()), ticks);
  }

  private Run fill(Run run, long ticks) {
    long goal = samplesAt(ticks);
    if (ticks - endTicks() > MAX_FILL_TICKS) {
      next = goal;
      return new Run(next, new ArrayList<>());
    }
    while (next + latest.samples() / 2 < goal) {
      append(run, latest.filler());
    }
    return run;
  }

  private void append(Run run, byte[] data) {
    run.samples().add(new Sample(data, latest.samples(), 0, true));
    next += latest.samples();
  }

  private long samplesAt(long ticks) {
    return ticks / SECOND * rate + ticks % SECOND * rate / SECOND;
  }
}
