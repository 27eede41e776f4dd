package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.random.RandomGenerator;
import org.coppice.simulator.net.Faults;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.World;

/** The faults of a {@code random} run: each has its own span of time, and they overlap. */
final class Storm {
  private static final int FEWEST_FAULTS = 2;
  private static final int MOST_FAULTS = 6;

  private enum Kind {
    LOSS,
    BURSTS,
    REORDERING,
    DUPLICATES,
    PARTITION,
    DEAF,
    MUTE,
    CRASHES,
    LEAVES,
    NEW_ADDRESSES,
    SOURCE_DOWN,
    MIRROR_DIES
  }

  /** The strength is a share of the datagrams, or of the viewers. */
  private record Fault(Kind kind, double fromSeconds, double toSeconds, double strength) {}

  private final World world;
  private final Cast cast;
  private final RandomGenerator random;
  private final double seconds;
  private final List<Fault> faults = new ArrayList<>();
  private final List<Faults.Barrier> barriers = new ArrayList<>();
  private final Set<Profile> doomed = new HashSet<>();

  /** Draws the faults, and puts them on the world's agenda. */
  Storm(World world, Cast cast, RandomGenerator random) {
    this.world = world;
    this.cast = cast;
    this.random = random;
    this.seconds = random.nextDouble(5, 15);
    List<Kind> kinds = new ArrayList<>(List.of(Kind.values()));
    if (cast.roots().size() < 2) {
      kinds.remove(Kind.MIRROR_DIES);
    }
    for (int left = random.nextInt(FEWEST_FAULTS, MOST_FAULTS + 1); left > 0; left--) {
      Kind kind = kinds.remove(random.nextInt(kinds.size()));
      double from = faults.isEmpty() ? random.nextDouble() : random.nextDouble(0.75 * seconds);
      double to = random.nextBoolean() ? seconds : random.nextDouble(from, seconds);
      double most = kind == Kind.LOSS || kind == Kind.BURSTS ? 0.2 : 0.4;
      faults.add(new Fault(kind, from, to, random.nextDouble(most / 10, most)));
    }
    faults.forEach(this::plan);
  }

  /** By this time every fault has ended. */
  double seconds() {
    return seconds;
  }

  /** Whether it will have crashed or left by then. */
  boolean takes(Profile profile) {
    return doomed.contains(profile);
  }

  private void plan(Fault fault) {
    Faults network = world.network().faults();
    switch (fault.kind()) {
      case LOSS -> during(fault, network::lose);
      case BURSTS -> during(fault, network::loseInBursts);
      case REORDERING -> during(fault, network::reorder);
      case DUPLICATES -> during(fault, network::duplicate);
      case PARTITION, DEAF, MUTE -> cut(fault);
      case CRASHES -> remove(fault, victims(fault), world::crash);
      case LEAVES -> remove(fault, victims(fault), Peer::leave);
      case NEW_ADDRESSES -> hit(fault, victims(fault), this::move);
      case MIRROR_DIES -> remove(fault, cast.roots().subList(0, 1), world::crash);
      case SOURCE_DOWN -> {
        world.after(fault.fromSeconds(), () -> world.crash(world.source()));
        world.after(fault.toSeconds(), world::restartSource);
      }
    }
  }

  private void during(Fault fault, DoubleConsumer strength) {
    world.after(fault.fromSeconds(), () -> strength.accept(fault.strength()));
    world.after(fault.toSeconds(), () -> strength.accept(0));
  }

  private void cut(Fault fault) {
    Set<Integer> ips = Set.copyOf(victims(fault).stream().map(Profile::ip).toList());
    Faults.Barrier barrier =
        (from, to, datagram) -> {
          boolean leaves = ips.contains(from.access().ip());
          boolean enters = ips.contains(to.access().ip());
          return fault.kind() == Kind.PARTITION
              ? leaves != enters
              : fault.kind() == Kind.DEAF ? enters : leaves;
        };
    world.after(fault.fromSeconds(), () -> barriers.add(barrier));
    world.after(fault.toSeconds(), () -> barriers.remove(barrier));
    world.network().faults().block(this::isCut);
  }

  private boolean isCut(Machine from, Machine to, byte[] datagram) {
    for (Faults.Barrier barrier : barriers) {
      if (barrier.stops(from, to, datagram)) {
        return true;
      }
    }
    return false;
  }

  /** At least one, and never so many that two faults together take all. */
  private List<Profile> victims(Fault fault) {
    List<Profile> all = new ArrayList<>(cast.viewers());
    Collections.shuffle(all, new Random(random.nextLong()));
    return all.subList(0, Math.max(1, (int) (fault.strength() * all.size())));
  }

  private void remove(Fault fault, List<Profile> victims, Consumer<Peer> how) {
    doomed.addAll(victims);
    hit(fault, victims, how);
  }

  /** All at once or one by one. One that has not come by its time is hit when the storm ends. */
  private void hit(Fault fault, List<Profile> victims, Consumer<Peer> how) {
    double span = random.nextBoolean() ? 0 : fault.toSeconds() - fault.fromSeconds();
    for (Profile victim : victims) {
      double at = fault.fromSeconds() + span * random.nextDouble();
      Runnable late = () -> world.peerOf(victim).ifPresent(how);
      world.after(
          at,
          () -> world.peerOf(victim).ifPresentOrElse(how, () -> world.after(seconds - at, late)));
    }
  }

  private void move(Peer peer) {
    Machine machine = peer.machine();
    boolean keepsIp = machine.nat() != Nat.NONE && random.nextBoolean();
    int ip = keepsIp ? machine.access().ip() : world.network().plan().newPrefix(machine.place());
    world.network().rebind(machine, ip);
  }

  String describe() {
    return String.join(", ", faults.stream().map(Storm::describe).toList())
        + String.format(Locale.ROOT, "; peace from %.1f s", seconds);
  }

  private static String describe(Fault fault) {
    boolean hasStrength = fault.kind() != Kind.SOURCE_DOWN && fault.kind() != Kind.MIRROR_DIES;
    return String.format(
        Locale.ROOT,
        "%s%s at %.1f-%.1f s",
        fault.kind().name().toLowerCase(Locale.ROOT).replace('_', ' '),
        hasStrength ? " " + Math.round(100 * fault.strength()) + "%" : "",
        fault.fromSeconds(),
        fault.toSeconds());
  }
}
