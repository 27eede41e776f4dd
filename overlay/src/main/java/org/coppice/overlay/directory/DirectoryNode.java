package org.coppice.overlay.directory;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** A node's part in the directory. It only wires the others. */
public final class DirectoryNode implements Directory {
  private final DirectoryContext context;
  private final PeerTable table;
  private final Shelf records;
  private final Shelf guests;
  private final Acquaintance acquaintance;
  private final Lookups lookups;
  private final Lister lister;

  /**
   * @param isOwn whether an address is this node's own socket
   */
  public DirectoryNode(DirectoryContext shared, Predicate<Address> isOwn) {
    context = shared.within(shared.timers().child());
    context.links().expectCrowds();
    Allowance allowance = new Allowance(context);
    table =
        new PeerTable(
            context.messenger().self().id(), context.timers(), context.entropy().newRandom());
    records = new Shelf(context.timers(), context.curves(), context.calendarMs());
    guests = new Shelf(context.timers(), context.curves(), context.calendarMs());
    acquaintance =
        new Acquaintance(context, table, allowance, isOwn, () -> records.keepOnly(table.own()));
    lookups = new Lookups(context, table, allowance, records, guests);
    lister = new Lister(context, table, allowance, records);
    Guests desk =
        new Guests(
            context, table, allowance, guests, new Replication(context, table, allowance, records));
    allowance.serve(
        DirectoryQuestion.Announce.TYPE, DirectoryQuestion.Announce::read, 1, desk::onAnnounce);
  }

  @Override
  public void setSeeds(List<Address> seeds) {
    acquaintance.setSeeds(seeds);
  }

  @Override
  public void setHidden(Set<ChannelKey> hidden) {
    lister.setHidden(hidden);
  }

  @Override
  public void find(ChannelKey key, Consumer<Lookup> then) {
    lookups.find(
        key,
        DirectoryQuestion.Find.Effort.ALL_TRIES,
        result -> {
          ChannelRecord signed = result.signed();
          List<Address> addresses = signed == null ? List.of() : signed.content.addresses();
          then.accept(new Lookup(addresses, result.hops(), result.tries()));
        });
  }

  @Override
  public void list(String search, Address reader, Consumer<@Nullable ChannelList> then) {
    ListQuery.requireShort(search);
    lister.list(
        Region.ALL,
        search,
        matches -> then.accept(matches == null ? null : matches.toList(reader)));
  }

  @Override
  public Status status() {
    int members = table.countIn(table.own());
    return new Status(
        1 << table.own().depth(),
        members,
        table.countIn(Region.ALL) - members,
        records.size(),
        guests.size());
  }

  @Override
  public void leave() {
    context.timers().close();
    context.links().mute(0, DirectoryQuestion.Announce.TYPE, Epidemic.Kind.DIRECTORY.type());
  }
}
