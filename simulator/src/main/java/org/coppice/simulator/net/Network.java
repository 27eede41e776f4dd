package org.coppice.simulator.net;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * Carries datagrams between machines and wakes their programs. Time moves in ticks of 1 ms, as an
 * event loop's timers do; a machine gets a tick's datagrams together, and then one poll.
 *
 * <p>Nothing gets from one AS to another within a window, so each AS runs a whole window by itself.
 * That keeps its nodes in the processor's cache, and lets ASes run on all cores with the same
 * result as on one.
 */
public final class Network {
  public static final long TICK_NS = Nanos.MILLISECOND;
  public static final long WINDOW_NS = Geography.WITHIN_COUNTRY_NS;

  private static final double MAX_DRIFT = 200e-6;
  private static final long MAX_OFFSET_NS = Nanos.seconds(86_400);
  private static final int FIRST_PORT = 1024;

  /** With fewer machines, waking another thread for each window costs more than it saves. */
  private static final int WORTH_SHARING = 100;

  /** What became of a datagram. */
  public enum Fate {
    DELIVERED,
    TOO_LARGE,
    NO_ROUTE,
    QUEUE_FULL,
    FAULT,
    STOPPED_BY_NAT,
    INBOX_FULL,
    NOBODY_THERE
  }

  private final Geography geography;
  private final SplittableRandom random;
  private final Faults faults;
  private final AddressPlan plan = new AddressPlan();
  private final List<WorldRegion> regions = new ArrayList<>();
  private final Map<Place, WorldRegion> regionsByPlace = new HashMap<>();

  // A symmetric NAT opens ports while regions run. No other region can know of one so soon.
  private final Map<Address, Port> ports = new ConcurrentHashMap<>();
  private final Map<Integer, Integer> lastPortByIp = new ConcurrentHashMap<>();

  private int machines;
  private long tick;
  private long nowNs;

  public Network(Geography geography, SplittableRandom random) {
    this.geography = geography;
    this.random = random;
    this.faults = new Faults(random.nextLong());
  }

  /** The time between windows; in a deferred effect, its own. A program asks its machine. */
  public long nowNs() {
    return nowNs;
  }

  public Faults faults() {
    return faults;
  }

  public AddressPlan plan() {
    return plan;
  }

  /** A hash of every datagram's time, ends, length and last byte. */
  public long trace() {
    return regions.stream().mapToLong(region -> Dice.mix(region.trace)).sum();
  }

  public Map<Fate, Long> fates() {
    Map<Fate, Long> counts = new EnumMap<>(Fate.class);
    for (Fate fate : Fate.values()) {
      counts.put(fate, regions.stream().mapToLong(region -> region.total(fate)).sum());
    }
    return counts;
  }

  /** Adds an IPv4 machine whose downlink is no limit. */
  public Machine add(int ip, Nat nat, long lineBitsPerSecond) {
    return add(new Access(ip, nat, Family.IPV4, lineBitsPerSecond, Long.MAX_VALUE));
  }

  /** Adds a machine whose clock is off by up to a day, and runs 200 ppm fast or slow. */
  public Machine add(Access access) {
    Place place = plan.locate(Address.ipv4(access.ip(), 0));
    WorldRegion region = regionsByPlace.computeIfAbsent(place, key -> newRegion());
    Clock clock =
        new Clock(
            random.nextLong(-MAX_OFFSET_NS, MAX_OFFSET_NS),
            machines % 2 == 0 ? MAX_DRIFT : -MAX_DRIFT);
    Machine machine = new Machine(machines++, region, place, access, clock);
    rebind(machine, access.ip());
    return machine;
  }

  private WorldRegion newRegion() {
    WorldRegion region = new WorldRegion(this, random.split(), tick);
    regions.add(region);
    return region;
  }

  /** Gives a machine a new port on an IP address of its AS, and forgets its NAT's mappings. */
  public void rebind(Machine machine, int ip) {
    machine.ports.forEach(port -> ports.remove(port.address));
    machine.portsByPeer.values().forEach(port -> ports.remove(port.address));
    machine.portsByPeer.clear();
    machine.ip = ip;
    int number = freePort(ip);
    machine.ports =
        Stream.of(true, false)
            .filter(machine.access().family()::has)
            .map(isIpv4 -> open(machine, isIpv4, number))
            .toList();
  }

  private Port open(Machine machine, boolean isIpv4, int number) {
    int ip = machine.ip;
    Port port = new Port(machine, isIpv4 ? Address.ipv4(ip, number) : AddressPlan.ipv6(ip, number));
    ports.put(port.address, port);
    return port;
  }

  private int freePort(int ip) {
    return FIRST_PORT + lastPortByIp.merge(ip, 1, Integer::sum);
  }

  /** The port that a machine's datagrams seem to come from. It must have the address's family. */
  Port exit(Machine from, Address to) {
    return from.nat() == Nat.SYMMETRIC
        ? from.portsByPeer.computeIfAbsent(to, peer -> open(from, to.isIpv4(), freePort(from.ip)))
        : from.ports.get(to.isIpv4() ? 0 : from.ports.size() - 1);
  }

  @Nullable Port portAt(Address address) {
    return ports.get(address);
  }

  /** Whether two machines can send to each other, once both have tried. */
  public boolean canExchange(Access one, Access other) {
    if (!one.family().meets(other.family())) {
      return false;
    }
    return one.nat() == Nat.NONE
        || other.nat() == Nat.NONE
        || (one.nat() != Nat.SYMMETRIC
            && other.nat() != Nat.SYMMETRIC
            && !faults.failsToPunch(one, other));
  }

  long delayNs(Machine from, Machine to) {
    return geography.delayNs(from.place(), to.place());
  }

  /** Runs every tick up to the first one at or after the time. */
  public void runUntil(long timeNs) {
    long lastTick = (timeNs + TICK_NS - 1) / TICK_NS;
    while (tick < lastTick) {
      tick = Math.min(lastTick, tick + WINDOW_NS / TICK_NS);
      runRegions();
      regions.forEach(WorldRegion::handOver);
      for (int i = 0; i < regions.size(); i++) {
        List<WorldRegion.Effect> effects = regions.get(i).effects;
        for (int j = 0; j < effects.size(); j++) {
          nowNs = effects.get(j).timeNs();
          effects.get(j).action().run();
        }
        effects.clear();
      }
      nowNs = tick * TICK_NS;
    }
  }

  private void runRegions() {
    AtomicInteger taken = new AtomicInteger();
    Runnable worker =
        () -> {
          for (int i = taken.getAndIncrement(); i < regions.size(); i = taken.getAndIncrement()) {
            regions.get(i).runUntil(tick);
          }
        };
    if (machines < WORTH_SHARING) {
      worker.run();
    } else {
      int cores = Runtime.getRuntime().availableProcessors();
      IntStream.range(0, cores).parallel().forEach(core -> worker.run());
    }
  }
}
