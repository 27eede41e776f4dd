package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the records of this node's group, and brings every member the same. News is pushed at once,
 * as a rumor. Heartbeats, and whatever a rumor missed, are pulled from one member after another.
 */
final class Replication {
  private static final long ROUND_NS = Nanos.seconds(2);
  private static final int MAX_UPDATES_A_SUMMARY = 4;

  /** How many members a round tries, if they are silent. */
  private static final int TRIES = 3;

  private final DirectoryContext context;
  private final PeerTable table;
  private final Allowance allowance;
  private final Shelf shelf;
  private final Epidemic news;
  private final RandomGenerator random;

  Replication(DirectoryContext context, PeerTable table, Allowance allowance, Shelf shelf) {
    this.context = context;
    this.table = table;
    this.allowance = allowance;
    this.shelf = shelf;
    random = context.entropy().newRandom();
    news =
        new Epidemic(
            context.messenger(),
            context.timers(),
            Epidemic.Kind.DIRECTORY,
            this::plan,
            this::judge);
    allowance.serve(
        DirectoryQuestion.Summary.TYPE, DirectoryQuestion.Summary::read, 8, this::onSummary);
    allowance.serve(DirectoryQuestion.Store.TYPE, DirectoryQuestion.Store::read, 1, this::onStore);
    context
        .messenger()
        .on(DirectoryAnswer.Updates.TYPE, DirectoryAnswer.Updates::read, this::onUpdates);
    context.timers().every(random.nextLong(ROUND_NS), ROUND_NS, () -> pull(TRIES));
  }

  /** Takes a record that enters the group at this node, and says what became of it. */
  DirectoryAnswer.Stored admit(int id, Copy copy, Address bringer) {
    if (!table.own().contains(copy.signed().position)) {
      return new DirectoryAnswer.Stored(id, false, null);
    }
    Shelf.Outcome outcome = shelf.admit(copy, bringer);
    outcome.countIn(context.drops());
    if (outcome == Shelf.Outcome.NEWS) {
      WireWriter rumor = new WireWriter();
      copy.write(rumor);
      news.start(rumor.toBytes());
    }
    return new DirectoryAnswer.Stored(
        id,
        outcome.isKept(),
        outcome == Shelf.Outcome.SUPERSEDED ? shelf.remembered(copy.signed().position) : null);
  }

  /** Takes a record from another member, and returns whether it is news. */
  private boolean offer(Copy copy, Address bringer) {
    if (!table.own().contains(copy.signed().position)) {
      return false;
    }
    Shelf.Outcome outcome = shelf.offer(copy, bringer);
    outcome.countIn(context.drops());
    return outcome == Shelf.Outcome.NEWS;
  }

  private void onStore(Contact from, DirectoryQuestion.Store store) {
    Copy copy = store.copy();
    context
        .messenger()
        .send(
            from,
            copy == null
                ? new DirectoryAnswer.Stored(store.id(), shelf.renew(store.pulse()), null)
                : admit(store.id(), copy, from.address()));
  }

  private @Nullable Runnable judge(Contact from, byte[] rumor) {
    boolean isNews =
        allowance.grants(from, 1) && offer(Copy.read(new WireReader(rumor)), from.address());
    return isNews ? () -> {} : null;
  }

  /** As in RingCast: the ring reaches every member, and one at random makes that quick. */
  private Choice.Plan plan(Choice.Arrival arrival) {
    List<Choice.Target> targets = new ArrayList<>();
    List<Contact> ring = arrival.isFirst() ? table.ring() : List.of();
    if (!ring.isEmpty()) {
      targets.add(new Choice.Target(ring.get(0), Choice.START));
    }
    if (ring.size() > 1) {
      targets.add(new Choice.Target(ring.get(1 + random.nextInt(ring.size() - 1)), Choice.START));
    }
    return new Choice.Plan(1, round -> targets);
  }

  /** Asking the quietest member also finds the dead ones. */
  private void pull(int tries) {
    List<Contact> members = table.quietest();
    if (members.isEmpty() || tries == 0) {
      return;
    }
    Contact member = members.get(random.nextInt(Math.min(TRIES, members.size())));
    List<Copy> held = shelf.held();
    int salt = random.nextInt();
    long first = table.own().first();
    for (int from = 0;
        from == 0 || from < held.size();
        from += DirectoryQuestion.Summary.MAX_MARKS) {
      int to = Math.min(held.size(), from + DirectoryQuestion.Summary.MAX_MARKS);
      long start = first;
      long end = to == held.size() ? table.own().last() : held.get(to - 1).signed().position;
      List<Integer> marks = held.subList(from, to).stream().map(it -> markOf(it, salt)).toList();
      boolean isLead = from == 0;
      context
          .inquiries()
          .ask(
              member,
              id -> new DirectoryQuestion.Summary(id, start, end, salt, marks),
              DirectoryAnswer.Updates.class,
              Acquaintance.PATIENCE_NS,
              updates -> {
                if (updates != null) {
                  table.onHeard(member);
                } else if (isLead) {
                  table.onSilent(member);
                  pull(tries - 1);
                }
              });
      first = end + 1;
    }
  }

  /** Two positions that share their 16 bits in one round part in the next. */
  private static int markOf(Copy copy, int salt) {
    long hash = (copy.signed().position ^ salt) * (0x9E3779B97F4A7C15L + 2L * salt);
    return (int) (hash >>> 48) << 16 | (int) (copy.stamp() & 0xFFFF);
  }

  private void onSummary(Contact from, DirectoryQuestion.Summary summary) {
    table.onHeard(from);
    Map<Integer, Integer> theirs = new HashMap<>();
    summary.marks().forEach(mark -> theirs.put(mark >>> 16, mark));
    List<Copy.Pulse> pulses = new ArrayList<>();
    List<Copy> copies = new ArrayList<>();
    List<Copy> own = shelf.fresh(summary.first(), summary.last());
    // If not all fit, a different part goes each time.
    Collections.rotate(own, random.nextInt(own.size() + 1));
    for (Copy copy : own) {
      int mark = markOf(copy, summary.salt());
      Integer their = theirs.get(mark >>> 16);
      int leadS = their == null ? Integer.MAX_VALUE : (short) (mark - their);
      if (leadS > copy.beat().number() * Heartbeat.PERIOD_S) {
        copies.add(copy);
      } else if (leadS > 0) {
        pulses.add(copy.pulse());
      }
    }
    int sent = 0;
    do {
      context.messenger().send(from, fill(summary.id(), pulses, copies));
    } while (++sent < MAX_UPDATES_A_SUMMARY && !(pulses.isEmpty() && copies.isEmpty()));
  }

  /** Moves as much as fits from the lists into one answer. */
  private static DirectoryAnswer.Updates fill(int id, List<Copy.Pulse> pulses, List<Copy> copies) {
    DirectoryAnswer.Updates updates =
        new DirectoryAnswer.Updates(id, new ArrayList<>(), new ArrayList<>());
    int room = DirectoryAnswer.LIST_BYTES;
    for (; !pulses.isEmpty() && room >= Copy.Pulse.BYTES; room -= Copy.Pulse.BYTES) {
      updates.pulses().add(pulses.remove(pulses.size() - 1));
    }
    while (!copies.isEmpty() && room >= copies.get(copies.size() - 1).size()) {
      Copy copy = copies.remove(copies.size() - 1);
      updates.copies().add(copy);
      room -= copy.size();
    }
    return updates;
  }

  private void onUpdates(Contact from, DirectoryAnswer.Updates updates) {
    context.inquiries().onAnswer(from, updates);
    if (allowance.grants(from, 1 + updates.copies().size() + updates.pulses().size() / 4)) {
      updates.pulses().forEach(shelf::renew);
      updates.copies().forEach(copy -> offer(copy, from.address()));
    }
  }
}
