package org.coppice.overlay.tree;

import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;

/** How many more children this node and its subtree can take, for each strength of claim. */
final class Room {
  /** Digests may not crowd data out of a root's upload. */
  private static final double ROOT_SHARE_FOR_SPARE = 0.15;

  /** A root feeds further countries up to this much of its budget; the rest is for the needy. */
  private static final double ROOT_SHARE_FOR_COUNTRIES = 0.6;

  /**
   * What a connection between two pages delivers in a round trip at 1.5% loss, and keeps its delay.
   * A browser's congestion control cannot be turned off.
   */
  private static final long BITS_IN_FLIGHT_BETWEEN_PAGES = 75_000;

  private final Position position;
  private final Budget budget;
  private final Slots slots;
  private final Context context;
  private final Layout layout;
  private long crowdNs = Nanos.LONG_AGO;
  private long inVainNs = Nanos.LONG_AGO;

  Room(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
    budget = position.budget;
    context = position.context;
    layout = context.layout();
  }

  /** Answers to joiners have had to queue. */
  void onCrowd() {
    crowdNs = context.nowNs();
  }

  /** A child has had to be dropped, since none could move: for a while nobody is overbooked. */
  void onOverbookedInVain() {
    inVainNs = context.nowNs();
  }

  /** A root that a crowd is asking keeps its spare upload for the answers. */
  boolean isCrowded() {
    return position.isRoot() && context.nowNs() - crowdNs < 2 * position.timings.reportNs();
  }

  /** The slots that anyone may have. */
  int free(int tree) {
    return count(tree, budget.ample() - slots.load());
  }

  /** The slots that a pressed joiner may have once those who are going, or need none, have gone. */
  int tight(int tree) {
    long left = budget.comfort() - slots.load();
    for (int other = 0; other < layout.trees(); other++) {
      int going = slots.leavers(other) + (layout.carriesData(other) ? 0 : slots.yielders(other));
      left += going * budget.cost(other, false);
    }
    return count(tree, left);
  }

  private int count(int tree, long bitsPerSecond) {
    long left = bitsPerSecond;
    long cost = budget.cost(tree);
    int taken = slots.on(tree).size();
    if (position.isRoot()) {
      // A root feeds every tree at least once, whatever its upload.
      for (int other = 0; other < layout.trees(); other++) {
        left -= other != tree && slots.on(other).isEmpty() ? budget.cost(other) : 0;
      }
      if (!layout.carriesData(tree)) {
        left =
            Math.min(
                budget.comfort() - slots.load(),
                (long) (ROOT_SHARE_FOR_SPARE * budget.ample()) - taken * cost);
      }
      left = isCrowded() ? Math.min(left, (countriesPerTree() - taken) * cost) : left;
      left = taken == 0 ? Math.max(left, cost) : left;
    }
    return (int) Math.max(0, Math.min(budget.maxSlots(tree) - counted(tree), left / cost));
  }

  /** The slots that count against the most for a tree: at a page, all of them. */
  private int counted(int tree) {
    return (context.self().isPage() ? slots.all() : slots.on(tree)).size();
  }

  /** Whether the connection with the joiner could carry one more tree. */
  boolean connectionCarries(Claim joiner) {
    if (!context.self().isPage() || !joiner.peer().isPage()) {
      return true;
    }
    long bitsPerSecond = budget.cost(joiner.tree());
    for (int tree = 0; tree < layout.trees(); tree++) {
      bitsPerSecond += slots.find(tree, joiner.peer().id()) == null ? 0 : budget.cost(tree);
    }
    long rttNs = context.messenger().rttNs(joiner.peer().id());
    return bitsPerSecond * rttNs / Nanos.SECOND <= BITS_IN_FLIGHT_BETWEEN_PAGES;
  }

  /** Whether one more fits at once, in the reserve or overbooked. */
  boolean fits(int tree) {
    return slots.load() + budget.cost(tree) <= budget.comfort() || canOverbook(tree);
  }

  /** Whether one more fits for the moment that a make-before-break move takes. */
  boolean canOverbook(int tree) {
    return context.nowNs() - inVainNs > position.timings.patienceNs()
        && slots.load() + budget.cost(tree) <= budget.ceiling()
        && counted(tree) < budget.maxSlots(tree) * 5 / 4;
  }

  /** How many heads a root feeds itself on each tree. Further countries hang below those. */
  int countriesPerTree() {
    double copies = (double) budget.slots(0) / layout.dataTrees();
    return (int) Math.max(1, Math.max(Math.min(2, copies), ROOT_SHARE_FOR_COUNTRIES * copies));
  }

  /** The free slots in the children's subtrees. */
  int below(int tree) {
    long room = 0;
    for (Slot child : slots.forwarders(tree)) {
      room += child.takesJoiners(context.nowNs()) ? child.summary().room() : 0;
    }
    return Summary.bounded(room);
  }

  Summary summary(int tree) {
    int width =
        position.hasColor(tree)
            ? Math.max(budget.slots(tree), Math.min(1, slots.on(tree).size()))
            : 0;
    if (width == 0) {
      return Summary.LEAF;
    }
    int free = free(tree);
    long localRoom = free;
    int nearest = free > 0 ? 0 : 255;
    boolean isOpen = free > 0 && position.isOpen();
    Contact openBelow = null;
    for (Slot child : slots.forwarders(tree)) {
      Summary below = child.summary();
      if (child.takesJoiners(context.nowNs()) && below.room() > 0) {
        localRoom += position.closeness(child.peer()) == Place.SAME_AS ? below.localRoom() : 0;
        nearest = Math.min(nearest, below.nearest() + 1);
        openBelow = isOpen || openBelow != null ? openBelow : child.open(context.nowNs());
      }
    }
    return new Summary(
        width,
        Summary.bounded(1L + slots.fed(tree)),
        Summary.bounded((long) free + below(tree)),
        Summary.bounded(localRoom),
        nearest,
        isOpen,
        openBelow);
  }

  /** What it has to give by itself, on any data tree. */
  Terms.Offer ownOffer() {
    if (context.uplink().limit() == 0 || position.isDraining()) {
      return Terms.Offer.NONE;
    }
    int slack = tight(0);
    for (int tree = 0; tree < layout.dataTrees(); tree++) {
      slack += slots.yielders(tree);
    }
    boolean isHaven =
        position.isOpen()
            && (slack > 0 || (canOverbook(0) && slots.all().stream().anyMatch(this::canStepAside)));
    return new Terms.Offer(free(0), slack, 0, isHaven, null);
  }

  /** Its own offer, with what it has lent of the tree or what its subtree there adds. */
  Terms.Offer offer(int tree, Terms.Offer own) {
    if (slots.on(tree).isEmpty()) {
      return own;
    }
    long slack = own.slack();
    Contact haven = null;
    for (Slot child : slots.forwarders(tree)) {
      if (child.takesJoiners(context.nowNs())) {
        slack += child.claim().terms().offer().slack();
        haven = own.isHaven() || haven != null ? haven : child.haven(context.nowNs());
      }
    }
    int borrowers = position.hasColor(tree) ? 0 : Math.min(Budget.MAX_SLOTS, slots.fed(tree));
    return new Terms.Offer(own.free(), Summary.bounded(slack), borrowers, own.isHaven(), haven);
  }

  /** Whether the child might do with a parent behind a NAT, and disturb nobody by moving. */
  boolean canStepAside(Slot child) {
    return layout.carriesData(child.tree)
        && child.claim().isLeaf()
        && !child.claim().isWalledIn()
        && child.mayBeAskedToMove(context.nowNs());
  }
}
