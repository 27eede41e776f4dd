package org.coppice.simulator.gossip;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.gossip.Gathering.Guest;

/**
 * Turns a third of the committee against the chat, the leader first. They beat and vote as before,
 * but take and hand on no line. Every other one also passes altered lines and batches to its peers.
 */
final class Censors {
  private static final int FETCH = 0x6B;
  private static final List<Epidemic.Kind> KINDS =
      List.of(
          Epidemic.Kind.CHAT,
          Epidemic.Kind.SUBMISSION,
          Epidemic.Kind.BATCH,
          Epidemic.Kind.BATCH_COPY);

  private record Bytes(int type, byte[] body) implements Message {
    @Override
    public void write(WireWriter out) {
      out.raw(body);
    }
  }

  private final Assembly assembly;
  private final Set<Guest> turned = new HashSet<>();
  private int forgeries;

  Censors(Assembly assembly) {
    this.assembly = assembly;
  }

  boolean has(Guest guest) {
    return turned.contains(guest);
  }

  int forgeries() {
    return forgeries;
  }

  void recruit() {
    List<Guest> members = assembly.members();
    long wanted = (members.size() + 2) / 3 - members.stream().filter(turned::contains).count();
    List<Contact> victims = members.stream().map(guest -> guest.endpoint.contact).toList();
    members.stream()
        .filter(guest -> !turned.contains(guest))
        .limit(Math.max(0, wanted))
        .toList()
        .forEach(guest -> turn(guest, turned.size() % 2 == 0 ? List.of() : victims));
  }

  private void turn(Guest guest, List<Contact> victims) {
    turned.add(guest);
    Messenger messenger = guest.endpoint;
    messenger.on(FETCH, in -> new Bytes(FETCH, new byte[0]), (from, ignored) -> {});
    for (Epidemic.Kind kind : KINDS) {
      messenger.on(
          kind.type(),
          in -> new Bytes(kind.type(), in.raw(in.remaining())),
          (from, part) -> {
            Contact victim = victims.isEmpty() ? null : Draws.one(victims, assembly.mesh.random);
            if (victim != null && !victim.equals(messenger.self())) {
              forgeries++;
              messenger.send(victim, alter(kind, part.body()));
            }
          });
    }
  }

  /** Changes the last letter of the last line, and makes a batch the next one. */
  private static Bytes alter(Epidemic.Kind kind, byte[] part) {
    WireReader header = new WireReader(part);
    WireWriter out = new WireWriter().raw(header.raw(5));
    WireReader in = new WireReader(header.blob());
    WireWriter altered = new WireWriter();
    boolean isBatch = kind == Epidemic.Kind.BATCH || kind == Epidemic.Kind.BATCH_COPY;
    if (isBatch) {
      altered.varint(in.varint()).varint(in.varint());
      altered.raw(in.raw(ChannelKey.BYTES + SigningKey.SIGNATURE_BYTES)).varint(in.varint() + 1);
    }
    byte[] rumor = altered.raw(in.raw(in.remaining())).toBytes();
    rumor[rumor.length - 1 - (isBatch ? 2 : 1) * SigningKey.SIGNATURE_BYTES] ^= 1;
    return new Bytes(kind.type(), out.blob(rumor).toBytes());
  }
}
