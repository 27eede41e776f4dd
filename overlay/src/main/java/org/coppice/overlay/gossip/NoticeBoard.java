package org.coppice.overlay.gossip;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.ChatRules;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.committee.KnownCommittee;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.membership.Census;
import org.coppice.overlay.membership.LeafBoxMap;
import org.coppice.overlay.membership.Membership;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireReader;
import org.jspecify.annotations.Nullable;

/** The newest notice on each topic, and what they mean for this node. */
final class NoticeBoard {
  private final SortedMap<Integer, Notice> newest = new TreeMap<>();
  private final Seat seat;
  private final KnownCommittee committee;
  private final Membership membership;
  private final Epidemic notices;
  private final Epidemic censuses;
  private final CatchUp catchUp;
  private Versions versions = Versions.NONE;
  private Notices words = Notices.NONE;
  private Census census = Census.NOBODY;
  private Consumer<byte[]> onRenditions = list -> {};
  private long epochStartNs = Nanos.NEVER;

  NoticeBoard(Seat seat, Timers timers, Membership membership, RandomGenerator random) {
    this.seat = seat;
    committee = new KnownCommittee(seat.messenger().self().id(), seat.entropy());
    this.membership = membership;
    Messenger messenger = seat.messenger();
    Choice adaptive = new AdaptiveDissemination(messenger, timers, membership, random);
    notices =
        new Epidemic(
            messenger,
            timers,
            Epidemic.Kind.NOTICE,
            adaptive,
            (from, rumor) -> judge(from, rumor, false));
    censuses =
        new Epidemic(
            messenger,
            timers,
            Epidemic.Kind.CENSUS,
            this::toReporters,
            (from, rumor) -> judge(from, rumor, true));
    catchUp = new CatchUp(messenger, timers, membership, random, () -> versions, this::tellNewer);
  }

  /** The census comes too often to be worth gossip. It goes back the way that the reports came. */
  private Choice.Plan toReporters(Choice.Arrival arrival) {
    return arrival.isFirst()
        ? Choice.Plan.once(
            membership.reporters().stream().filter(peer -> !arrival.isFrom(peer)).toList(),
            Choice.START)
        : Choice.Plan.NONE;
  }

  void followRenditions(Consumer<byte[]> reader) {
    onRenditions = reader;
  }

  KnownCommittee committee() {
    return committee;
  }

  void piggyback(Supplier<byte[]> own, BiConsumer<Contact, byte[]> onHeard) {
    catchUp.piggyback(own, onHeard);
  }

  Notices words() {
    return words;
  }

  Census census() {
    return census;
  }

  /** The epoch's age in {@link Notice#TICK_NS}, or a little less; negative until a census comes. */
  long clock() {
    return Math.floorDiv(seat.timers().nowNs() - epochStartNs, Notice.TICK_NS);
  }

  long version(int topic) {
    return versions.of(topic);
  }

  /** Takes and spreads one of this node's own. */
  void publish(Notice notice) {
    if (notice.topic() != Notice.ROSTER) {
      engineFor(notice).start(notice.toBytes());
    }
    take(notice, seat.messenger().self());
  }

  private Epidemic engineFor(Notice notice) {
    return notice.topic() == Notice.CENSUS ? censuses : notices;
  }

  private void tellNewer(Contact peer, Versions held) {
    for (Notice notice : newest.values()) {
      if (notice.version() > held.of(notice.topic())) {
        engineFor(notice)
            .tell(new Choice.Target(peer, AdaptiveDissemination.ANSWER), notice.toBytes());
      }
    }
  }

  private @Nullable Runnable judge(Contact from, byte[] rumor, boolean isCensus) {
    Notice notice = Notice.read(rumor);
    if (notice.version() <= version(notice.topic())
        || isCensus != (notice.topic() == Notice.CENSUS)) {
      return null;
    }
    if (!notice.isAuthentic(seat)) {
      seat.messenger().shun(from.id());
      return null;
    }
    return () -> take(notice, from);
  }

  private void take(Notice notice, Contact from) {
    newest.put(notice.topic(), notice);
    if (notice.isForViewers() && clock() >= 0) {
      catchUp.announce();
    }
    versions = Versions.of(newest);
    if (notice.topic() == Notice.ROSTER) {
      handDown(notice.toBytes(), from);
    }
    byte[] plain = notice.reveal(seat.privacy());
    if (plain != null) {
      apply(notice, new WireReader(plain), from);
    }
  }

  /** A roster is too long for gossip's many copies. It goes the census's way, or by catching up. */
  private void handDown(byte[] roster, Contact from) {
    for (Contact reporter : membership.reporters()) {
      if (!reporter.id().equals(from.id())) {
        notices.tell(new Choice.Target(reporter, AdaptiveDissemination.ANSWER), roster);
      }
    }
  }

  private void apply(Notice notice, WireReader in, Contact from) {
    switch (notice.topic()) {
      case Notice.TITLE ->
          show(
              new Notices(
                  Rumors.cut(in.text(), Notices.MAX_TITLE_CHARACTERS),
                  words.message(),
                  words.muted(),
                  words.chat()));
      case Notice.MESSAGE ->
          show(
              new Notices(
                  words.title(),
                  Rumors.cut(in.text(), Notices.MAX_MESSAGE_CHARACTERS),
                  words.muted(),
                  words.chat()));
      case Notice.MUTES ->
          show(new Notices(words.title(), words.message(), readNames(in), words.chat()));
      case Notice.CHAT_RULES -> {
        int most = ChatRules.MAX_SECONDS;
        ChatRules rules = new ChatRules(in.count(most), in.count(most), readNames(in));
        show(new Notices(words.title(), words.message(), words.muted(), rules));
      }
      case Notice.CENSUS -> {
        census = Census.read(in);
        epochStartNs = seat.timers().nowNs() - notice.version() * Notice.TICK_NS;
      }
      case Notice.MAP -> membership.setMap(LeafBoxMap.read(in));
      case Notice.MIRRORS -> {
        List<Contact> mirrors = in.list(WireReader::contact);
        mirrors.removeIf(mirror -> !seat.messenger().admit(mirror, from));
        membership.setMirrors(mirrors);
      }
      case Notice.END -> {
        if (seat.role() != Role.SOURCE) {
          seat.onEnd().run();
        }
      }
      case Notice.ROSTER -> committee.onRoster(notice.version(), in, from);
      case Notice.RENDITIONS -> onRenditions.accept(in.raw(in.remaining()));
      default -> {}
    }
  }

  private static Set<String> readNames(WireReader in) {
    return Collections.unmodifiableSet(
        new LinkedHashSet<>(in.list(item -> Rumors.nameOf(item.i64()))));
  }

  private void show(Notices next) {
    if (!next.equals(words)) {
      words = next;
      seat.listener().onNotices(next);
    }
  }
}
