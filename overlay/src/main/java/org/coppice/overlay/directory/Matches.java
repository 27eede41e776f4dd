package org.coppice.overlay.directory;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.wire.Address;

/**
 * The listed channels that match a search.
 *
 * @param records those with the largest audiences, the largest first
 * @param total how many there are in all
 */
record Matches(List<ChannelRecord> records, int total) {
  private static final int LEAST_OF_A_GROUP = 16;

  /** How many records a region gives to a list. */
  static int limitIn(Region region) {
    return Math.max(LEAST_OF_A_GROUP, ChannelList.MAX_CHANNELS >> region.depth());
  }

  static Matches best(Stream<ChannelRecord> all, int total, Region region) {
    Map<Long, ChannelRecord> newest = new TreeMap<>();
    all.forEach(
        it ->
            newest.merge(
                it.position, it, (one, other) -> one.version < other.version ? other : one));
    return new Matches(
        newest.values().stream()
            .sorted(Comparator.comparingInt((ChannelRecord it) -> it.content.audience()).reversed())
            .limit(limitIn(region))
            .toList(),
        Math.min(DirectoryAnswer.Page.MAX_TOTAL, Math.max(total, newest.size())));
  }

  /** A title matches if it holds every word of the search, whatever the case and the accents. */
  static Predicate<ChannelRecord> matcher(String search) {
    List<String> words = new ArrayList<>();
    for (StringTokenizer text = new StringTokenizer(fold(search)); text.hasMoreTokens(); ) {
      words.add(text.nextToken());
    }
    return signed -> {
      RecordContent.Billing billing = signed.content.billing();
      return billing != null
          && (words.isEmpty() || words.stream().allMatch(fold(billing.title())::contains));
    };
  }

  private static String fold(String text) {
    StringBuilder folded = new StringBuilder();
    Normalizer.normalize(text, Normalizer.Form.NFKD)
        .toUpperCase(Locale.ROOT)
        .codePoints()
        .filter(point -> point < 0x300 || point > 0x36F)
        .forEach(folded::appendCodePoint);
    return folded.toString();
  }

  /** Never none. */
  List<List<ChannelRecord>> pages() {
    List<List<ChannelRecord>> pages = new ArrayList<>(List.of(new ArrayList<>()));
    int room = DirectoryAnswer.LIST_BYTES;
    for (ChannelRecord signed : records) {
      if (signed.size() > room) {
        pages.add(new ArrayList<>());
        room = DirectoryAnswer.LIST_BYTES;
      }
      pages.get(pages.size() - 1).add(signed);
      room -= signed.size();
    }
    return pages;
  }

  /** Leaves out the channels that have no address of any use at the peer's. */
  ChannelList toList(Address peer) {
    List<ChannelList.Entry> entries = new ArrayList<>();
    for (ChannelRecord signed : records) {
      RecordContent.Billing billing = signed.content.billing();
      List<Address> addresses = signed.content.addressesFor(peer);
      if (billing != null && !addresses.isEmpty()) {
        entries.add(
            new ChannelList.Entry(
                signed.key, billing.title(), billing.audience(), addresses, billing.web()));
      }
    }
    return new ChannelList(entries, total - records.size() + entries.size());
  }
}
