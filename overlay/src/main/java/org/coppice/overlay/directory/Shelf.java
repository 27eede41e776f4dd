package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Drops;
import org.jspecify.annotations.Nullable;

/** The newest record that a node has seen of each channel, within bounds and for a time. */
final class Shelf {
  static final int MAX_RECORDS = 4096;
  static final int MAX_OF_A_NETWORK = 64;

  /** A directory node may lie about networks, so what it is the first to bring is bounded too. */
  static final int MAX_BROUGHT_BY_A_NETWORK = MAX_RECORDS / 2;

  /** These count from the last heartbeat. */
  private static final long PASSED_ON_NS = Nanos.seconds(30);

  private static final long LISTED_NS = Nanos.seconds(50);
  private static final long FOUND_NS = Nanos.seconds(120);
  private static final long REMEMBERED_NS = Nanos.seconds(600);

  /** A node that overstates an age cannot make a live record lapse. */
  private static final int MAX_BELIEVED_AGE_S = 20;

  /** No replay is older than this, and no time zone is as wrong. */
  private static final long MAX_BEHIND_S = 27 * 3600;

  enum Outcome {
    /** The channel is new, or more than its audience has changed. */
    NEWS,
    RENEWED,
    KNOWN,
    SUPERSEDED,
    OUTDATED,
    FULL,
    FORGED;

    boolean isKept() {
      return this == NEWS || this == RENEWED || this == KNOWN;
    }

    void countIn(Drops drops) {
      switch (this) {
        case OUTDATED -> drops.count(Drops.Reason.OUTDATED);
        case FULL -> drops.count(Drops.Reason.TABLE_FULL);
        case FORGED -> drops.count(Drops.Reason.FORGED);
        case NEWS, RENEWED, KNOWN, SUPERSEDED -> {}
      }
    }
  }

  private record Entry(
      ChannelRecord signed, Heartbeat beat, long beatNs, int network, int bringer) {}

  private final Timers timers;
  private final Curves curves;
  private final LongSupplier calendarMs;
  private final NavigableMap<Long, Entry> entries = new TreeMap<>();
  private final Map<Integer, Integer> byNetwork = new HashMap<>();
  private final Map<Integer, Integer> byBringer = new HashMap<>();

  Shelf(Timers timers, Curves curves, LongSupplier calendarMs) {
    this.timers = timers;
    this.curves = curves;
    this.calendarMs = calendarMs;
    timers.every(LISTED_NS, LISTED_NS, () -> removeIf(entry -> ageNs(entry) > REMEMBERED_NS));
  }

  /**
   * As {@link #offer}, where the source can be told of a refusal. Summaries compare stamps, so here
   * a record also has to beat the last heartbeat of the one before.
   */
  Outcome admit(Copy copy, Address bringer) {
    Copy held = remembered(copy.signed().position);
    return held != null && held.outdoes(copy.signed()) ? Outcome.SUPERSEDED : offer(copy, bringer);
  }

  Outcome offer(Copy copy, Address bringer) {
    ChannelRecord signed = copy.signed();
    Entry held = entries.get(signed.position);
    if (held != null && held.signed.isSameAs(signed)) {
      return copy.beat().number() <= held.beat.number()
          ? Outcome.KNOWN
          : renew(copy.pulse()) ? Outcome.RENEWED : Outcome.FORGED;
    }
    if (held != null && signed.version <= held.signed.version) {
      return Outcome.SUPERSEDED;
    }
    if (signed.version < calendarMs.getAsLong() / 1000 - MAX_BEHIND_S) {
      return Outcome.OUTDATED;
    }
    if (!copy.beat().follows(signed.anchor) || !signed.isAuthentic(curves)) {
      return Outcome.FORGED;
    }
    // A channel stays charged to the network that it first came from.
    Entry entry =
        new Entry(
            signed,
            copy.beat(),
            sentNs(copy.ageS()),
            held == null ? copy.network() : held.network,
            held == null ? Copy.networkOf(bringer) : held.bringer);
    if (held == null && !makeRoom(entry)) {
      return Outcome.FULL;
    }
    entries.put(signed.position, entry);
    return held != null && ageNs(held) < LISTED_NS && held.signed.content.isLike(signed.content)
        ? Outcome.RENEWED
        : Outcome.NEWS;
  }

  /** Returns whether it holds the record that the heartbeat belongs to. */
  boolean renew(Copy.Pulse pulse) {
    Entry held = entries.get(pulse.position());
    if (held == null) {
      return false;
    }
    if (pulse.beat().number() <= held.beat.number()) {
      return held.beat.follows(pulse.beat());
    }
    boolean follows = pulse.beat().follows(held.beat);
    if (follows) {
      entries.put(
          pulse.position(),
          new Entry(held.signed, pulse.beat(), sentNs(pulse.ageS()), held.network, held.bringer));
    }
    return follows;
  }

  /** What a lookup gets. */
  @Nullable ChannelRecord find(long position) {
    Entry entry = entries.get(position);
    return entry != null && ageNs(entry) < FOUND_NS ? entry.signed : null;
  }

  /** The record that a new one has to beat, even if it has lapsed. */
  @Nullable Copy remembered(long position) {
    Entry entry = entries.get(position);
    return entry == null ? null : copyOf(entry);
  }

  /** Those that a lookup would get, in the order of their positions. */
  List<Copy> held() {
    return copies(0, Long.MAX_VALUE, FOUND_NS);
  }

  /** Those that are worth passing on. */
  List<Copy> fresh(long first, long last) {
    return copies(first, last, PASSED_ON_NS);
  }

  Stream<ChannelRecord> listed(Region region) {
    return copies(region.first(), region.last(), LISTED_NS).stream()
        .map(Copy::signed)
        .filter(it -> it.content.billing() != null && !it.content.addresses().isEmpty());
  }

  void keepOnly(Region region) {
    removeIf(entry -> !region.contains(entry.signed.position));
  }

  int size() {
    return entries.size();
  }

  private List<Copy> copies(long first, long last, long maxAgeNs) {
    List<Copy> copies = new ArrayList<>();
    for (Entry entry : entries.subMap(first, true, last, true).values()) {
      if (ageNs(entry) < maxAgeNs) {
        copies.add(copyOf(entry));
      }
    }
    return copies;
  }

  private Copy copyOf(Entry entry) {
    long ageS = (ageNs(entry) + Nanos.SECOND / 2) / Nanos.SECOND;
    return new Copy(entry.signed, entry.beat, (int) Math.min(255, ageS), entry.network);
  }

  private long ageNs(Entry entry) {
    return timers.nowNs() - entry.beatNs;
  }

  private long sentNs(int ageS) {
    return timers.nowNs() - Nanos.seconds(Math.min(ageS, MAX_BELIEVED_AGE_S));
  }

  /** A live record never makes way for a new one. */
  private boolean makeRoom(Entry entry) {
    if (!hasRoom(entry)) {
      removeIf(
          old ->
              ageNs(old) > LISTED_NS
                  && (old.network == entry.network || old.bringer == entry.bringer || isFull()));
    }
    boolean hasRoom = hasRoom(entry);
    if (hasRoom) {
      charge(entry, 1);
    }
    return hasRoom;
  }

  private boolean isFull() {
    return entries.size() >= MAX_RECORDS;
  }

  private boolean hasRoom(Entry entry) {
    return !isFull()
        && byNetwork.getOrDefault(entry.network, 0) < MAX_OF_A_NETWORK
        && byBringer.getOrDefault(entry.bringer, 0) < MAX_BROUGHT_BY_A_NETWORK;
  }

  private void removeIf(Predicate<Entry> goes) {
    for (Entry entry : entries.values().stream().filter(goes).toList()) {
      entries.remove(entry.signed.position);
      charge(entry, -1);
    }
  }

  private void charge(Entry entry, int change) {
    byNetwork.merge(entry.network, change, (old, more) -> old + more == 0 ? null : old + more);
    byBringer.merge(entry.bringer, change, (old, more) -> old + more == 0 ? null : old + more);
  }
}
