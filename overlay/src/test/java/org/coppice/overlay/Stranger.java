package org.coppice.overlay;

import org.coppice.overlay.Lan.Datagram;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireWriter;

/** A link layer in a {@link Lan} that says whatever a test wants. */
final class Stranger implements Host {
  private static final long UPLOAD = 10_000_000;

  record Raw(int type, byte[] body) implements Message {
    @Override
    public void write(WireWriter out) {
      out.raw(body);
    }
  }

  final Address address;
  final Links links;
  private final Lan lan;
  private final Timers timers;
  private final Pacer pacer;

  Stranger(Lan lan, Address address) {
    this.lan = lan;
    this.address = address;
    byte[] seed = new byte[32];
    lan.random.nextBytes(seed);
    Drops drops = new Drops();
    timers = new Timers(lan.nowNs);
    pacer = new Pacer(UPLOAD, this::send, timers, drops);
    NodeConfig config = new NodeConfig(UPLOAD, Place.UNKNOWN, seed);
    links =
        new Links(
            config, this, new Entropy(seed), new Uplink(UPLOAD, pacer, timers), timers, drops);
    lan.strangers.add(this);
  }

  void offer(Datagram datagram) {
    if (datagram.to().equals(address) && datagram.bytes()[0] < Wire.DIGEST) {
      links.onDatagram(datagram.from(), datagram.bytes());
    }
  }

  void poll() {
    timers.setNow(lan.nowNs);
    timers.runDue();
    links.flush();
    pacer.flush();
  }

  @Override
  public void send(Address to, byte[] datagram) {
    lan.send(address, to, datagram);
  }

  @Override
  public Place locate(Address other) {
    return Place.UNKNOWN;
  }

  @Override
  public boolean isOwn(Address other) {
    return other.equals(address);
  }
}
