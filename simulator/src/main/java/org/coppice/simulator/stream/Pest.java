package org.coppice.simulator.stream;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.net.Program;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.StreamDatagram;
import org.coppice.simulator.world.World;

/**
 * A peer made of the link layer alone, which abuses the repair messages of docs/repair.md. It is
 * told the nodes' addresses and the newest block, as if it had already found out all that it could.
 */
final class Pest implements Program, Host {
  private static final int ASK = 0x30;
  private static final int HOLDINGS = 0x32;
  private static final int NEEDS_DIGEST = 1;
  private static final long UPLOAD = 10_000_000;

  /** What a pest does, to how many nodes, and how often to each. */
  enum Trick {
    /** Asks for whole blocks at twice the stream's rate. */
    FLOOD_REPAIRS(8, Nanos.millis(50)),
    /** Claims to hold every block, and some that are yet to come, and answers no request. */
    ADVERTISE(20, Nanos.millis(500));

    private final int victims;
    private final long periodNs;

    Trick(int victims, long periodNs) {
      this.victims = victims;
      this.periodNs = periodNs;
    }
  }

  private record Raw(int type, Consumer<WireWriter> body) implements Message {
    @Override
    public void write(WireWriter out) {
      body.accept(out);
    }
  }

  private final World world;
  private final Machine machine;
  private final Timers timers;
  private final Pacer pacer;
  private final Links links;
  private final RandomGenerator random;
  private int newest;
  private int bites;

  Pest(World world, Trick trick) {
    this.world = world;
    random = world.random().split();
    int ip = world.network().plan().newPrefix(world.geography().draw(world.random()));
    machine = world.network().add(ip, Nat.NONE, UPLOAD);
    timers = new Timers(machine.clockNs());
    byte[] seed = new byte[32];
    world.random().nextBytes(seed);
    Drops drops = new Drops();
    pacer = new Pacer(UPLOAD, this::send, timers, drops);
    NodeConfig config = new NodeConfig(UPLOAD, Place.UNKNOWN, seed, world.curves(), Set.of());
    links =
        new Links(
            config, this, new Entropy(seed), new Uplink(UPLOAD, pacer, timers), timers, drops);
    Messenger messenger = links.open(ByteBuffer.wrap(world.source().lastDigest()).getInt(1), false);
    messenger.on(ASK, in -> new Raw(ASK, out -> {}), (from, ask) -> bites++);
    List<Peer> running = world.peers().stream().filter(Peer::isRunning).toList();
    for (Peer victim : Standard.draw(world, running, Math.min(trick.victims, running.size()))) {
      Contact contact =
          new Contact(victim.id(), victim.machine().address(), victim.machine().place());
      long firstNs = world.random().nextLong(Nanos.SECOND);
      timers.every(firstNs, trick.periodNs, () -> messenger.send(contact, message(trick)));
    }
    spy();
    world.every(0.1, this::spy);
    machine.run(this);
    machine.poll();
  }

  /** The repairs and requests that it drew: the proof that its messages were understood. */
  int bites() {
    return bites;
  }

  private void spy() {
    newest = ByteBuffer.wrap(world.source().lastDigest()).getInt(StreamDatagram.HEADER_BYTES);
  }

  private Message message(Trick trick) {
    int offset = random.nextInt(8);
    return switch (trick) {
      case FLOOD_REPAIRS ->
          new Raw(
              ASK, out -> out.i32(newest - 5 - offset).u8(NEEDS_DIGEST).u8(255).blob(new byte[0]));
      case ADVERTISE -> new Raw(HOLDINGS, out -> out.i32(newest + offset).i64(-1).bool(true));
    };
  }

  @Override
  public void onDatagram(Address from, byte[] datagram, long nowNs) {
    timers.setNow(nowNs);
    if (StreamDatagram.isRepair(datagram)) {
      bites++;
    } else {
      links.onDatagram(from, datagram);
    }
  }

  @Override
  public long poll(long nowNs) {
    timers.setNow(nowNs);
    timers.runDue();
    links.flush();
    return Math.min(pacer.flush(), timers.runDue());
  }

  @Override
  public void send(Address to, byte[] datagram) {
    machine.send(to, datagram);
  }

  @Override
  public Place locate(Address address) {
    return world.network().plan().locate(address);
  }

  @Override
  public boolean isOwn(Address address) {
    return address.equals(machine.address());
  }
}
