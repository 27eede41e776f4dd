package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * Makes lists. A node holds its own group's records only, so for each other group that a list
 * covers it asks a contact there.
 */
final class Lister {
  private static final int TRIES = 3;
  private static final int MAX_WAITING = 256;
  private static final int UNITS_A_LIST = 20;

  /** Whoever asks the same within this time gets the same list. */
  private static final long SHARED_NS = Nanos.seconds(5);

  private static final long GATHERING_NS = Nanos.seconds(4);

  private record Wish(Region region, String search) {}

  private record Ticket(NodeId asker, int number) {}

  private record Pages(List<List<ChannelRecord>> pages, int total) {}

  private final DirectoryContext context;
  private final PeerTable table;
  private final Allowance allowance;
  private final Shelf shelf;
  private final Recent<Wish, Gathering> gatherings;

  /** The pages of one list must not shift while they are fetched. */
  private final Recent<Ticket, Pages> tickets;

  /** Each gathering costs every group some work. */
  private final TokenBucket searches = new TokenBucket(1, 8);

  private Set<ChannelKey> hidden = Set.of();

  Lister(DirectoryContext context, PeerTable table, Allowance allowance, Shelf shelf) {
    this.context = context;
    this.table = table;
    this.allowance = allowance;
    this.shelf = shelf;
    gatherings = new Recent<>(context.timers(), 32, SHARED_NS);
    tickets = new Recent<>(context.timers(), 128, Nanos.seconds(25));
    allowance.serve(
        DirectoryQuestion.Browse.TYPE, DirectoryQuestion.Browse::read, 1, this::onBrowse);
  }

  void setHidden(Set<ChannelKey> keys) {
    hidden = Set.copyOf(keys);
    gatherings.clear();
  }

  /** {@code then} gets null if the node is too busy. */
  void list(Region region, String search, Consumer<@Nullable Matches> then) {
    Wish wish = new Wish(region, search);
    Gathering gathering = gatherings.get(wish);
    if (region.depth() >= table.own().depth()) {
      then.accept(merge(wish, List.of()));
    } else if (gathering != null) {
      gathering.await(then);
    } else if (searches.take(1, context.nowNs())) {
      gathering = new Gathering(wish);
      gatherings.put(wish, gathering);
      gathering.start();
      gathering.await(then);
    } else {
      context.drops().count(Drops.Reason.RATE_LIMITED);
      then.accept(null);
    }
  }

  /** What an operator hides stays in the parts that other nodes fetch for their own lists. */
  private Matches merge(Wish wish, List<Matches> others) {
    List<ChannelRecord> own =
        shelf.listed(wish.region).filter(Matches.matcher(wish.search)).toList();
    List<ChannelRecord> all = new ArrayList<>(own);
    others.forEach(part -> all.addAll(part.records()));
    int unsent = others.stream().mapToInt(part -> part.total() - part.records().size()).sum();
    if (wish.region.equals(Region.ALL)) {
      all.removeIf(signed -> hidden.contains(signed.key));
    }
    return Matches.best(all.stream(), all.size() + unsent, wish.region);
  }

  private void onBrowse(Contact from, DirectoryQuestion.Browse browse) {
    Ticket ticket = new Ticket(from.id(), browse.ticket());
    Pages known = tickets.get(ticket);
    if (known != null) {
      send(from, browse, known);
    } else if (allowance.grants(from, UNITS_A_LIST)) {
      list(
          browse.region(),
          browse.search(),
          matches -> {
            if (matches != null) {
              send(
                  from,
                  browse,
                  tickets.renew(ticket, () -> new Pages(matches.pages(), matches.total())));
            }
          });
    }
  }

  private void send(Contact to, DirectoryQuestion.Browse browse, Pages list) {
    int count = list.pages.size();
    List<ChannelRecord> page = browse.page() < count ? list.pages.get(browse.page()) : List.of();
    context.messenger().send(to, new DirectoryAnswer.Page(browse.id(), count, list.total, page));
  }

  /** One round of asking the other groups. A group that does not answer in time is left out. */
  private final class Gathering {
    final Wish wish;
    final List<Matches> parts = new ArrayList<>();
    final List<Consumer<@Nullable Matches>> waiting = new ArrayList<>();
    @Nullable Matches result;
    int awaited;

    Gathering(Wish wish) {
      this.wish = wish;
    }

    void start() {
      List<Region> others = wish.region.partsAt(table.own().depth());
      others.remove(table.own());
      awaited = others.size();
      others.forEach(region -> fetch(region, table.nearest(region.first()), 0));
      context.timers().after(GATHERING_NS, this::finish);
    }

    void await(Consumer<@Nullable Matches> then) {
      if (result == null && waiting.size() < MAX_WAITING) {
        waiting.add(then);
      } else {
        then.accept(result);
      }
    }

    void fetch(Region region, List<Contact> nodes, int tried) {
      if (tried == Math.min(TRIES, nodes.size())) {
        onPart(new Matches(List.of(), 0));
        return;
      }
      Contact node = nodes.get(tried);
      ListQuery.run(
          context,
          (question, then) ->
              context
                  .inquiries()
                  .ask(node, question, DirectoryAnswer.Page.class, Acquaintance.PATIENCE_NS, then),
          region,
          wish.search,
          part -> {
            if (part != null) {
              onPart(part);
            } else {
              table.onSilent(node);
              fetch(region, nodes, tried + 1);
            }
          });
    }

    void onPart(Matches part) {
      parts.add(part);
      if (--awaited == 0) {
        finish();
      }
    }

    void finish() {
      if (result == null) {
        Matches all = merge(wish, parts);
        result = all;
        waiting.forEach(then -> then.accept(all));
        waiting.clear();
      }
    }
  }
}
