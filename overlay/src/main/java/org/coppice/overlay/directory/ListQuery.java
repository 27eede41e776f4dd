package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** Fetches one list from a directory node, a few pages at a time, and checks every record in it. */
public final class ListQuery {
  private static final int PAGES_AT_ONCE = 8;

  /** The first page waits for the node to ask the other groups. */
  private static final long PATIENCE_NS = Nanos.seconds(6);

  private static final long MAX_DURATION_NS = Nanos.seconds(20);

  /** Asks one node, however that is known. */
  interface Asker {
    void ask(
        IntFunction<DirectoryQuestion> question, Consumer<DirectoryAnswer.@Nullable Page> then);
  }

  private final DirectoryContext context;
  private final Asker asker;
  private final Region region;
  private final String search;
  private final Consumer<@Nullable Matches> then;
  private final int ticket;
  private final long startNs;
  private final List<ChannelRecord> records = new ArrayList<>();
  private int pages = 1;
  private int asked;
  private int awaited;

  /** Negative until the first page has come. */
  private int total = -1;

  private ListQuery(
      DirectoryContext context,
      Asker asker,
      Region region,
      String search,
      Consumer<@Nullable Matches> then) {
    this.context = context;
    this.asker = asker;
    this.region = region;
    this.search = search;
    this.then = then;
    ticket = context.inquiries().newId();
    startNs = context.nowNs();
  }

  /** {@code then} gets null if the node does not answer. */
  public static void run(
      DirectoryContext context, Address node, String search, Consumer<@Nullable ChannelList> then) {
    requireShort(search);
    run(
        context,
        (question, page) ->
            context.inquiries().ask(node, question, DirectoryAnswer.Page.class, PATIENCE_NS, page),
        Region.ALL,
        search,
        matches -> then.accept(matches == null ? null : matches.toList(node)));
  }

  static void run(
      DirectoryContext context,
      Asker asker,
      Region region,
      String search,
      Consumer<@Nullable Matches> then) {
    context.inquiries().expect(DirectoryAnswer.Page.TYPE, DirectoryAnswer.Page::read);
    new ListQuery(context, asker, region, search, then).askMore();
  }

  static boolean isShortEnough(String search) {
    return search.codePointCount(0, search.length()) <= ChannelList.MAX_SEARCH_CHARACTERS;
  }

  static void requireShort(String search) {
    if (!isShortEnough(search)) {
      throw new IllegalArgumentException(
          "a search has at most " + ChannelList.MAX_SEARCH_CHARACTERS + " characters");
    }
  }

  private void askMore() {
    while (asked < pages
        && awaited < PAGES_AT_ONCE
        && context.nowNs() - startNs < MAX_DURATION_NS) {
      int page = asked++;
      awaited++;
      asker.ask(id -> new DirectoryQuestion.Browse(id, ticket, page, region, search), this::onPage);
    }
    if (awaited == 0) {
      then.accept(total < 0 ? null : Matches.best(records.stream(), total, region));
    }
  }

  private void onPage(DirectoryAnswer.@Nullable Page page) {
    awaited--;
    if (page == null) {
      pages = asked;
    } else {
      if (total < 0) {
        total = page.total();
        pages = Math.min(page.pages(), Matches.limitIn(region));
      }
      Predicate<ChannelRecord> isWanted = Matches.matcher(search);
      page.records().stream()
          .filter(it -> region.contains(it.position) && isWanted.test(it) && context.trusts(it))
          .forEach(records::add);
    }
    askMore();
  }
}
