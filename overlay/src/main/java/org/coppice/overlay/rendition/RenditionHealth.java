package org.coppice.overlay.rendition;

import org.coppice.overlay.time.Nanos;

/** How one rendition has fared at this node of late. */
final class RenditionHealth {
  /** Five heartbeats without a whole block. */
  private static final long STALL_NS = Nanos.millis(500);

  private static final long LOSS_MEMORY_NS = Nanos.millis(1500);

  /** Losses belong to one spell if they come with every keyframe. */
  private static final long SPELL_NS = Nanos.millis(2500);

  /** A child that has not moved this long after it was asked to has found no other parent. */
  private static final long MOVE_NS = Nanos.millis(1200);

  private static final long ASKED_AGAIN_NS = Nanos.seconds(12);

  private final Lane lane;
  private final long openedNs;
  private long seatedNs;
  private long firstSeatedNs = Nanos.NEVER;
  private long troubleNs;
  private long lost;
  private long lossNs = Nanos.LONG_AGO;
  private long earlierLossNs = Nanos.LONG_AGO;
  private long spellNs = Nanos.LONG_AGO;
  private long stayedNs = Nanos.LONG_AGO;
  private long earlierStayedNs = Nanos.LONG_AGO;

  RenditionHealth(Lane lane) {
    this.lane = lane;
    openedNs = nowNs();
    seatedNs = openedNs;
    troubleNs = openedNs;
  }

  void observe() {
    long nowNs = nowNs();
    if (lane.isSeated()) {
      seatedNs = nowNs;
      firstSeatedNs = Math.min(firstSeatedNs, nowNs);
    }
    long nowLost = lane.pipeline().status().lost();
    if (nowLost > lost) {
      lost = nowLost;
      spellNs = nowNs - lossNs > SPELL_NS ? nowNs : spellNs;
      earlierLossNs = lossNs;
      lossNs = nowNs;
    }
    long askedNs = lane.prospects().askedToMoveNs();
    if (askedNs > stayedNs && nowNs - askedNs > MOVE_NS) {
      earlierStayedNs = stayedNs;
      stayedNs = askedNs;
    }
    if (seatedNs != nowNs || lossNs == nowNs || nowNs - lane.pipeline().wholeNs() > STALL_NS) {
      troubleNs = nowNs;
    }
  }

  long ageNs() {
    return nowNs() - openedNs;
  }

  boolean wasEverSeated() {
    return firstSeatedNs != Nanos.NEVER;
  }

  /** For how long it has had too few parents. */
  long shortNs() {
    return nowNs() - seatedNs;
  }

  /** For how long it has had enough parents, and has lost nothing. */
  long soundNs() {
    return nowNs() - troubleNs;
  }

  /** For how long blocks have been heard of, and none has become whole. */
  long starvedNs() {
    long sinceNs = Math.max(firstSeatedNs, lane.pipeline().wholeNs());
    return wasEverSeated() ? Math.max(0, lane.forest().newestNs() - sinceNs) : 0;
  }

  /** Whether the picture has just suffered more than a single loss. */
  boolean isHurt() {
    return nowNs() - earlierLossNs < LOSS_MEMORY_NS || isBroken();
  }

  /** Whether it goes on suffering. A switch would not bring back what one mishap has lost. */
  boolean isBroken() {
    long nowNs = nowNs();
    boolean isSilent = nowNs - lane.pipeline().wholeNs() > STALL_NS;
    return (nowNs - lossNs < STALL_NS && lossNs - spellNs > 2 * STALL_NS)
        || starvedNs() > STALL_NS
        || (isSilent && seatedNs != nowNs);
  }

  /** Whether a parent keeps asking it to move, and it finds no other. */
  boolean isUnwanted() {
    return stayedNs - earlierStayedNs < ASKED_AGAIN_NS && nowNs() - stayedNs < 2 * MOVE_NS;
  }

  private long nowNs() {
    return lane.context().nowNs();
  }
}
