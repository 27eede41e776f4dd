package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.net.Geography;

/**
 * Messages between nodes with delay and loss, but no links, handshakes or uplinks: enough for the
 * membership and gossip classes, and cheap enough for 10,000 of them. Every message is encoded.
 */
final class Mesh {
  /** IPv4, UDP, the link's header and tag, and a frame's header. */
  private static final int OVERHEAD_BYTES = 28 + 43 + 7;

  private static final int FIRST_IP = 11 << 24;

  /** Each node has a /24 of its own, and so a ticket for the committee. */
  private static final int NETWORK = 256;

  final SplittableRandom random;
  final Geography geography;

  /** The clock on which messages travel. Changing it leaves the other's events waiting. */
  Timers clock = new Timers(0);

  double loss;
  BiPredicate<Endpoint, Endpoint> isBlocked = (from, to) -> false;
  Watcher watcher = (from, to, message) -> {};

  private final List<Endpoint> endpoints = new ArrayList<>();

  /** Sees each message as it is sent. */
  interface Watcher {
    void onSend(Endpoint from, Endpoint to, Message message);
  }

  Mesh(long seed) {
    random = new SplittableRandom(seed);
    geography = new Geography(seed);
  }

  Endpoint add(Place place) {
    NodeId id = new NodeId(random.nextLong(), random.nextLong());
    Endpoint endpoint =
        new Endpoint(
            new Contact(id, Address.ipv4(FIRST_IP + NETWORK * endpoints.size(), 1), place));
    endpoints.add(endpoint);
    return endpoint;
  }

  void run(double seconds) {
    long untilNs = clock.nowNs() + Math.round(seconds * Nanos.SECOND);
    runUntil(untilNs);
    clock.setNow(untilNs);
  }

  /** Returns early if nothing is left to do. */
  void runUntil(long untilNs) {
    for (long nextNs = clock.runDue(); nextNs < untilNs; nextNs = clock.runDue()) {
      clock.setNow(nextNs);
    }
  }

  /** One node's end. */
  final class Endpoint implements Messenger {
    final Set<NodeId> shunned = new HashSet<>();
    Contact contact;
    boolean isDown;
    long sentBytes;
    long receivedBytes;
    long probeBytes;
    private final Map<Integer, BiConsumer<Contact, WireReader>> handlers = new HashMap<>();

    private Endpoint(Contact contact) {
      this.contact = contact;
    }

    @Override
    public Contact self() {
      return contact;
    }

    @Override
    public void send(Contact to, Message message) {
      WireWriter out = new WireWriter();
      message.write(out);
      if (out.size() > Wire.MAX_MESSAGE_BYTES) {
        throw new IllegalStateException("a message of type " + message.type() + " is too long");
      }
      Endpoint target = endpoints.get(((int) to.address().low() - FIRST_IP) / NETWORK);
      watcher.onSend(this, target, message);
      sentBytes += OVERHEAD_BYTES + out.size();
      probeBytes += message.priority() == Priority.CONTROL ? OVERHEAD_BYTES + out.size() : 0;
      if (!isDown && !isBlocked.test(this, target) && random.nextDouble() >= loss) {
        Contact from = contact;
        int type = message.type();
        byte[] bytes = out.toBytes();
        long delayNs = geography.delayNs(from.place(), target.contact.place());
        clock.after(delayNs, () -> target.receive(from, type, bytes));
      }
    }

    void receive(Contact from, int type, byte[] bytes) {
      BiConsumer<Contact, WireReader> handler = handlers.get(type);
      if (!isDown && handler != null && !shunned.contains(from.id())) {
        receivedBytes += OVERHEAD_BYTES + bytes.length;
        handler.accept(from, new WireReader(bytes));
      }
    }

    @Override
    public boolean admit(Contact told, Contact introducer) {
      long index = Math.floorDiv((int) told.address().low() - (long) FIRST_IP, NETWORK);
      return !told.id().equals(contact.id()) && index >= 0 && index < endpoints.size();
    }

    @Override
    public <M extends Message> void on(
        int type, Function<WireReader, M> reader, BiConsumer<Contact, M> handler) {
      handlers.put(type, (from, in) -> handler.accept(from, reader.apply(in)));
    }

    @Override
    public boolean isLinked(NodeId peer) {
      return true;
    }

    @Override
    public long rttNs(NodeId peer) {
      return Nanos.millis(100);
    }

    @Override
    public void shun(NodeId peer) {
      shunned.add(peer);
    }
  }
}
