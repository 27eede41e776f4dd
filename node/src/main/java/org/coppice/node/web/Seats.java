package org.coppice.node.web;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.coppice.node.text.Units;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;

/**
 * Decides who may watch by HLS: as many as fit in the upload that the trees leave.
 *
 * <p>HLS has no sessions, so a seat belongs to an address and a make of player. Several such
 * players behind one router show by fetching segments faster than they are cut, and then need a
 * place each.
 */
final class Seats {
  private static final int MAX_SEATS = 1024;
  private static final int MAX_SEATS_PER_SUBSCRIBER = 16;

  /** Headers, playlists, and catching up after a stall. */
  private static final double OVERHEAD = 1.15;

  /** Stands in until a stream has flowed. */
  private static final double UNKNOWN_RATE = 500_000;

  /** The weight of one survey in a stream's mean rate, which thus spans about ten seconds. */
  private static final double RATE_WEIGHT = 0.05;

  /** Those who are in may overrun the room by this much, as rates swing. */
  private static final double SLACK = 1.1;

  /** The segments that a player may fetch at once, as when it starts. */
  private static final double ALLOWANCE = 10;

  private static final double FETCHES_PER_SEGMENT = 1.1;
  private static final long WAITING_PEERS_PAUSE_NS = Nanos.seconds(5);

  /** Who watches what. */
  record Holder(String channel, Address subscriber, int player) {}

  private static final class Seat {
    int viewers = 1;
    double allowance = ALLOWANCE;
    long segmentsCut;
    long untilNs;
  }

  /** A plain mean at first, so that one keyframe's second does not linger. */
  private record Rate(double mean, int samples) {
    Rate with(long sample) {
      double weight = Math.max(RATE_WEIGHT, 1.0 / (samples + 1));
      return new Rate(mean + weight * (sample - mean), Math.min(1000, samples + 1));
    }
  }

  /** The oldest first. */
  private final Map<Holder, Seat> seats = new LinkedHashMap<>();

  private final Map<String, Rate> rates = new HashMap<>();
  private long room;
  private boolean peersWait;
  private long yieldedNs = Nanos.LONG_AGO;

  /** Takes each channel's bit/s over the last second, which is 0 while nothing flows. */
  void onRates(Map<String, Long> latest) {
    rates.keySet().retainAll(latest.keySet());
    latest.forEach(
        (channel, rate) -> {
          if (rate > 0) {
            rates.put(channel, rates.getOrDefault(channel, new Rate(0, 0)).with(rate));
          }
        });
  }

  /** Frees the seats of those who have gone, and of the newest if the trees need their upload. */
  void onRoom(long spareUpload, boolean arePeersWaiting, long nowNs) {
    room = spareUpload;
    peersWait = arePeersWaiting;
    seats.values().removeIf(seat -> nowNs - seat.untilNs > 0);
    if (peersWait && !seats.isEmpty() && nowNs - yieldedNs >= WAITING_PEERS_PAUSE_NS) {
      yieldedNs = nowNs;
      freeNewest();
    }
    while (load() > SLACK * room) {
      freeNewest();
    }
  }

  private void freeNewest() {
    freePlace(new ArrayList<>(seats.keySet()).get(seats.size() - 1));
  }

  private void freePlace(Holder holder) {
    seats.computeIfPresent(holder, (unused, seat) -> --seat.viewers == 0 ? null : seat);
  }

  /** Gives or keeps a seat until the time. Returns why not, if there is none. */
  Optional<String> admit(Holder holder, long untilNs) {
    if (!seats.containsKey(holder)) {
      long own =
          seats.keySet().stream().filter(one -> one.subscriber.equals(holder.subscriber)).count();
      if (own >= MAX_SEATS_PER_SUBSCRIBER || seats.size() >= MAX_SEATS) {
        return Optional.of("This node takes no more HLS viewers from your address.");
      }
      Optional<String> refusal = refuseAnother(holder);
      if (refusal.isPresent()) {
        return refusal;
      }
    }
    seats.computeIfAbsent(holder, unused -> new Seat()).untilNs = untilNs;
    return Optional.empty();
  }

  /** Counts a segment against an admitted holder. Returns why it may not have it, if so. */
  Optional<String> charge(Holder holder, long segmentsCut) {
    Seat seat = seats.computeIfAbsent(holder, unused -> new Seat());
    seat.allowance +=
        Math.max(0, segmentsCut - seat.segmentsCut) * FETCHES_PER_SEGMENT * seat.viewers;
    seat.segmentsCut = segmentsCut;
    if (seat.viewers > 1 && seat.allowance > ALLOWANCE * seat.viewers) {
      seat.viewers--;
    }
    seat.allowance = Math.min(seat.allowance, ALLOWANCE * seat.viewers);
    if (seat.allowance < 1) {
      Optional<String> refusal = refuseAnother(holder);
      if (refusal.isPresent()) {
        return refusal;
      }
      seat.viewers++;
      seat.allowance += ALLOWANCE / 2;
    }
    seat.allowance--;
    return Optional.empty();
  }

  private Optional<String> refuseAnother(Holder holder) {
    long cost = cost(holder.channel);
    long free = peersWait ? 0 : Math.max(0, room - load());
    return cost <= free
        ? Optional.empty()
        : Optional.of(
            ("This node has no upload for another HLS viewer, who needs %s; %s is free. Try"
                    + " later, or open the web link in a browser, which joins as a peer.")
                .formatted(Units.rate(cost), Units.rate(free)));
  }

  /** One of the holder's players has the end of the broadcast. */
  void onFinished(Holder holder) {
    freePlace(holder);
  }

  /** Keeps a channel's seats at least until the time. */
  void hold(String channel, long untilNs) {
    seats.forEach(
        (holder, seat) -> {
          if (holder.channel.equals(channel) && untilNs - seat.untilNs > 0) {
            seat.untilNs = untilNs;
          }
        });
  }

  boolean has(Holder holder) {
    return seats.containsKey(holder);
  }

  Set<String> watched() {
    return Set.copyOf(seats.keySet().stream().map(Holder::channel).toList());
  }

  int viewers() {
    return seats.values().stream().mapToInt(seat -> seat.viewers).sum();
  }

  /** At most half the room is kept from peers. They may take the rest back by joining. */
  long reserved() {
    return Math.min(load(), room / 2);
  }

  private long load() {
    return seats.entrySet().stream()
        .mapToLong(entry -> entry.getValue().viewers * cost(entry.getKey().channel))
        .sum();
  }

  private long cost(String channel) {
    Rate rate = rates.get(channel);
    return (long) (OVERHEAD * (rate == null ? UNKNOWN_RATE : rate.mean));
  }
}
