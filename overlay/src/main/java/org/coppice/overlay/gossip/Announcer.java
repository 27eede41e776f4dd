package org.coppice.overlay.gossip;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.coppice.overlay.api.ChatRules;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.membership.Census;
import org.coppice.overlay.membership.Headcount;
import org.coppice.overlay.membership.LeafBoxMap;
import org.coppice.overlay.membership.Membership;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireWriter;

/** The source's side of the notices: it signs the broadcaster's words, the census and the map. */
final class Announcer {
  private static final int MAX_NAMES = 128;
  private static final int MAX_ASES = 32;
  private static final long CHECK_NS = Nanos.millis(250);
  private static final long CENSUS_NS = Nanos.seconds(5);

  /** A small audience hears of a change at once, and a large one at the next census. */
  private static final long CENSUS_GAP_NS_A_HEAD = Nanos.millis(25);

  private static final long GROWN_MAP_GAP_NS = Nanos.seconds(1);
  private static final long STALE_MAP_GAP_NS = Nanos.seconds(20);

  private final Seat seat;
  private final SigningKey key;
  private final Membership membership;
  private final NoticeBoard board;
  private final SteadyCensus census = new SteadyCensus();
  private final long startNs;
  private long countedNs = Nanos.LONG_AGO;
  private long mappedNs = Nanos.LONG_AGO;
  private List<Contact> mirrors = List.of();

  Announcer(Seat seat, Timers timers, SigningKey key, Membership membership, NoticeBoard board) {
    this.seat = seat;
    this.key = key;
    this.membership = membership;
    this.board = board;
    startNs = timers.nowNs();
    timers.every(0, CHECK_NS, this::check);
  }

  Census census() {
    return census.get();
  }

  void setTitle(String title) {
    publish(Notice.TITLE, out -> out.text(Rumors.cut(title, Notices.MAX_TITLE_CHARACTERS)));
  }

  void setMessage(String message) {
    publish(Notice.MESSAGE, out -> out.text(Rumors.cut(message, Notices.MAX_MESSAGE_CHARACTERS)));
  }

  /** When the list is full, the sender that was muted first is restored. */
  void mute(String sender, boolean isMuted) {
    String name = sender.toLowerCase(Locale.ROOT);
    if (!Rumors.isName(name) || board.words().muted().contains(name) == isMuted) {
      return;
    }
    List<String> muted = new ArrayList<>(board.words().muted());
    if (!muted.remove(name)) {
      muted.add(name);
    }
    publish(Notice.MUTES, out -> writeNewest(out, muted));
  }

  /** When the list is full, the line that was deleted first is long out of the history. */
  void deleteLine(String id) {
    ChatRules rules = board.words().chat();
    Set<String> deleted = new LinkedHashSet<>(rules.deleted());
    String name = id.toLowerCase(Locale.ROOT);
    if (Rumors.isName(name) && deleted.add(name)) {
      setChatRules(rules.slowSeconds(), rules.waitSeconds(), deleted);
    }
  }

  void setSlowMode(int seconds) {
    ChatRules rules = board.words().chat();
    setChatRules(seconds, rules.waitSeconds(), rules.deleted());
  }

  void setNewKeyWait(int seconds) {
    ChatRules rules = board.words().chat();
    setChatRules(rules.slowSeconds(), seconds, rules.deleted());
  }

  private void setChatRules(int slowSeconds, int waitSeconds, Set<String> deleted) {
    int slow = Math.max(0, Math.min(ChatRules.MAX_SECONDS, slowSeconds));
    int wait = Math.max(0, Math.min(ChatRules.MAX_SECONDS, waitSeconds));
    if (!new ChatRules(slow, wait, deleted).equals(board.words().chat())) {
      publish(
          Notice.CHAT_RULES,
          out -> writeNewest(out.varint(slow).varint(wait), new ArrayList<>(deleted)));
    }
  }

  private static void writeNewest(WireWriter out, List<String> names) {
    out.list(
        names.subList(Math.max(0, names.size() - MAX_NAMES), names.size()),
        (item, name) -> item.i64(HexFormat.fromHexDigitsToLong(name)));
  }

  void setRenditions(byte[] list) {
    publish(Notice.RENDITIONS, out -> out.raw(list));
  }

  void setRoster(byte[] roster) {
    publish(Notice.ROSTER, out -> out.raw(roster));
  }

  void announceEnd() {
    if (board.version(Notice.END) == 0) {
      publish(Notice.END, out -> {});
    }
  }

  private void check() {
    long nowNs = seat.timers().nowNs();
    census.add(membership.census(), nowNs);
    Census counted = census.get();
    Headcount shown = counted.heads().largest(Headcount.MAX_COUNTRIES, MAX_ASES);
    boolean isNews = !shown.equals(board.census().heads());
    if (nowNs - countedNs
        >= Math.min(CENSUS_NS, isNews ? counted.size() * CENSUS_GAP_NS_A_HEAD : CENSUS_NS)) {
      countedNs = nowNs;
      publish(Notice.CENSUS, counted.with(shown)::write);
    }
    LeafBoxMap map = membership.map();
    if ((nowNs - mappedNs >= GROWN_MAP_GAP_NS && map.isOutgrownBy(counted.heads()))
        || (nowNs - mappedNs >= STALE_MAP_GAP_NS && map.isStaleFor(counted.heads()))) {
      mappedNs = nowNs;
      publish(Notice.MAP, new LeafBoxMap(counted.heads())::write);
    }
    List<Contact> met =
        membership.rootsMet().stream().sorted(Comparator.comparing(Contact::id)).toList();
    if (!met.equals(mirrors)) {
      mirrors = met;
      publish(Notice.MIRRORS, out -> out.list(met, WireWriter::contact));
    }
  }

  private void publish(int topic, Consumer<WireWriter> content) {
    WireWriter body = new WireWriter();
    content.accept(body);
    long ticks = (seat.timers().nowNs() - startNs) / Notice.TICK_NS;
    long version = Math.max(ticks, board.version(topic) + 1);
    board.publish(Notice.sign(seat, key, topic, version, body.toBytes()));
  }
}
