package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.Mailbox;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;

/**
 * The parts of one node, on virtual time, among peers that the test plays. There are five data
 * trees and a spare one, and its upload has six slots, and a seventh for a pressed joiner.
 */
final class Stand implements Attachment.Owner {
  static final Contact ROOT = Mailbox.peer(0);
  static final int DATA_TREES = 5;
  static final int SPARE = 5;

  final Mailbox mail = new Mailbox();
  final Timers timers = new Timers(0);
  final Context context = mail.context(timers);
  final Color color = new Color();
  final List<Attachment> attachments = new ArrayList<>();
  final Position position;
  final Slots slots;
  final Room room;
  final Guide guide;
  final HeadRoutes routes;
  final Handovers handovers;
  final Footing footing;
  final Ways ways;

  Stand() {
    this(Role.PLAYER);
  }

  Stand(Role role) {
    List<Upstream> upstreams = Stream.generate(() -> new Upstream(0)).limit(SPARE + 1).toList();
    Budget budget = new Budget(context, role, new Rates(950_000, 20_000, false));
    position = new Position(context, role, budget, color, upstreams, () -> Reachability.OPEN);
    slots = new Slots(position);
    room = new Room(position, slots);
    guide = new Guide(position, slots);
    routes = new HeadRoutes(position, slots);
    handovers = new Handovers(position, slots, room, routes, guide);
    ways =
        new Ways(
            position,
            slots,
            new Broker(position, slots, room, null, 0),
            () -> List.of(ROOT),
            this::stake);
    for (int tree = 0; tree <= SPARE; tree++) {
      attachments.add(new Attachment(tree, position, slots, upstreams.get(tree), ways, this));
    }
    footing = new Footing(position, slots, attachments);
  }

  static Lineage lineage(int depth) {
    return new Lineage(depth, 0, List.of(), 6, 0, 0, 0, 0, null, null, null, List.of());
  }

  static Accept accept(int tree, int pulse, boolean isLoan) {
    return new Accept(tree, pulse, null, lineage(1), isLoan);
  }

  static Redirect full(int tree, Contact... others) {
    return new Redirect(tree, false, true, List.of(others));
  }

  /** The claim of a viewer that forwards nothing. */
  static Claim leaf(int peer, int tree, Stake stake, Reachability reach, boolean isPressed) {
    Terms terms = new Terms(true, stake, reach, false, isPressed, isPressed, Terms.Offer.NONE);
    return new Claim(Mailbox.peer(peer), tree, Summary.LEAF, terms);
  }

  static Claim leaf(int peer, int tree) {
    return leaf(peer, tree, Stake.PICTURE, Reachability.NAT, false);
  }

  /** The claim of a relay of the tree's color, with all its slots free. */
  static Claim relay(int peer, int tree, int width) {
    Terms.Offer offer = new Terms.Offer(width, width, 0, false, null);
    return new Claim(
        Mailbox.peer(peer),
        tree,
        new Summary(width, 1, width, width, 0, false, null),
        new Terms(true, Stake.PICTURE, Reachability.NAT, true, false, false, offer));
  }

  static Join joinOf(Claim claim, Purpose purpose) {
    return new Join(
        claim.tree(),
        purpose,
        Place.ABROAD,
        true,
        false,
        false,
        false,
        Position.NO_DEPTH,
        0,
        claim.summary(),
        claim.terms(),
        false);
  }

  /** Lets time pass, and runs the task at every tick. */
  void run(long millis, Runnable task) {
    for (long left = millis; left > 0; left -= 10) {
      timers.runDue();
      timers.setNow(timers.nowNs() + Nanos.millis(10));
      if (timers.nowNs() % Forest.TICK_NS == 0) {
        task.run();
      }
    }
    timers.runDue();
  }

  void run(long millis) {
    run(millis, () -> {});
  }

  /** The root sends this node on to the peer, who accepts it. */
  Attachment attach(int tree, Contact parent, boolean isLoan) {
    Attachment attachment = attachments.get(tree);
    attachment.wake();
    attachment.tick();
    timers.runDue();
    attachment.onRedirect(ROOT, full(tree, parent));
    timers.runDue();
    attachment.onAccept(parent, accept(tree, 10, isLoan));
    return attachment;
  }

  void attachToDataTrees(int count) {
    for (int tree = 0; tree < count; tree++) {
      attach(tree, Mailbox.peer(100 + tree), false);
    }
  }

  /** A child that has confirmed its slot. */
  Slot feed(Claim claim) {
    Slot slot = offer(claim, null);
    slots.onReport(slot, claim);
    return slot;
  }

  Slot offer(Claim claim, Slot adopts) {
    boolean isLoan = !position.serves(claim.tree());
    Slot slot = new Slot(claim, false, isLoan, adopts, position.timings, timers.nowNs());
    slots.add(slot);
    return slot;
  }

  @Override
  public Stake stake(int tree) {
    return footing.stake(tree);
  }

  @Override
  public Join join(int tree, Search search, boolean settles, boolean insists, boolean needsOpen) {
    return joinOf(leaf(1, tree), search.purpose());
  }

  @Override
  public void onAccepted(int tree, NodeId adopts) {}

  @Override
  public void onParent(int tree, Parent parent) {}
}
