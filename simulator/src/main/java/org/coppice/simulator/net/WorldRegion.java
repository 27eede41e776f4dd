package org.coppice.simulator.net;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Wire;
import org.coppice.simulator.net.Network.Fate;

/**
 * The machines of one AS, with their own time, events and chance. Within a window it needs nothing
 * from other regions, and it keeps what it has for them until the window's end.
 */
final class WorldRegion {
  record Effect(long timeNs, Runnable action) {}

  final List<Effect> effects = new ArrayList<>();
  long trace;

  private final Network network;
  private final SplittableRandom random;
  private final long[] fates = new long[Fate.values().length];
  private final Wheel wheel = new Wheel();
  private final List<Machine> ready = new ArrayList<>();
  private final List<Event> outbound = new ArrayList<>();
  private long tick;
  private boolean isRunning;

  WorldRegion(Network network, SplittableRandom random, long tick) {
    this.network = network;
    this.random = random;
    this.tick = tick;
  }

  long nowNs() {
    return tick * Network.TICK_NS;
  }

  void runUntil(long endTick) {
    isRunning = true;
    while (tick < endTick) {
      Event event = wheel.take(++tick);
      while (event != null) {
        Event following = event.next;
        event.next = null;
        sort(event);
        event = following;
      }
      for (int i = 0; i < ready.size(); i++) {
        serve(ready.get(i));
      }
      ready.clear();
    }
    isRunning = false;
  }

  /** Between windows: passes on what was sent to other regions. */
  void handOver() {
    for (Event event : outbound) {
      event.to.machine.region.wheel.add(event);
    }
    outbound.clear();
  }

  double congestionLimit(Machine from, Address peer) {
    Port entry = network.portAt(peer.asPlain());
    long roundTripNs =
        entry == null
            ? Nanos.SECOND
            : 2 * network.delayNs(from, entry.machine) + from.uplink().backlogNs(nowNs());
    return Nanos.SECOND / (roundTripNs * Math.sqrt(network.faults().meanLoss()));
  }

  void send(Machine from, Address named, byte[] datagram) {
    Address to = named.asPlain();
    int headerBytes = (from.isBrowser ? to.asPage() : named).headerBytes();
    int last = datagram.length == 0 ? 0 : datagram[datagram.length - 1];
    trace = Dice.mix(trace + tick + ((long) from.index << 40)) + to.hashCode();
    trace += datagram.length * 256L + last;
    if (datagram.length > Wire.MAX_DATAGRAM_BYTES) {
      count(Fate.TOO_LARGE);
      return;
    }
    if (!from.access().family().has(to.isIpv4())) {
      count(Fate.NO_ROUTE);
      return;
    }
    long leavesNs = from.uplink().enqueue(datagram.length + headerBytes, nowNs());
    if (leavesNs == OneWayLine.DROPPED) {
      count(Fate.QUEUE_FULL);
      return;
    }
    Port exit = network.exit(from, to);
    exit.onSend(to, nowNs());
    Port entry = network.portAt(to);
    if (entry == null) {
      count(Fate.NOBODY_THERE);
      return;
    }
    long arrivesNs = leavesNs + network.delayNs(from, entry.machine) + Network.TICK_NS / 2;
    for (int copies = network.faults().copies(random); copies > 0; copies--) {
      long arrivalTick = (arrivesNs + network.faults().detourNs(random)) / Network.TICK_NS;
      Event event = new Event(arrivalTick, exit, entry, datagram);
      if (isRunning && entry.machine.region != this) {
        outbound.add(event);
      } else {
        entry.machine.region.wheel.add(event);
      }
    }
  }

  /** Gathers a tick's events by machine, so that each gets them in one batch. */
  private void sort(Event event) {
    Machine machine = event.to.machine;
    if (event.tick > tick) {
      wheel.add(event);
    } else if ((event.isWakeUp() ? isDue(machine) : admit(event)) && machine.readyTick != tick) {
      machine.readyTick = tick;
      ready.add(machine);
    }
  }

  private boolean isDue(Machine machine) {
    if (machine.filedTick != tick) {
      return false;
    }
    machine.filedTick = Nanos.NEVER;
    if (machine.dueTick > tick) {
      file(machine);
    }
    return machine.dueTick <= tick;
  }

  /** Returns whether the machine has something to read in this tick. */
  private boolean admit(Event event) {
    Machine machine = event.to.machine;
    count(receive(event));
    if (machine.inbox.nextTick() <= tick) {
      return true;
    }
    // One that is due in this tick will be polled, and look at its inbox then.
    if (machine.dueTick != tick) {
      wakeForInbox(machine);
    }
    return false;
  }

  private Fate receive(Event event) {
    if (network.faults().drops(event.from.machine, event.to.machine, event.datagram, random)) {
      return Fate.FAULT;
    }
    if (!event.to.letsIn(event.from.address, nowNs())) {
      return Fate.STOPPED_BY_NAT;
    }
    if (event.to.machine.program == null) {
      return Fate.NOBODY_THERE;
    }
    return event.to.machine.inbox.offer(event, nowNs()) ? Fate.DELIVERED : Fate.INBOX_FULL;
  }

  private void serve(Machine machine) {
    long clockNs = machine.clockNs();
    for (Event event = machine.inbox.take(tick); event != null; event = machine.inbox.take(tick)) {
      if (machine.program != null) {
        Address from = event.from.address;
        machine.program.onDatagram(
            event.from.machine.isBrowser ? from.asPage() : from, event.datagram, clockNs);
      }
    }
    poll(machine);
  }

  void poll(Machine machine) {
    Program program = machine.program;
    if (program != null) {
      long clockNs = machine.clockNs();
      double waitNs = machine.clock.trueNs(Math.max(clockNs, program.poll(clockNs)) - clockNs);
      machine.dueTick = tick + Math.max(1, (long) Math.ceil(waitNs / Network.TICK_NS));
      file(machine);
    }
    wakeForInbox(machine);
  }

  private void wakeForInbox(Machine machine) {
    long nextTick = Math.max(tick + 1, machine.inbox.nextTick());
    if (nextTick != Nanos.NEVER) {
      machine.dueTick = machine.dueTick > tick ? Math.min(machine.dueTick, nextTick) : nextTick;
      file(machine);
    }
  }

  /** A wake-up that is too early is filed again when it comes, which is cheaper than moving it. */
  private void file(Machine machine) {
    if (machine.dueTick < machine.filedTick) {
      machine.filedTick = machine.dueTick;
      wheel.add(Event.wakeUp(machine.dueTick, machine));
    }
  }

  @SuppressWarnings("EnumOrdinal") // An EnumMap would box a count for every datagram.
  private void count(Fate fate) {
    fates[fate.ordinal()]++;
  }

  @SuppressWarnings("EnumOrdinal")
  long total(Fate fate) {
    return fates[fate.ordinal()];
  }
}
