package org.coppice.overlay.committee;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;

/**
 * Which members serve which place. Viewers of one country, and within it of one AS, go to the same
 * members, so that a member can name parents near the asker.
 */
public final class Districts {
  /** A viewer knows so many, since any one may be dead or may lie. */
  public static final int ASKED = 3;

  private static final long MEMORY_NS = Nanos.SECOND;

  /** No member is named first for more than this much of an even share. */
  private static final double MOST_OF_A_SHARE = 1.25;

  /** A root has the best view of the top of the trees, so it still answers a trickle itself. */
  private final TokenBucket leisure = new TokenBucket(1, 3);

  private final Timers timers;
  private final RandomGenerator random;

  /** How often each member has been named first, fading over {@link #MEMORY_NS}. */
  private final Map<NodeId, Double> loads = new HashMap<>();

  private long fadedNs;

  public Districts(Context context) {
    timers = context.timers();
    random = context.random();
    fadedNs = timers.nowNs();
  }

  /** The members that a viewer can call, its own district's first. */
  static List<Contact> inOrder(List<Contact> members, Place place, Address address) {
    List<Contact> order = new ArrayList<>(members);
    order.removeIf(
        member ->
            !member.address().isSameFamily(address) || !member.address().isReachableFrom(address));
    order.sort(Comparator.comparingLong(member -> -weight(member, place)));
    return order;
  }

  /** Rendezvous hashing: by AS among the country's own members, and by country among the others. */
  private static long weight(Contact member, Place place) {
    boolean isNear = member.place().closeness(place) > Place.ABROAD;
    long key = isNear ? place.asn() : place.country().hashCode();
    long mixed = (member.id().low() ^ key * 0x9E3779B97F4A7C15L) * 0xBF58476D1CE4E5B9L;
    return (isNear ? 1L << 32 : 0) + (mixed >>> 32);
  }

  /**
   * For a root: whom to name to a newcomer, if anyone. One who has had its share is passed over.
   */
  public List<Contact> refer(List<Contact> members, Place place, Address address) {
    List<Contact> order = inOrder(members, place, address);
    if (order.isEmpty() || leisure.take(1, timers.nowNs())) {
      return List.of();
    }
    double most = MOST_OF_A_SHARE * (arrivals() + 1) / order.size();
    Contact first =
        order.stream()
            .filter(member -> loads.getOrDefault(member.id(), 0.0) < most)
            .findFirst()
            .orElse(order.get(0));
    loads.merge(first.id(), 1.0, Double::sum);
    order.remove(first);
    List<Contact> named = new ArrayList<>(List.of(first));
    // The others go by lot, so that no place is left to a few liars.
    while (named.size() < ASKED && !order.isEmpty()) {
      named.add(order.remove(random.nextInt(order.size())));
    }
    return named;
  }

  /** The newcomers a second that have lately been referred. */
  public double arrivals() {
    double kept = StrictMath.exp((double) (fadedNs - timers.nowNs()) / MEMORY_NS);
    fadedNs = timers.nowNs();
    loads.replaceAll((member, load) -> load * kept);
    loads.values().removeIf(load -> load < 0.01);
    return loads.values().stream().mapToDouble(load -> load).sum();
  }
}
