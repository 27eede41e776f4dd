package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/**
 * Finds a record at its group. The first try asks one contact, the second three more, and the third
 * the rest, and also some members of this node's group, who have other contacts.
 */
final class Lookups {
  private static final int MAX_UNDER_WAY = 256;
  private static final int MAX_WAITING = 1024;
  private static final int HELPERS = 8;

  /** Only the channel's group counts. One node may be new to it, or withhold the record. */
  private static final int DENIALS_TO_BELIEVE = 2;

  /** How a search ended. */
  record Result(@Nullable ChannelRecord signed, int hops, int tries) {}

  private record Errand(ChannelKey key, DirectoryQuestion.Find.Effort effort) {}

  private final DirectoryContext context;
  private final PeerTable table;
  private final Shelf shelf;
  private final Shelf guests;
  private final Map<Errand, Search> underWay = new HashMap<>();

  Lookups(
      DirectoryContext context, PeerTable table, Allowance allowance, Shelf shelf, Shelf guests) {
    this.context = context;
    this.table = table;
    this.shelf = shelf;
    this.guests = guests;
    allowance.serve(
        DirectoryQuestion.Find.TYPE,
        DirectoryQuestion.Find::read,
        2,
        (from, find) ->
            find(
                find.key(),
                find.effort(),
                result ->
                    context
                        .messenger()
                        .send(from, new DirectoryAnswer.Found(find.id(), result.signed))));
  }

  /** A guest's record may have been replaced through another node, so the group is asked too. */
  void find(ChannelKey key, DirectoryQuestion.Find.Effort effort, Consumer<Result> then) {
    long position = Region.positionOf(key);
    Errand errand = new Errand(key, effort);
    Search search = underWay.get(errand);
    if (effort == DirectoryQuestion.Find.Effort.NONE
        || shelf.find(position) != null
        || (search == null
            ? underWay.size() >= MAX_UNDER_WAY
            : search.waiting.size() >= MAX_WAITING)) {
      then.accept(new Result(newer(shelf.find(position), guests.find(position)), 0, 0));
    } else if (search != null) {
      search.waiting.add(then);
    } else {
      search = new Search(errand, position);
      underWay.put(errand, search);
      search.waiting.add(then);
      search.tryAgain();
    }
  }

  private static @Nullable ChannelRecord newer(
      @Nullable ChannelRecord one, @Nullable ChannelRecord other) {
    return one == null || (other != null && other.version > one.version) ? other : one;
  }

  private final class Search {
    final Errand errand;
    final long position;
    final List<Contact> unasked;
    final List<Consumer<Result>> waiting = new ArrayList<>();

    /** How many contacts each try asks. */
    final List<Integer> widths;

    int tries;
    int awaited;
    int denials;

    Search(Errand errand, long position) {
      this.errand = errand;
      this.position = position;
      unasked = new ArrayList<>(table.nearest(position));
      widths =
          errand.effort == DirectoryQuestion.Find.Effort.ALL_TRIES ? List.of(1, 3, 4) : List.of(8);
    }

    void tryAgain() {
      while (awaited == 0 && tries < widths.size() && denials < DENIALS_TO_BELIEVE) {
        List<Contact> next = unasked.subList(0, Math.min(unasked.size(), widths.get(tries++)));
        next.forEach(contact -> ask(contact, DirectoryQuestion.Find.Effort.NONE, 1));
        next.clear();
        if (tries == 3 && !table.own().contains(position)) {
          table
              .draw(table.own(), HELPERS)
              .forEach(it -> ask(it, DirectoryQuestion.Find.Effort.ONE_TRY, 2));
        }
      }
      if (awaited == 0) {
        end(null, 0);
      }
    }

    void ask(Contact node, DirectoryQuestion.Find.Effort effort, int hops) {
      awaited++;
      context
          .inquiries()
          .ask(
              node,
              id -> new DirectoryQuestion.Find(id, errand.key, effort),
              DirectoryAnswer.Found.class,
              hops * Acquaintance.PATIENCE_NS,
              found -> onFound(node, found, hops));
    }

    void onFound(Contact node, DirectoryAnswer.@Nullable Found found, int hops) {
      awaited--;
      if (found == null) {
        table.onSilent(node);
      }
      if (!equals(underWay.get(errand))) {
        return;
      }
      ChannelRecord signed = found == null ? null : found.signed();
      if (signed != null && signed.key.equals(errand.key) && context.trusts(signed)) {
        end(signed, hops);
      } else {
        // That group may have split, and then its other half does not hold the record.
        Region half = Region.around(position, table.own().depth() + 1);
        denials += found != null && half.contains(Region.positionOf(node.id())) ? 1 : 0;
        tryAgain();
      }
    }

    void end(@Nullable ChannelRecord signed, int hops) {
      underWay.remove(errand);
      Result result = new Result(newer(signed, guests.find(position)), hops, tries);
      waiting.forEach(then -> then.accept(result));
    }
  }
}
