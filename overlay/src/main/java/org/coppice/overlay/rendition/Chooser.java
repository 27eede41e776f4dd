package org.coppice.overlay.rendition;

import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.rendition.Attempts.Obstacle;
import org.coppice.overlay.rendition.RenditionSwitch.Cut;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.Approach;

/**
 * Decides which rendition a player reads.
 *
 * <pre>
 *   Staying --sound, and room above--> Climbing --proved--> Moving --cut--> Staying
 *   Staying --short of parents--> Hedging --still short--> Moving
 *   Climbing --line strained, no room--> Staying    Hedging --sound again, or cut--> Staying
 *   Hedging --cut, and it brings upload--> Returning --mended--> Moving
 *   any --line jammed--> Staying, on a lower rendition
 * </pre>
 */
final class Chooser {
  private enum State {
    STAYING,
    /** It tries a higher rendition beside the one that it plays. */
    CLIMBING,
    /** It joins a lower one, in case the one that it plays does not mend. */
    HEDGING,
    /** It plays a lower one for now, and stays on the higher one's trees, which need its upload. */
    RETURNING,
    /** It has decided, and waits for the cut. */
    MOVING
  }

  /** Most newcomers have their parents by then, and most orphans new ones by half of it. */
  private static final long SEAT_NS = Nanos.millis(900);

  /** Repair makes up for missing trees at the neighbours' cost, so not for longer. */
  private static final long ON_REPAIR_NS = Nanos.seconds(3);

  private static final long STARVED_NS = Nanos.millis(1200);
  private static final long CALM_NS = Nanos.seconds(2);

  /** A climb adds one tree in this time, so that a thin line shows before it overflows. */
  private static final long TREE_NS = Nanos.millis(300);

  private static final long CLIMB_NS = Nanos.seconds(6);
  private static final long RETURN_NS = Nanos.seconds(12);

  /** Two of the longest common keyframe intervals. */
  private static final long MOVE_NS = Nanos.seconds(22);

  private static final long STRAIN_MEMORY_NS = Nanos.seconds(60);

  /** The line's queue outlasts the load that caused it. */
  private static final long DRAIN_NS = Nanos.millis(1200);

  private static final int GUEST_TIMES = 2;

  private final Context context;
  private final Lanes lanes;
  private final RenditionSwitch splicer;
  private final LineWatch line;
  private final Means means;
  private final Attempts attempts;
  private final IntSupplier audience;
  private RenditionList list;
  private RenditionChoice choice;
  private State state = State.STAYING;
  private Lane main;

  /** The same as {@link #main} while staying. */
  private Lane other;

  private boolean isCalledDown;
  private long sinceNs;
  private long relievedNs = Nanos.LONG_AGO;

  Chooser(
      Context context,
      Lanes lanes,
      RenditionSwitch splicer,
      LineWatch line,
      Means means,
      IntSupplier audience,
      RenditionList list,
      RenditionChoice choice) {
    this.context = context;
    this.lanes = lanes;
    this.splicer = splicer;
    this.line = line;
    this.means = means;
    this.audience = audience;
    this.list = list;
    this.choice = choice;
    attempts = new Attempts(context);
    Lane first = lanes.carry(isAuto() ? highestFitting(list.all()) : chosen());
    main = first != null ? first : Objects.requireNonNull(lanes.carry(list.get(0)));
    other = main;
    splicer.jumpTo(main.number());
  }

  /** The rendition being read. */
  Lane main() {
    Lane read = lanes.find(splicer.reading());
    return read == null ? main : read;
  }

  RenditionChoice choice() {
    return choice;
  }

  void choose(RenditionChoice next) {
    choice = next;
  }

  boolean wants(int number) {
    return number == main.number() || number == other.number();
  }

  /** Whether its line and picture are such that it could carry more. */
  boolean isAtEase() {
    return state == State.STAYING
        && lanes.health(main).soundNs() > CALM_NS / 2
        && context.nowNs() - relievedNs > STRAIN_MEMORY_NS;
  }

  /** One who brings no upload takes a higher rendition only where nobody needs the slots. */
  Approach approachOf(Lane lane) {
    int number = lane.number();
    if (!isAuto() || !wants(number) || !list.has(number)) {
      return Approach.USUAL;
    }
    if (list.below(number).isEmpty()) {
      // A guest that rose high in these trees would shake them when it left.
      boolean isGuest = state == State.HEDGING || state == State.RETURNING;
      return isGuest
          ? new Approach(Layout.MAX_TREES, false, GUEST_TIMES * lane.cost())
          : Approach.USUAL;
    }
    RenditionHealth health = lanes.health(lane);
    boolean isClimb = state == State.CLIMBING && number == other.number();
    long trees = 1 + health.ageNs() / TREE_NS;
    if (isClimb && trees < context.layout().trees()) {
      return new Approach((int) trees, true, 0);
    }
    boolean isModest = !pays(lane) && (isClimb || !health.wasEverSeated());
    return new Approach(Layout.MAX_TREES, isModest, Long.MAX_VALUE);
  }

  void tick(RenditionList newest) {
    isCalledDown =
        newest.version() != list.version()
            && main.number() == 0
            && context.random().nextInt(Listing.CERTAIN) < newest.get(0).call();
    list = newest;
    if (splicer.reading() != main.number()) {
      onCut();
    }
    line.look(main, state == State.CLIMBING && !other.forest().hasChildren());
    if (state != State.STAYING && !list.has(other.number())) {
      stay();
    }
    if (!relieveLine()) {
      if (!list.has(main.number()) || !isAuto()) {
        followOrders();
      } else if (state == State.STAYING) {
        consider();
      } else if (state == State.CLIMBING || state == State.RETURNING) {
        climb();
      } else if (state == State.HEDGING) {
        hedge();
      }
    }
    if (state == State.MOVING) {
      move();
    }
  }

  /** First the renditions that the picture does not need are dropped, and then the one it does. */
  private boolean relieveLine() {
    RenditionHealth health = lanes.health(main);
    boolean hasExtras =
        lanes.all().size() > 1 && (state == State.STAYING || (isAuto() && isUpwards()));
    if (hasExtras && line.isStrained()) {
      context.trace(() -> "finds its line strained");
      if (state != State.STAYING) {
        barFrom(other.number());
      }
      stay();
      lanes.closeAllBut(main.number());
      onRelief();
      return true;
    }
    long rate = line.bitsPerSecond();
    boolean isJammed = line.isJammed() || (line.isStrained() && health.isHurt());
    // A line that drops instead of queueing shows only in what is missing.
    boolean isStarved = health.starvedNs() > (line.isThin() ? STARVED_NS / 2 : STARVED_NS);
    if (context.nowNs() - relievedNs < DRAIN_NS || !(isJammed || isStarved)) {
      return false;
    }
    List<Listing> lower = list.below(main.number());
    if (lower.isEmpty() || !(isAuto() || lower.contains(chosen()))) {
      return false;
    }
    context.trace(() -> "finds its line " + (isJammed ? "jammed" : "starved") + " at " + rate);
    List<Listing> light = lower.stream().filter(it -> 4 * means.cost(it) < 3 * rate).toList();
    attempts.onFall(main.number(), Obstacle.LINE, health.ageNs());
    Listing target = isAuto() ? highestFitting(light) : chosen();
    list.above(target.number()).forEach(it -> attempts.onFailure(it.number(), Obstacle.LINE));
    jumpTo(target);
    onRelief();
    return true;
  }

  private void onRelief() {
    relievedNs = context.nowNs();
    context.uplink().onDownlinkQueue();
  }

  /** The viewer's choice, or the source's dropping of a rendition, leaves nothing to weigh. */
  private void followOrders() {
    boolean isAutoMoving = isAuto() && state == State.MOVING;
    Listing target =
        !isAuto()
            ? chosen()
            : isAutoMoving ? list.get(other.number()) : highestFitting(lighterThan(main));
    if (target.number() == main.number()) {
      stay();
    } else if (!splicer.isFlowing()) {
      jumpTo(target);
    } else if (state != State.MOVING || other.number() != target.number()) {
      begin(State.MOVING, target, list.has(main.number()));
    }
  }

  private void consider() {
    RenditionHealth health = lanes.health(main);
    List<Listing> lower = list.below(main.number());
    long patienceNs = health.wasEverSeated() ? SEAT_NS / 2 : pays(main) ? 3 * SEAT_NS / 2 : SEAT_NS;
    boolean isShort = health.shortNs() > patienceNs;
    if (!lower.isEmpty() && (isShort || (health.wasEverSeated() && health.isHurt()))) {
      begin(State.HEDGING, pays(main) ? list.lowest() : highestFitting(lower), false);
    } else if (!lower.isEmpty() && (health.isUnwanted() || isCalledDown) && !pays(main)) {
      begin(State.MOVING, highestFitting(lower), true);
    } else if ((health.soundNs() > CALM_NS || main.forest().isFull()) && attempts.takeTurn()) {
      list.above(main.number()).stream()
          .filter(it -> attempts.allows(it.number()) && winsLot(it))
          .findFirst()
          .ifPresent(it -> begin(State.CLIMBING, it, true));
    }
  }

  /** About as many try as there are seats, were a quarter of the audience to want them. */
  private boolean winsLot(Listing listing) {
    return means.paysFor(listing)
        || context.random().nextInt(Math.max(1, audience.getAsInt())) < 4 * listing.seats();
  }

  private void climb() {
    RenditionHealth health = lanes.health(other);
    long proofNs = attempts.proofNs(other.number());
    // One who brings no upload must find room for its parity too, or it would soon be back.
    boolean isPlaced =
        pays(other)
            ? other.isSeated()
            : other.prospects().dataParents() == context.layout().dataTrees();
    if (isPlaced && health.soundNs() > proofNs) {
      enter(State.MOVING, other);
    } else if (context.nowNs() - sinceNs > proofNs + (pays(other) ? RETURN_NS : CLIMB_NS)) {
      attempts.onFailure(other.number(), isPlaced ? Obstacle.LINE : Obstacle.TREES);
      stay();
    } else if (state == State.CLIMBING && lanes.health(main).isHurt() && !main.forest().isFull()) {
      barFrom(other.number());
      stay();
    }
  }

  private void hedge() {
    RenditionHealth health = lanes.health(main);
    RenditionHealth spare = lanes.health(other);
    boolean isLowest = list.below(other.number()).isEmpty();
    if (health.soundNs() > (splicer.isFlowing() ? CALM_NS : 0) && !health.isHurt()) {
      stay();
    } else if (spare.shortNs() > SEAT_NS && !isLowest) {
      attempts.onFailure(other.number(), Obstacle.TREES);
      begin(State.HEDGING, list.lowest(), false);
    } else if (health.isBroken() && other.isSeated()) {
      splicer.moveTo(other.number(), Cut.AT_ONCE);
    } else if (main.forest().isFull()
        || (!health.wasEverSeated() && health.ageNs() > ON_REPAIR_NS)) {
      // The slots that it holds above may be all that the lower rendition lacks.
      attempts.onFailure(main.number(), Obstacle.TREES);
      jumpTo(list.get(other.number()));
    } else if (health.shortNs() > ON_REPAIR_NS && other.isSeated() && !pays(main)) {
      enter(State.MOVING, other);
    } else {
      splicer.stay();
    }
  }

  private void move() {
    boolean isBroken = lanes.health(main).isBroken() || !splicer.isFlowing();
    boolean isDropped = !list.has(main.number());
    RenditionHealth health = lanes.health(other);
    boolean isOverdue = context.nowNs() - sinceNs > (isBroken ? ON_REPAIR_NS : MOVE_NS);
    if (isAuto() && health.shortNs() > (isUpwards() ? SEAT_NS / 2 : 2 * SEAT_NS)) {
      attempts.onFailure(other.number(), Obstacle.TREES);
      if ((isUpwards() || isOverdue) && !isDropped) {
        stay();
        return;
      } else if (!list.below(other.number()).isEmpty()) {
        begin(State.MOVING, list.lowest(), false);
        return;
      }
    }
    if ((isOverdue && (other.isSeated() || isDropped))
        || (isDropped && health.ageNs() > ON_REPAIR_NS)) {
      jumpTo(list.get(other.number()));
    } else if (isBroken || isDropped) {
      splicer.moveTo(other.number(), Cut.AT_ONCE);
    } else if (health.soundNs() > 0) {
      splicer.moveTo(other.number(), Cut.AT_KEYFRAME);
    }
  }

  private void onCut() {
    RenditionHealth health = lanes.health(main);
    if (isAuto() && !isUpwards() && health.wasEverSeated()) {
      attempts.onFall(main.number(), Obstacle.TREES, health.ageNs());
    } else if (isAuto() && !isUpwards()) {
      attempts.onFailure(main.number(), Obstacle.TREES);
    }
    Lane left = main;
    boolean returns = state == State.HEDGING && pays(left);
    main = main();
    stay();
    if (returns) {
      enter(State.RETURNING, left);
    }
  }

  private void jumpTo(Listing target) {
    Lane lane = lanes.carry(target);
    if (lane != null) {
      main = lane;
      lane.pipeline().playout().fetchAgain();
      splicer.jumpTo(lane.number());
      lanes.closeAllBut(lane.number());
      enter(State.STAYING, lane);
    }
  }

  /** {@code canWait}: the next keyframe will do, so the blocks since the last are not fetched. */
  private void begin(State next, Listing target, boolean canWait) {
    Lane lane = lanes.carry(target);
    if (lane != null) {
      if (canWait) {
        lane.pipeline().playout().skipBackfill();
      }
      splicer.stay();
      enter(next, lane);
    }
  }

  private void stay() {
    splicer.stay();
    enter(State.STAYING, main);
  }

  private void enter(State next, Lane lane) {
    if (next != state || next != State.STAYING) {
      context.trace(() -> "is " + next + ": rendition " + lane.number());
    }
    state = next;
    other = lane;
    sinceNs = context.nowNs();
  }

  /** A line that cannot carry a rendition cannot carry a higher one. */
  private void barFrom(int number) {
    attempts.onFailure(number, Obstacle.LINE);
    list.above(number).forEach(it -> attempts.onFailure(it.number(), Obstacle.LINE));
  }

  private List<Listing> lighterThan(Lane lane) {
    return list.all().stream().filter(it -> means.cost(it) < lane.cost()).toList();
  }

  private Listing highestFitting(List<Listing> options) {
    return options.stream().filter(means::fits).findFirst().orElse(list.lowest());
  }

  private boolean pays(Lane lane) {
    return list.has(lane.number()) && means.paysFor(list.get(lane.number()));
  }

  private boolean isUpwards() {
    return list.rank(other.number()) < list.rank(main.number());
  }

  private boolean isAuto() {
    return choice instanceof RenditionChoice.Auto;
  }

  private Listing chosen() {
    return choice instanceof RenditionChoice.Rate rate
        ? list.nearest(rate.bitsPerSecond())
        : list.get(0);
  }
}
