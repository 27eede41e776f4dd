package org.coppice.overlay.tree;

import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;

/**
 * Now and then looks for nearer parents, for an end to its loans, or for a place higher up. Each
 * look that finds nothing doubles the wait, and every move gains something, so a settled overlay
 * stands still.
 */
final class Review {
  /** Below parents this narrow, trees grow deep while slots higher up stay free. */
  private static final int NARROW = 4;

  private static final int DEEP = 6;

  /** Each climb starts at the head of the AS, which a large audience must not keep busy. */
  private static final int MAX_CLIMBS = 3;

  /**
   * A whole country asks its head, so each viewer looks that much less often in a large audience.
   */
  private static final long LOOK_NS_A_VIEWER = Nanos.millis(8);

  private final IntSupplier crowd;
  private final List<Attachment> all;
  private final Position position;
  private final Context context;
  private final BooleanSupplier isRootWilling;
  private final Backoff nearer;
  private final Backoff rises;
  private final long stepNs;
  private long nearerNs;
  private long lookedNs;
  private long restsUntilNs = Nanos.LONG_AGO;
  private long riseNs;
  private long climbNs;

  /**
   * When to look on this node's own tree alone, where a new head may have a senior to move below.
   */
  private long mergeNs = Nanos.NEVER;

  Review(
      List<Attachment> attachments,
      Position position,
      BooleanSupplier isRootWilling,
      IntSupplier crowd) {
    this.crowd = crowd;
    this.isRootWilling = isRootWilling;
    this.all = attachments;
    this.position = position;
    context = position.context;
    stepNs = position.timings.reportNs();
    nearer = new Backoff(2 * stepNs, 16 * stepNs);
    rises = new Backoff(2 * stepNs, 32 * stepNs);
    nearerNs = context.nowNs() + context.jitter(4 * stepNs);
    lookedNs = context.nowNs();
    riseNs = context.nowNs();
    climbNs = context.nowNs() + 4 * stepNs;
  }

  /** After a new parent or a new color. */
  void onChange(int tree) {
    long nowNs = context.nowNs();
    nearer.shortenTo(8 * stepNs);
    nearerNs = Math.min(nearerNs, nowNs + context.jitter(6 * stepNs));
    if (position.serves(tree)) {
      rises.reset();
      riseNs = nowNs + context.jitter(stepNs);
      mergeNs = nowNs + context.jitter(stepNs);
    }
  }

  /** The stream has stopped for everyone. They are not all to look at once when it comes back. */
  void rest() {
    restsUntilNs = context.nowNs() + context.jitter(8 * stepNs);
  }

  void tick() {
    long nowNs = context.nowNs();
    if (nowNs - position.newestNs() > stepNs) {
      if (position.newestNs() != Nanos.LONG_AGO) {
        rest();
      }
      return;
    }
    // While the stream is even a little quiet, the root that it would ask may be gone.
    if (nowNs < restsUntilNs || nowNs - position.newestNs() > position.timings.quietNs()) {
      return;
    }
    // Each peer that a page asks costs it a connection. That pays only where others hang on it.
    List<Attachment> attachments =
        context.self().isPage()
            ? all.stream().filter(one -> position.isColor(one.tree)).toList()
            : all;
    if (nowNs >= nearerNs) {
      // All trees at once, so that a root gets one datagram and not one for each.
      nearerNs = nowNs + context.jitter(nearer.next());
      long spanNs = nowNs - lookedNs;
      lookedNs = nowNs;
      long fairNs = crowd.getAsInt() * LOOK_NS_A_VIEWER;
      if (spanNs >= fairNs || context.random().nextLong(fairNs) < spanNs) {
        attachments.forEach(this::seekNearer);
      } else {
        attachments.stream().filter(one -> position.borrows(one.tree)).forEach(this::seekNearer);
      }
    } else if (nowNs >= mergeNs) {
      mergeNs = Nanos.NEVER;
      attachments.stream()
          .filter(attachment -> position.serves(attachment.tree))
          .forEach(this::seekNearer);
    } else if (nowNs >= riseNs) {
      riseNs = nowNs + context.jitter(stepNs);
      attachments.forEach(this::rise);
    } else if (nowNs >= climbNs) {
      climbNs = nowNs + context.jitter(6 * stepNs);
      attachments.forEach(this::climb);
    }
  }

  private void seekNearer(Attachment attachment) {
    Parent parent = position.liveParent(attachment.tree);
    if (parent == null || attachment.isSearching()) {
      return;
    }
    if (parent.isLoan) {
      attachment.returnLoan();
      return;
    }
    int closeness = parent.closeness(context.self());
    // A leaf's digests are not worth a handshake with a root, and a root moves its leaves itself.
    boolean forwards = position.serves(attachment.tree);
    int enough =
        context.layout().carriesData(attachment.tree)
            ? Place.SAME_AS
            : forwards ? Place.SAME_COUNTRY : Place.ABROAD;
    boolean hasWay = closeness > Place.ABROAD || isRootWilling.getAsBoolean();
    if (closeness < enough && hasWay && !position.isWalledIn() && (forwards || !parent.isRoot())) {
      Contact head = Objects.requireNonNullElse(parent.lineage().countryHead(), parent.peer());
      attachment.improve(
          Purpose.NEARER,
          closeness + 1,
          closeness == Place.ABROAD ? List.of() : List.of(head),
          parent.peer());
    }
  }

  private void rise(Attachment attachment) {
    Parent parent = position.liveParent(attachment.tree);
    Contact grandparent = parent == null ? null : parent.lineage().grandparent();
    if (parent != null
        && grandparent != null
        && !parent.isLoan
        && !position.isWalledIn()
        && !attachment.isSearching()
        && mayRise(attachment.tree, parent, grandparent)) {
      riseNs = context.nowNs() + context.jitter(rises.next());
      attachment.rise(parent.closeness(context.self()), grandparent, parent.peer());
    }
  }

  private void climb(Attachment attachment) {
    Parent parent = position.liveParent(attachment.tree);
    Contact head = parent == null ? null : parent.lineage().asHead();
    if (parent != null
        && head != null
        && !parent.isLoan
        && !position.isWalledIn()
        && !attachment.isSearching()
        && parent.closeness(context.self()) == Place.SAME_AS
        && parent.lineage().width() <= NARROW
        && position.depth(attachment.tree) >= DEEP
        && parent.takeClimb(MAX_CLIMBS)) {
      attachment.improve(Purpose.RISE, Place.SAME_AS, List.of(head), parent.peer());
    }
  }

  private boolean mayRise(int tree, Parent parent, Contact grandparent) {
    Lineage lineage = parent.lineage();
    int width = position.serves(tree) ? position.budget.slots(tree) : 0;
    int closeness = parent.closeness(context.self());
    boolean isAsNear =
        lineage.depth() > 1 && context.self().place().closeness(grandparent.place()) >= closeness;
    if (width == 0) {
      // All of a node's grandchildren see its free slot, so leaves try only where they are few and
      // deep.
      return isAsNear
          && lineage.weakestAbove() == Lineage.FREE_SLOT
          && lineage.depth() >= 4
          && lineage.width() <= NARROW;
    }
    boolean canSwap = closeness > Place.ABROAD && Contest.isMuchWider(width, lineage.width());
    return canSwap || (isAsNear && Contest.isMuchWider(width, lineage.weakestAbove()));
  }
}
