package org.coppice.overlay;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** Keeps what is sent. Every peer is linked, and 40 ms away unless a test says otherwise. */
public final class Mailbox implements Messenger {
  public final List<Message> sent = new ArrayList<>();
  public final List<NodeId> shunned = new ArrayList<>();
  public final Map<NodeId, Long> rttsNs = new HashMap<>();
  private final List<Letter> letters = new ArrayList<>();
  private final Map<Integer, BiConsumer<Contact, WireReader>> handlers = new HashMap<>();

  private record Letter(Contact to, Message message) {}

  public static Contact peer(int number) {
    return new Contact(new NodeId(9, number), Address.ipv4(0xC6120001 + number, 1), Place.UNKNOWN);
  }

  public Context context(Timers timers) {
    Pacer pacer = new Pacer(8_000_000, (to, bytes) -> {}, timers, new Drops());
    Uplink uplink = new Uplink(8_000_000, pacer, timers);
    return new Context(
        Golden.epoch(false), this, timers, new Random(1), uplink, new Drops(), Inspector.NONE);
  }

  /** What has gone to the peer, of one kind. */
  public <M> List<M> sentTo(Contact peer, Class<M> kind) {
    return letters.stream()
        .filter(letter -> letter.to().equals(peer) && kind.isInstance(letter.message()))
        .map(letter -> kind.cast(letter.message()))
        .toList();
  }

  /** Who has been sent this kind, in order. */
  public List<Contact> receivers(Class<?> kind) {
    return letters.stream()
        .filter(letter -> kind.isInstance(letter.message()))
        .map(Letter::to)
        .toList();
  }

  public void deliver(Contact from, Message message) {
    WireWriter out = new WireWriter();
    message.write(out);
    handlers.get(message.type()).accept(from, new WireReader(out.toBytes()));
  }

  @Override
  public Contact self() {
    return Golden.SWISS;
  }

  @Override
  public void send(Contact to, Message message) {
    sent.add(message);
    letters.add(new Letter(to, message));
  }

  @Override
  public <M extends Message> void on(
      int type, Function<WireReader, M> reader, BiConsumer<Contact, M> handler) {
    handlers.put(type, (from, in) -> handler.accept(from, reader.apply(in)));
  }

  @Override
  public boolean admit(Contact told, Contact introducer) {
    return true;
  }

  @Override
  public boolean isLinked(NodeId peer) {
    return true;
  }

  @Override
  public long rttNs(NodeId peer) {
    return rttsNs.getOrDefault(peer, Nanos.millis(40));
  }

  @Override
  public void shun(NodeId peer) {
    shunned.add(peer);
  }
}
