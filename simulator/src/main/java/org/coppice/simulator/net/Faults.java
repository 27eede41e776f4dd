package org.coppice.simulator.net;

import java.util.SplittableRandom;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** What goes wrong on the way. A scenario changes it as it runs; at first nothing does. */
public final class Faults {
  private static final long PATH_BURST_NS = Nanos.millis(200);
  private static final long LINE_BURST_NS = Nanos.millis(100);
  private static final long MAX_DETOUR_NS = Nanos.millis(50);

  /** Picks datagrams to drop as they arrive. Like a program, it keeps state only by receiver. */
  public interface Barrier {
    boolean stops(Machine from, Machine to, byte[] datagram);
  }

  private final Dice bursts;
  private final Dice punches;
  private double loss;
  private double burstShare;
  private double reordering;
  private double duplication;
  private double failedPunches;
  private @Nullable Barrier barrier;

  Faults(long seed) {
    this.bursts = new Dice(seed);
    this.punches = new Dice(Dice.mix(seed));
  }

  /** Drops each datagram with this chance. */
  public Faults lose(double share) {
    loss = share;
    return this;
  }

  /**
   * Drops this share in outages. Half are 200 ms on one path; half are 100 ms on the receiver's
   * line, as on Wi-Fi, and take all its trees at once.
   */
  public Faults loseInBursts(double share) {
    burstShare = 1 - Math.sqrt(1 - share);
    return this;
  }

  /** Holds this share back by up to 50 ms. */
  public Faults reorder(double share) {
    reordering = share;
    return this;
  }

  public Faults duplicate(double share) {
    duplication = share;
    return this;
  }

  /** This share of the pairs of machines behind NATs can never reach each other. */
  public Faults failPunches(double share) {
    failedPunches = share;
    return this;
  }

  public Faults block(Barrier next) {
    barrier = next;
    return this;
  }

  /** Ends every fault but the NATs'. */
  public void heal() {
    lose(0).loseInBursts(0).reorder(0).duplicate(0);
    barrier = null;
  }

  double meanLoss() {
    return loss + 2 * burstShare;
  }

  boolean drops(Machine from, Machine to, byte[] datagram, SplittableRandom random) {
    return (barrier != null && barrier.stops(from, to, datagram))
        || happens(loss, random)
        || (burstShare > 0 && isInBurst(from, to, to.nowNs()))
        || (to.nat() != Nat.NONE
            && from.nat() != Nat.NONE
            && failsToPunch(from.access(), to.access()));
  }

  boolean failsToPunch(Access one, Access other) {
    return punches.ofPair(one.ip(), other.ip()) < failedPunches;
  }

  long detourNs(SplittableRandom random) {
    return happens(reordering, random) ? random.nextLong(MAX_DETOUR_NS) : 0;
  }

  int copies(SplittableRandom random) {
    return happens(duplication, random) ? 2 : 1;
  }

  private boolean isInBurst(Machine from, Machine to, long nowNs) {
    return isDown((from.index + 1L) << 32 | to.index, PATH_BURST_NS, nowNs)
        || isDown(to.index, LINE_BURST_NS, nowNs);
  }

  private boolean isDown(long link, long burstNs, long nowNs) {
    long phaseNs = (long) (bursts.of(link, -1) * burstNs);
    return bursts.of(link, (nowNs + phaseNs) / burstNs) < burstShare;
  }

  private static boolean happens(double chance, SplittableRandom random) {
    return chance > 0 && random.nextDouble() < chance;
  }
}
