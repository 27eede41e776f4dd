package org.coppice.overlay.pace;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.NodeId;

/**
 * How much this node may promise to children, in all its channels. It starts from the configured
 * limit, backs off when the line turns out to be thinner, and probes back up slowly.
 */
public final class Uplink {
  /** The rest is for repairs, control, and the bursts of keyframes. */
  private static final double FOR_CHILDREN = 0.8;

  private static final double AT_A_PINCH = 0.94;

  /** Under heavy loss, repairs take up to this much more of the line, in three steps. */
  private static final double MAX_RESERVE = 0.24;

  private static final int REFUSALS_A_STEP = 3;
  private static final long SETTLE_NS = Nanos.seconds(2);
  private static final long PROBE_AFTER_NS = Nanos.seconds(10);

  private final Pacer pacer;
  private final Timers timers;
  private final Overload overload = new Overload();
  private final List<Share> shares = new ArrayList<>();
  private long limit;
  private double usable;
  private double paced;
  private double lastTooMuch;
  private long backedOffNs = Nanos.LONG_AGO;
  private long probeNs = Nanos.LONG_AGO;
  private double reserve;
  private long reservedNs;
  private int refusedRepairs;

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
    if (line < FOR_CHILDREN * paced) {
      lastTooMuch = line;
      usable = line;
      paced = line;
      backedOffNs = timers.nowNs();
      probeNs = backedOffNs + 6 * PROBE_AFTER_NS;
      applyRate();
    }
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

  private void adapt() {
    adaptReserve();
    Overload.Verdict verdict = overload.judge(timers.takeLatenessNs());
    long sinceNs = timers.nowNs() - backedOffNs;
    boolean hasChildren = shares.stream().anyMatch(share -> share.load > 0);
    if (verdict != Overload.Verdict.CLEAR && hasChildren) {
      if (sinceNs >= SETTLE_NS) {
        backOff(verdict == Overload.Verdict.SEVERE);
      }
    } else if (usable < limit && timers.nowNs() >= probeNs) {
      // Slowest where the trouble began, and ever faster once that point has proved clear.
      double growth =
          usable < lastTooMuch
              ? 1.04
              : Math.min(1.25, Math.max(1.01, 0.7 + 0.2 * usable / lastTooMuch));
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

  /** Delay alone may be a busy peer's, and must not shut a root's small audience out. */
  private double floor(boolean severe) {
    double once = shares.stream().mapToDouble(share -> share.floor).sum();
    return 2 * NodeConfig.MIN_UPLOAD + (severe ? 1 : 3) * once / FOR_CHILDREN;
  }

  private void backOff(boolean severe) {
    double floor = floor(severe);
    lastTooMuch =
        Math.max(floor, Math.min(usable, (double) pacer.bitsPerSecond()) * (1 - overload.loss()));
    usable = Math.min(usable, Math.max(floor, (severe ? 0.8 : 1) * lastTooMuch));
    if (severe) {
      paced = usable;
    }
    backedOffNs = timers.nowNs();
    probeNs = Math.max(probeNs, backedOffNs + PROBE_AFTER_NS);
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

    private Share() {}

    /**
     * {@code floor} is what a root needs to send the stream once: it never backs off below that.
     */
    public void set(long load, long floor) {
      this.load = load;
      this.floor = floor;
    }

    /** Children are taken up to this load. */
    public long budget() {
      return (long) ((FOR_CHILDREN - reserve) * usable) - others();
    }

    /** Above this load, children are asked to move. */
    public long comfort() {
      return (long) (((FOR_CHILDREN + AT_A_PINCH) / 2 - reserve) * usable) - others();
    }

    /** Above this load for long, children are dropped: keyframes and repairs would never drain. */
    public long sustainable() {
      return (long) ((FOR_CHILDREN + AT_A_PINCH) / 2 * paced) - others();
    }

    /** The load may reach this for the moment that a move takes. */
    public long ceiling() {
      return (long) (AT_A_PINCH * paced) - others();
    }

    public void close() {
      shares.remove(this);
    }

    private long others() {
      long sum = -load;
      for (Share share : shares) {
        sum += share.load;
      }
      return sum;
    }
  }
}
