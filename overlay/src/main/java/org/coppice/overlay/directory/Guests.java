package org.coppice.overlay.directory;

import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;

/**
 * The sources that announce themselves at this node. It keeps their records, since their links name
 * it, and brings each heartbeat to a node of the channel's group.
 */
final class Guests {
  private static final int TRIES = 4;

  /** A new record costs a whole group a signature check. */
  private static final int UNITS_A_RECORD = 10;

  private final DirectoryContext context;
  private final PeerTable table;
  private final Allowance allowance;
  private final Shelf shelf;
  private final Replication replication;

  /** By position: what to show a source when it next calls. */
  private final Recent<Long, Copy> rivals;

  Guests(
      DirectoryContext context,
      PeerTable table,
      Allowance allowance,
      Shelf shelf,
      Replication replication) {
    this.context = context;
    this.table = table;
    this.allowance = allowance;
    this.shelf = shelf;
    this.replication = replication;
    rivals = new Recent<>(context.timers(), 64, Nanos.seconds(2L * Heartbeat.PERIOD_S));
    context.inquiries().expect(DirectoryAnswer.Stored.TYPE, DirectoryAnswer.Stored::read);
  }

  void onAnnounce(Contact from, DirectoryQuestion.Announce announce) {
    ChannelRecord signed = announce.signed();
    Copy before = shelf.remembered(signed.position);
    boolean isNew = before == null || !before.signed().isSameAs(signed);
    if (isNew && !allowance.grants(from, UNITS_A_RECORD)) {
      return;
    }
    Copy copy = new Copy(signed, announce.beat(), 0, Copy.networkOf(from.address()));
    Shelf.Outcome outcome = shelf.admit(copy, from.address());
    outcome.countIn(context.drops());
    if (outcome == Shelf.Outcome.NEWS || outcome == Shelf.Outcome.RENEWED) {
      if (table.own().contains(signed.position)) {
        noteRival(replication.admit(0, copy, from.address()), copy);
      }
      // Also within its own group: the other half of that may have split off.
      forward(copy, isNew, List.of());
    }
    Copy rival = outcome == Shelf.Outcome.SUPERSEDED ? before : rivals.get(signed.position);
    boolean isOutdone = rival != null && rival.outdoes(signed);
    context
        .messenger()
        .send(
            from,
            new DirectoryAnswer.Receipt(
                announce.id(),
                outcome.isKept(),
                isOutdone ? rival : null,
                outcome == Shelf.Outcome.OUTDATED ? context.calendarMs().getAsLong() / 1000 : 0,
                spares(from, isOutdone ? 0 : announce.spares())));
  }

  private List<Address> spares(Contact asker, int count) {
    return table.draw(count > 1 ? Region.ALL : table.own(), count).stream()
        .map(Contact::address)
        .filter(address -> address.isReachableFrom(asker.address()))
        .toList();
  }

  private void forward(Copy copy, boolean isWhole, List<Contact> tried) {
    if (tried.size() < TRIES) {
      table.nearest(copy.signed().position).stream()
          .filter(node -> !tried.contains(node))
          .findFirst()
          .ifPresent(node -> store(node, copy, isWhole, tried));
    }
  }

  private void store(Contact node, Copy copy, boolean isWhole, List<Contact> tried) {
    context
        .inquiries()
        .ask(
            node,
            id -> new DirectoryQuestion.Store(id, copy.pulse(), isWhole ? copy : null),
            DirectoryAnswer.Stored.class,
            Acquaintance.PATIENCE_NS,
            stored -> {
              if (stored == null) {
                table.onSilent(node);
              }
              if (stored != null && !stored.isKept() && !isWhole) {
                store(node, copy, true, tried);
              } else if (stored == null || (!stored.isKept() && !noteRival(stored, copy))) {
                forward(copy, isWhole, Stream.concat(tried.stream(), Stream.of(node)).toList());
              }
            });
  }

  /** Returns whether the group has shown a record that this one does not beat. */
  private boolean noteRival(DirectoryAnswer.Stored stored, Copy copy) {
    Copy rival = stored.rival();
    if (rival == null
        || !rival.signed().key.equals(copy.signed().key)
        || !context.trusts(rival.signed())) {
      return false;
    }
    rivals.put(copy.signed().position, rival);
    return true;
  }
}
