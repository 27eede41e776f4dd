package org.coppice.simulator.directory;

import org.coppice.overlay.api.Host;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.net.Machine;

/** Gives the overlay a simulated machine with an open address. */
record MachineHost(Machine machine) implements Host {
  private static final long CALENDAR_ORIGIN_MS = 1_800_000_000_000L;

  @Override
  public void send(Address to, byte[] datagram) {
    machine.send(to, datagram);
  }

  @Override
  public Place locate(Address address) {
    return Place.UNKNOWN;
  }

  @Override
  public boolean isOwn(Address address) {
    return address.equals(machine.address());
  }

  @Override
  public long calendarMs() {
    return CALENDAR_ORIGIN_MS + machine.nowNs() / Nanos.MILLISECOND;
  }
}
