package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * Learns where a channel has moved to. It asks the link's directory nodes only while the addresses
 * that it has bring no stream.
 */
public final class AddressFollower {
  /** A root that is there has answered by then, and a restarted one is back. */
  private static final long GRACE_NS = Nanos.SECOND;

  private static final long JOINING_GRACE_NS = Nanos.seconds(3);
  private static final long EAGER_NS = Nanos.millis(1500);
  private static final long PATIENT_NS = Nanos.seconds(4);
  private static final int EAGER_ROUNDS = 40;

  /** Longer than all the tries that the node may make. */
  private static final long PATIENCE_NS = Nanos.seconds(6);

  private final DirectoryContext context;
  private final ChannelKey key;
  private final Consumer<List<Address>> onRoots;
  private final Alarm alarm;

  /** Each node's last word counts, so one that shows an old record cannot hide a newer. */
  private final Map<Address, ChannelRecord> told = new LinkedHashMap<>();

  private final Set<Address> asked = new HashSet<>();
  private List<Address> nodes = List.of();
  private List<Address> linked = List.of();
  private List<Address> roots = List.of();
  private ChannelState state = ChannelState.CONNECTING;
  private int rounds;

  /**
   * @param onRoots gets all the addresses to greet, the likeliest first, whenever they change
   */
  public AddressFollower(
      DirectoryContext context, ChannelKey key, Consumer<List<Address>> onRoots) {
    this.context = context;
    this.key = key;
    this.onRoots = onRoots;
    alarm = new Alarm(context.timers(), this::askAll);
  }

  /** The link's own addresses. */
  public void setLinked(List<Address> addresses) {
    linked = List.copyOf(addresses);
    merge();
  }

  public void setNodes(List<Address> addresses) {
    nodes = List.copyOf(addresses);
    told.keySet().retainAll(nodes);
    onState(state);
  }

  public void onState(ChannelState next) {
    state = next;
    rounds = 0;
    alarm.cancel();
    if (!nodes.isEmpty()) {
      switch (next) {
        case CONNECTING, RECONNECTING, ENDED, UNKNOWN_CHANNEL -> alarm.after(GRACE_NS);
        case JOINING -> alarm.after(JOINING_GRACE_NS);
        case WAITING, LIVE, FULL, LOCKED -> {}
      }
    }
  }

  private void askAll() {
    for (Address node : nodes) {
      if (asked.add(node)) {
        context
            .inquiries()
            .ask(
                node,
                id -> new DirectoryQuestion.Find(id, key, DirectoryQuestion.Find.Effort.ALL_TRIES),
                DirectoryAnswer.Found.class,
                PATIENCE_NS,
                found -> onFound(node, found == null ? null : found.signed()));
      }
    }
    long meanNs = rounds++ < EAGER_ROUNDS ? EAGER_NS : PATIENT_NS;
    alarm.after(meanNs * 3 / 4 + context.entropy().newRandom().nextLong(meanNs / 2));
  }

  private void onFound(Address node, @Nullable ChannelRecord signed) {
    asked.remove(node);
    ChannelRecord last = told.get(node);
    if (signed != null
        && signed.key.equals(key)
        && (last == null || !last.isSameAs(signed))
        && context.trusts(signed)) {
      told.put(node, signed);
      merge();
    }
  }

  private void merge() {
    List<Address> all = new ArrayList<>();
    List<Map.Entry<Address, ChannelRecord>> newestFirst = new ArrayList<>(told.entrySet());
    newestFirst.sort(
        (one, other) -> Long.compare(other.getValue().version, one.getValue().version));
    newestFirst.forEach(it -> all.addAll(it.getValue().content.addressesFor(it.getKey())));
    List<Address> next =
        Stream.concat(all.stream().distinct().limit(2L * ChannelLink.MAX_ROOTS), linked.stream())
            .distinct()
            .toList();
    if (!next.equals(roots)) {
      roots = next;
      onRoots.accept(next);
    }
  }
}
