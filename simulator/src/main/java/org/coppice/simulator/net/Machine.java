package org.coppice.simulator.net;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** A host with one UDP socket, a line and a clock. */
public final class Machine {
  final int index;
  final WorldRegion region;
  final Clock clock;
  final Map<Address, Port> portsByPeer = new HashMap<>();
  final Inbox inbox;

  private final Place place;
  private final Access access;
  private final OneWayLine uplink;

  /** Its one socket as each of its families shows it, IPv4 first. */
  List<Port> ports = List.of();

  /** Its present address in the plan. */
  int ip;

  @Nullable Program program;

  boolean isBrowser;

  /** When the program wants its next poll. */
  long dueTick = Nanos.NEVER;

  /** The tick of the one wake-up in the wheel that counts; it may be before {@link #dueTick}. */
  long filedTick = Nanos.NEVER;

  long readyTick = -1;

  Machine(int index, WorldRegion region, Place place, Access access, Clock clock) {
    this.index = index;
    this.region = region;
    this.place = place;
    this.access = access;
    this.uplink = new OneWayLine(access.upBitsPerSecond());
    this.inbox = new Inbox(access.downBitsPerSecond());
    this.clock = clock;
  }

  Port mainPort() {
    return ports.get(0);
  }

  /** As it was when the machine was added. */
  public Access access() {
    return access;
  }

  public int index() {
    return index;
  }

  public Place place() {
    return place;
  }

  public Nat nat() {
    return access.nat();
  }

  public OneWayLine uplink() {
    return uplink;
  }

  /** Its public address, the IPv4 one of two. Behind a symmetric NAT, no peer sees this port. */
  public Address address() {
    return mainPort().address;
  }

  /** One for each of its families. */
  public List<Address> addresses() {
    return ports.stream().map(port -> port.address).toList();
  }

  /** From now on others see it as a page, and all its datagrams bear WebRTC's headers. */
  public void runBrowser() {
    isBrowser = true;
  }

  /**
   * The packets a second that congestion control lets through to a peer: one over the round trip
   * and the root of the loss (Mathis et al., 1997).
   */
  public double congestionLimit(Address peer) {
    return region.congestionLimit(this, peer);
  }

  /** Keeps its processor from reading datagrams for this long. */
  public void spend(long workNs) {
    inbox.spend(workNs, nowNs());
  }

  /** The true time. */
  public long nowNs() {
    return region.nowNs();
  }

  /** The time by its own clock. */
  public long clockNs() {
    return clock.read(nowNs());
  }

  public void send(Address to, byte[] datagram) {
    region.send(this, to, datagram);
  }

  /** Polls its program now: for use after a command to it. */
  public void poll() {
    region.poll(this);
  }

  /** How a program touches anything beyond its machine: at the window's end, on one thread. */
  public void defer(Runnable effect) {
    region.effects.add(new WorldRegion.Effect(nowNs(), effect));
  }

  /** Starts a program, or with null ends it without a word. */
  public void run(@Nullable Program next) {
    program = next;
  }
}
