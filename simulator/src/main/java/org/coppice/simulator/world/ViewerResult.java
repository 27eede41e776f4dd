package org.coppice.simulator.world;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.time.Nanos;

/** How one viewer has fared. Times are true ones. */
public final class ViewerResult {
  private static final int MAX_GAPS = 6;

  /** A viewer is owed the blocks that are published from this long after it asked. */
  private static final long GRACE_NS = Nanos.seconds(3);

  /** Missed blocks in a row, by when the first and last were published. */
  record Gap(long fromNs, long toNs) {}

  final long askedNs;
  final List<Gap> firstGaps = new ArrayList<>(0);
  long startedNs = Nanos.NEVER;
  long nextPacket = -1;
  int rendition;
  int nextFrame;
  long switches;

  /** The owed frames that came in time, and the sum of their renditions' rates. */
  long frames;

  long frameBitsPerSecond;
  long missed;
  long late;
  long owed;
  long unserved;

  private int gaps;
  private boolean isStalled;
  private long resumedNs = Nanos.LONG_AGO;
  private ChannelState state = ChannelState.CONNECTING;
  private int interruptions;
  private boolean wasToldFull;

  ViewerResult(long askedNs) {
    this.askedNs = askedNs;
  }

  public boolean hasPlayed() {
    return startedNs != Nanos.NEVER;
  }

  public double waitedSeconds(long nowNs) {
    return World.seconds(nowNs - askedNs);
  }

  /** From asking to the first stream bytes; infinite if none came. */
  public double startSeconds() {
    return hasPlayed() ? World.seconds(startedNs - askedNs) : Double.POSITIVE_INFINITY;
  }

  /** From the time until it had a block again and missed no more; infinite if it is stalled. */
  public double recoverySeconds(long sinceNs) {
    return isStalled || !hasPlayed()
        ? Double.POSITIVE_INFINITY
        : World.seconds(Math.max(0, Math.max(resumedNs, startedNs) - sinceNs));
  }

  /** The rendition that it last got. */
  public int rendition() {
    return rendition;
  }

  public long switches() {
    return switches;
  }

  public boolean wasToldFull() {
    return wasToldFull;
  }

  /** How often the node has stopped being live. */
  public int interruptions() {
    return interruptions;
  }

  boolean isOwed(long publishedNs) {
    return publishedNs - askedNs >= GRACE_NS;
  }

  void onOwed(boolean isWhole) {
    owed++;
    unserved += isWhole ? 0 : 1;
  }

  void onState(ChannelState next) {
    if (state == ChannelState.LIVE && next != ChannelState.LIVE) {
      interruptions++;
    }
    wasToldFull |= next == ChannelState.FULL;
    state = next;
  }

  void onTime(long deliveredNs) {
    if (isStalled) {
      isStalled = false;
      resumedNs = deliveredNs;
    }
  }

  void onMiss(long publishedNs) {
    missed++;
    if (!isStalled && ++gaps <= MAX_GAPS) {
      firstGaps.add(new Gap(publishedNs, publishedNs));
    } else if (gaps <= MAX_GAPS) {
      firstGaps.set(gaps - 1, new Gap(firstGaps.get(gaps - 1).fromNs(), publishedNs));
    }
    isStalled = true;
  }
}
