package org.coppice.overlay.membership;

import java.util.function.BiConsumer;
import java.util.function.Function;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * Puts a {@link MembershipHeader} on each membership message that leaves, and takes it off each
 * that comes.
 */
final class Post {
  private final Messenger messenger;
  private final Function<Contact, MembershipHeader> headerFor;
  private final BiConsumer<Contact, MembershipHeader> onHeader;
  private boolean isClosed;

  Post(
      Messenger messenger,
      Function<Contact, MembershipHeader> headerFor,
      BiConsumer<Contact, MembershipHeader> onHeader) {
    this.messenger = messenger;
    this.headerFor = headerFor;
    this.onHeader = onHeader;
  }

  record Letter<M extends MembershipMessage>(MembershipHeader header, M body) implements Message {
    @Override
    public int type() {
      return body.type();
    }

    @Override
    public void write(WireWriter out) {
      header.write(out);
      body.write(out);
    }

    @Override
    public Priority priority() {
      return body.priority();
    }
  }

  void send(Contact to, MembershipMessage message) {
    if (!isClosed) {
      messenger.send(to, new Letter<>(headerFor.apply(to), message));
    }
  }

  <M extends MembershipMessage> void on(
      int type, Function<WireReader, M> reader, BiConsumer<Contact, M> handler) {
    messenger.on(
        type,
        in -> new Letter<>(MembershipHeader.read(in), reader.apply(in)),
        (from, letter) -> {
          if (!isClosed) {
            onHeader.accept(from, letter.header());
            handler.accept(from, letter.body());
          }
        });
  }

  /** Membership calls no page, and a page calls nobody for it. */
  boolean admit(Contact told, Contact introducer) {
    return !told.isPage() && !messenger.self().isPage() && messenger.admit(told, introducer);
  }

  boolean isLinked(Contact peer) {
    return messenger.isLinked(peer.id());
  }

  /** How long an answer from a linked peer may take. */
  long patienceNs(Contact peer) {
    return Nanos.millis(200) + 2 * Math.min(Nanos.SECOND, messenger.rttNs(peer.id()));
  }

  void close() {
    isClosed = true;
  }
}
