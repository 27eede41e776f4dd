package org.coppice.overlay.pace;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.SpareUpload;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Priority;

/**
 * How much this node may promise to children, in all its channels. It starts from the configured
 * limit, backs off when the line turns out to be thinner, and probes back up slowly.
 */
public final class Uplink {
  /** The rest is for repairs, control, and the bursts of keyframes. */
  private static final double FOR_CHILDREN = 0.8;

  private static final double AT_A_PINCH = 0.94;

  /** A little above the load at which other shares begin to shed. */
  private static final double FOR_KEPT = 0.9;

  /** Under heavy loss, repairs take up to this much more of the line, in three steps. */
  private static final double MAX_RESERVE = 0.24;

  private static final double CROWDING_STEP = 0.01;
  private static final long STANDING_NS = Nanos.millis(1500);
  private static final int REFUSALS_A_STEP = 3;
  private static final long SETTLE_NS = Nanos.seconds(2);
  private static final long SHORTEST_HOLD_NS = Nanos.seconds(4);
  private static final long LONGEST_HOLD_NS = Nanos.seconds(64);

  private final Pacer pacer;
  private final Timers timers;
  private final Overload overload = new Overload();
  private final List<Share> shares = new ArrayList<>();
  private long limit;
  private double usable;
  private double paced;
  private final Backoff holds = new Backoff(SHORTEST_HOLD_NS, LONGEST_HOLD_NS);
  private long backedOffNs = Nanos.LONG_AGO;

  /** How long it waits after backing off. The longer that is, the slower it then probes. */
  private long holdNs;

  /** What was usable before it last backed off. */
  private double formerlyUsable;

  private long downlinkQueueNs = Nanos.LONG_AGO;
  private double reserve;
  private long reservedNs;
  private int refusedRepairs;

  /** The share of the line that other traffic has been seen to take from the stream. */
  private double crowding;

  private long otherBytes;

  public Uplink(long bitsPerSecond, Pacer pacer, Timers timers) {
    this.pacer = pacer;
    this.timers = timers;
    setLimit(bitsPerSecond);
    timers.every(Nanos.SECOND, Nanos.SECOND, this::adapt);
  }

  public void setLimit(long bitsPerSecond) {
    limit = bitsPerSecond;
    usable = limit;
    paced = limit;
    applyRate();
  }

  /** The limit under which a node takes children up to this load. */
  public static long limitFor(long load) {
    return (long) (load / FOR_CHILDREN);
  }

  public Pacer pacer() {
    return pacer;
  }

  public long limit() {
    return limit;
  }

  /** What all shares together may give to children. */
  public long forChildren() {
    return (long) (FOR_CHILDREN * usable);
  }

  public long usable() {
    return (long) usable;
  }

  /** A round trip was this much longer than the least on its link, which was made at that time. */
  public void onDelay(long aboveLeastNs, long linkedNs) {
    overload.onDelay(aboveLeastNs, linkedNs);
  }

  /** A child misses this much more from this node than from its other parents. */
  public void onLoss(NodeId child, double share) {
    overload.onLoss(child, share);
  }

  /**
   * The line has been timed while it was saturated. That is surer than a guess, and lasts longer.
   */
  public void onLineMeasured(long bitsPerSecond) {
    double line = Math.max(floor(true), (double) bitsPerSecond);
    if (line < FOR_CHILDREN * paced && !isMisled()) {
      formerlyUsable = usable;
      usable = line;
      paced = line;
      backedOffNs = timers.nowNs();
      holdNs = LONGEST_HOLD_NS;
      applyRate();
    }
  }

  /** The downlink has been found to queue, so the long round trips around now say nothing here. */
  public void onDownlinkQueue() {
    downlinkQueueNs = timers.nowNs();
    if (downlinkQueueNs - backedOffNs < SETTLE_NS) {
      usable = Math.max(usable, Math.min((double) limit, formerlyUsable));
      paced = Math.max(paced, usable);
      applyRate();
    }
  }

  private boolean isMisled() {
    return timers.nowNs() - downlinkQueueNs < SETTLE_NS / 2;
  }

  /** There was no upload left to send a child again what it had lost. */
  public void onRepairRefused() {
    refusedRepairs++;
  }

  public Share newShare() {
    Share share = new Share();
    shares.add(share);
    return share;
  }

  /** A share for the host's own traffic. */
  public SpareUpload newSpare() {
    Share own = newShare();
    return new SpareUpload() {
      @Override
      public long bitsPerSecond() {
        long owed = shares.stream().mapToLong(one -> Math.max(0, one.floor - one.taken())).sum();
        return Math.max(0, own.budget() - owed);
      }

      @Override
      public void reserve(long bitsPerSecond) {
        own.set(bitsPerSecond, 0);
      }

      @Override
      public int take(int wantedBytes) {
        return pacer.takeIdle(wantedBytes);
      }
    };
  }

  private void adapt() {
    adaptReserve();
    adaptCrowding();
    Overload.Verdict verdict = overload.judge(timers.takeLatenessNs());
    long sinceNs = timers.nowNs() - backedOffNs;
    boolean hasChildren = shares.stream().anyMatch(share -> share.load > 0);
    if (verdict != Overload.Verdict.CLEAR && hasChildren) {
      if (sinceNs >= SETTLE_NS && !isMisled()) {
        formerlyUsable = usable;
        backOff(verdict == Overload.Verdict.SEVERE);
      }
    } else if (usable < limit && sinceNs >= holdNs) {
      double growth = 1 + (double) Nanos.SECOND / holdNs;
      usable = Math.min((double) limit, usable * growth);
      paced = Math.max(usable, Math.min((double) limit, paced * growth));
      applyRate();
    }
  }

  private void adaptReserve() {
    if (refusedRepairs >= REFUSALS_A_STEP) {
      reserve = Math.min(MAX_RESERVE, reserve + MAX_RESERVE / 3);
      reservedNs = timers.nowNs();
    } else if (timers.nowNs() - reservedNs >= SETTLE_NS) {
      reserve = Math.max(0, reserve - MAX_RESERVE / 6);
    }
    refusedRepairs = 0;
  }

  /** A queue that outlasts a keyframe makes every child late, whatever the sums allow. */
  private void adaptCrowding() {
    long before = otherBytes;
    otherBytes = pacer.totalSentBytes() - pacer.sentBytes().getOrDefault(Priority.STREAM, 0L);
    double other = 8 * (otherBytes - before) / Math.max(1, paced);
    crowding =
        pacer.standingNs() > STANDING_NS
            ? Math.min(
                MAX_RESERVE,
                Math.max(crowding + 2 * CROWDING_STEP, other - (AT_A_PINCH - FOR_CHILDREN) / 2))
            : Math.max(0, crowding - CROWDING_STEP);
  }

  /** Delay alone may be a busy peer's, and must not shut a root's small audience out. */
  private double floor(boolean severe) {
    double once = shares.stream().mapToDouble(share -> share.floor).sum();
    return 2 * NodeConfig.MIN_UPLOAD + (severe ? 1 : 3) * once / FOR_CHILDREN;
  }

  private void backOff(boolean severe) {
    double floor = floor(severe);
    double carried = Math.min(usable, (double) pacer.bitsPerSecond()) * (1 - overload.loss());
    usable = Math.min(usable, Math.max(floor, (severe ? 0.8 : 1) * carried));
    if (severe) {
      paced = usable;
    }
    long sinceNs = timers.nowNs() - backedOffNs;
    if (sinceNs > 4 * LONGEST_HOLD_NS) {
      holds.reset();
    }
    // Trouble that comes once may have been a peer's. Trouble that each probe brings back is not.
    holdNs = sinceNs < holdNs ? holdNs : holds.next();
    backedOffNs = timers.nowNs();
    applyRate();
  }

  private void applyRate() {
    pacer.setRate(
        limit == 0
            ? NodeConfig.CONTROL_ONLY_UPLOAD
            : Math.max(NodeConfig.MIN_UPLOAD, (long) paced));
  }

  /** One channel's claim on the uplink, in bit/s. */
  public final class Share {
    private long load;
    private long floor;
    private long kept;
    private long most = Long.MAX_VALUE;

    private Share() {}

    /**
     * {@code floor} is what a root needs to send the stream once: it never backs off below that.
     */
    public void set(long load, long floor) {
      this.load = load;
      this.floor = floor;
    }

    public long load() {
      return load;
    }

    /** Keeps this much from the other shares, whether or not it is in use. */
    public void keep(long bitsPerSecond) {
      kept = bitsPerSecond;
    }

    /** Gives no more than this, however much is idle. */
    public void cap(long bitsPerSecond) {
      most = bitsPerSecond;
    }

    /** Children are taken up to this load. */
    public long budget() {
      return within((FOR_CHILDREN - Math.max(reserve, crowding)) * usable);
    }

    /** Above this load, children are asked to move. */
    public long comfort() {
      return within(((FOR_CHILDREN + AT_A_PINCH) / 2 - Math.max(reserve, crowding)) * usable);
    }

    /** Above this load for long, children are dropped: keyframes and repairs would never drain. */
    public long sustainable() {
      return within(((FOR_CHILDREN + AT_A_PINCH) / 2 - crowding) * paced);
    }

    /** The load may reach this for the moment that a move takes. */
    public long ceiling() {
      return within((AT_A_PINCH - crowding) * paced);
    }

    public void close() {
      shares.remove(this);
    }

    private long taken() {
      return Math.max(load, kept);
    }

    /** What is kept for it is its own while the line bears that, and the others then shed. */
    private long within(double whole) {
      long left = (long) whole + taken();
      long bearable = (long) ((FOR_KEPT - crowding) * usable) + load;
      for (Share share : shares) {
        left -= share.taken();
        bearable -= share.load;
      }
      return Math.min(most, kept == 0 ? left : Math.max(left, Math.min(kept, bearable)));
    }
  }
}
