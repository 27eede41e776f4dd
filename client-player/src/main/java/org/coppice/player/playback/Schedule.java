package org.coppice.player.playback;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.coppice.overlay.time.Nanos;

/**
 * Says when each moment of the stream is due on this host's clock: one deadline after it reached
 * the source. So every block that the overlay delivers is in time, and viewers see the same moment
 * together.
 *
 * <p>The offset between the two clocks moves, as they drift and as the encoder pauses, but only for
 * moments that nobody has asked about. A picture and its sound therefore get the same time, however
 * far apart they lie in the stream.
 */
final class Schedule {
  /** A twentieth of a semitone, which nobody hears, and many times any clock's drift. */
  private static final double MAX_SLEW = 0.003;

  private static final long SLEW_TIME_NS = Nanos.seconds(10);

  /** Further behind live than need be, playback skips: slewing would take minutes. */
  private static final long MAX_SURPLUS_NS = Nanos.millis(500);

  /** Input that comes in bursts is remembered for one to two of these. */
  private static final long MEMORY_NS = Nanos.seconds(12);

  /** How much of the stream a demuxer may hold while it waits for the next bytes. */
  private static final long HELD_NS = Nanos.millis(250);

  private static final int MAX_MOMENTS = 1024;

  /** Each offset holds from the moment before its key, up to its key. */
  private final NavigableMap<Long, Long> offsets = new TreeMap<>();

  private long heldUntilNs = Long.MIN_VALUE;
  private long lastInputNs;
  private long memoryStartNs;
  private long worstLagNs = Long.MIN_VALUE;
  private long earlierWorstLagNs = Long.MIN_VALUE;

  /**
   * Returns what to add to a unit's times.
   *
   * @param inputNs when the unit reached the source, on this host's clock
   * @param deadlineNs how long the overlay may take to bring it
   */
  long offsetFor(long showNs, long decodeNs, long inputNs, long deadlineNs) {
    lastInputNs = decodeNs <= heldUntilNs ? lastInputNs : inputNs;
    long wantedNs = worstLag(lastInputNs - decodeNs, lastInputNs) + deadlineNs;
    Map.Entry<Long, Long> known = offsets.ceilingEntry(showNs);
    if (known != null) {
      return known.getValue();
    }
    Map.Entry<Long, Long> last = offsets.lastEntry();
    long offsetNs = wantedNs;
    if (last != null) {
      long shortNs = wantedNs - last.getValue();
      if (shortNs < deadlineNs / 2 && shortNs > -MAX_SURPLUS_NS) {
        double slew = Math.max(-MAX_SLEW, Math.min(MAX_SLEW, (double) shortNs / SLEW_TIME_NS));
        offsetNs = last.getValue() + Math.round(slew * (showNs - last.getKey()));
      }
    }
    offsets.put(showNs, offsetNs);
    if (offsets.size() > MAX_MOMENTS) {
      offsets.pollFirstEntry();
    }
    return offsetNs;
  }

  /** The offset for a unit that came long ago, and so says nothing of the stream's delay. */
  long offsetForLeftover(long showNs) {
    Map.Entry<Long, Long> known = offsets.ceilingEntry(showNs);
    return (known != null ? known : offsets.lastEntry()).getValue();
  }

  /** Bytes were lost. The last units before them come out only now, but are not late for that. */
  void onGap() {
    if (!offsets.isEmpty()) {
      heldUntilNs = offsets.lastKey() + HELD_NS;
    }
  }

  private long worstLag(long lagNs, long inputNs) {
    if (offsets.isEmpty() || inputNs - memoryStartNs > MEMORY_NS) {
      memoryStartNs = inputNs;
      earlierWorstLagNs = worstLagNs;
      worstLagNs = lagNs;
    }
    worstLagNs = Math.max(worstLagNs, lagNs);
    return Math.max(worstLagNs, earlierWorstLagNs);
  }
}
