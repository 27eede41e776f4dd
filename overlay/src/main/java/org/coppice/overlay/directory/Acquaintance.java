package org.coppice.overlay.directory;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * Fills the {@link PeerTable} and keeps it fresh, by asking a node of each group in turn who else
 * is there. It splits and merges this node's group as the directory grows and shrinks.
 */
final class Acquaintance {
  /** Time for a handshake, a question and one repeat of it. */
  static final long PATIENCE_NS = Nanos.millis(1200);

  private static final long STEP_NS = Nanos.millis(250);
  private static final long REFRESH_NS = Nanos.seconds(3);

  /** A node that has just changed its depth does not know its group yet. */
  private static final long SETTLING_NS = Nanos.seconds(20);

  /** Every answer also names some of the asker's own group, so that two halves of one meet. */
  private static final int NAMED_NEAR_THE_ASKER = 2;

  private final DirectoryContext context;
  private final PeerTable table;
  private final Predicate<Address> isOwn;
  private final Runnable onResize;
  private final Alarm alarm;
  private final Set<NodeId> awaited = new HashSet<>();
  private final Queue<Region> unvisited = new ArrayDeque<>();
  private List<Address> seeds = List.of();
  private long seededNs = Nanos.LONG_AGO;
  private long refreshNs;
  private long resizedNs;
  private int turn;

  /**
   * Then it no longer takes others' depth, or the last few nodes would undo each other's merges.
   */
  private boolean hasMerged;

  Acquaintance(
      DirectoryContext context,
      PeerTable table,
      Allowance allowance,
      Predicate<Address> isOwn,
      Runnable onResize) {
    this.context = context;
    this.table = table;
    this.isOwn = isOwn;
    this.onResize = onResize;
    refreshNs = context.nowNs();
    resizedNs = refreshNs;
    turn = context.entropy().newRandom().nextInt(1 << Region.MAX_DEPTH);
    context.inquiries().expect(DirectoryAnswer.Known.TYPE, DirectoryAnswer.Known::read);
    allowance.serve(DirectoryQuestion.Meet.TYPE, DirectoryQuestion.Meet::read, 2, this::onMeet);
    alarm = new Alarm(context.timers(), this::step);
    alarm.after(0);
  }

  void setSeeds(List<Address> addresses) {
    seeds = addresses.stream().filter(isOwn.negate()).toList();
    seededNs = Nanos.LONG_AGO;
    alarm.within(0);
  }

  private void step() {
    long nowNs = context.nowNs();
    int depth = table.own().depth();
    // Many nodes may name one seed, so each calls it less often as the directory grows.
    if (nowNs - seededNs >= REFRESH_NS << (table.countIn(Region.ALL) == 0 ? 0 : 2 * depth)) {
      seededNs = nowNs;
      seeds.stream().filter(seed -> !table.knows(seed)).forEach(this::greet);
    }
    List<Contact> doubtful = table.doubtful();
    doubtful.stream()
        .filter(member -> !awaited.contains(member.id()))
        .findFirst()
        .ifPresent(member -> meet(member, table.own()));
    if (!unvisited.isEmpty()) {
      visit(unvisited.remove());
    }
    if (nowNs >= refreshNs) {
      refreshNs = nowNs + REFRESH_NS;
      List<Region> all = Region.ALL.partsAt(depth);
      turn = (turn + 1) % all.size();
      visit(all.get(turn));
      if (table.isCrowded()) {
        resize(depth + 1);
      } else if (nowNs - resizedNs > SETTLING_NS && table.isSparse()) {
        resize(depth - 1);
        hasMerged = true;
      }
      // One that has lost all its peers is a newcomer again.
      hasMerged &= table.countIn(Region.ALL) > 0;
    }
    alarm.after(unvisited.isEmpty() && doubtful.isEmpty() ? refreshNs - nowNs : STEP_NS);
  }

  private void resize(int depth) {
    table.setDepth(depth);
    resizedNs = context.nowNs();
    unvisited.clear();
    unvisited.add(table.own());
    unvisited.addAll(Region.ALL.partsAt(depth));
    onResize.run();
  }

  /** Of a group in which it knows nobody, it asks any node. */
  private void visit(Region region) {
    List<Contact> inside = table.draw(region, 1);
    (inside.isEmpty() ? table.draw(Region.ALL, 1) : inside).forEach(peer -> meet(peer, region));
  }

  private void greet(Address seed) {
    context
        .inquiries()
        .ask(
            seed,
            id -> new DirectoryQuestion.Meet(id, table.own()),
            DirectoryAnswer.Known.class,
            REFRESH_NS,
            known -> {
              Contact peer = context.inquiries().linkedAt(seed);
              if (known != null && peer != null) {
                onKnown(peer, known);
              }
            });
  }

  private void meet(Contact peer, Region region) {
    awaited.add(peer.id());
    context
        .inquiries()
        .ask(
            peer,
            id -> new DirectoryQuestion.Meet(id, region),
            DirectoryAnswer.Known.class,
            PATIENCE_NS,
            known -> {
              awaited.remove(peer.id());
              if (known != null) {
                onKnown(peer, known);
                // An outsider passes on its own contacts, and so all would call the oldest nodes.
                if (!region.contains(Region.positionOf(peer.id()))
                    && !table.draw(region, 1).isEmpty()) {
                  revisit(region);
                }
              } else {
                table.onSilent(peer);
                revisit(region);
              }
            });
  }

  /** This ends: each silence costs a contact, and an answer from inside the group is the last. */
  private void revisit(Region region) {
    if (region.depth() == table.own().depth()
        && !region.equals(table.own())
        && !unvisited.contains(region)) {
      unvisited.add(region);
      alarm.within(STEP_NS);
    }
  }

  private void onKnown(Contact peer, DirectoryAnswer.Known known) {
    // A newcomer begins with groups of the size that the others have.
    if (!hasMerged
        && known.depth() > table.own().depth()
        && table.countIn(Region.ALL) < 1 << known.depth()
        && table.ring().size() <= NAMED_NEAR_THE_ASKER) {
      resize(known.depth());
    }
    table.onHeard(peer);
    alarm.within(STEP_NS);
    List<Contact> named = known.nodes();
    for (int i = 0;
        i < Math.min(named.size(), PeerTable.CONTACTS_A_GROUP + NAMED_NEAR_THE_ASKER);
        i++) {
      if (context.messenger().admit(named.get(i), peer)) {
        // One answer replaces half of a group's contacts at most.
        table.onNamed(named.get(i), i < PeerTable.CONTACTS_A_GROUP / 2);
      }
    }
  }

  private void onMeet(Contact from, DirectoryQuestion.Meet meet) {
    int depth = table.own().depth();
    Region askers = Region.around(Region.positionOf(from.id()), depth);
    List<Contact> named =
        Stream.concat(
                table.draw(meet.region(), PeerTable.CONTACTS_A_GROUP).stream(),
                table.draw(askers, NAMED_NEAR_THE_ASKER).stream())
            .filter(
                it -> !it.id().equals(from.id()) && it.address().isReachableFrom(from.address()))
            .distinct()
            .toList();
    context.messenger().send(from, new DirectoryAnswer.Known(meet.id(), depth, named));
    table.onHeard(from);
  }
}
