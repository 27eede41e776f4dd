package org.coppice.overlay.directory;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.jspecify.annotations.Nullable;

/**
 * A node's open questions to directory nodes. Each is repeated until it is answered or its time is
 * up, and exactly one of its two outcomes runs, never before the asking call has returned.
 */
public final class Inquiries {
  private static final int MAX_OPEN = 4096;
  private static final long REPEAT_NS = Nanos.millis(600);

  private final Links links;
  private final Timers timers;
  private final Map<Integer, Inquiry> open = new HashMap<>();

  /** Who last answered at the addresses that flags and links name. */
  private final Recent<Address, Contact> residents;

  private int lastId;

  public Inquiries(Links links, Timers timers) {
    this.links = links;
    this.timers = timers;
    residents = new Recent<>(timers, 64, Nanos.seconds(60));
    links.common().on(DirectoryAnswer.Found.TYPE, DirectoryAnswer.Found::read, this::onAnswer);
  }

  /** Takes a further kind of answer. A viewer needs none, and so a page is spared their code. */
  void expect(int type, Function<WireReader, DirectoryAnswer> reader) {
    links.common().on(type, reader, this::onAnswer);
  }

  /** {@code then} gets null if no answer of the type comes in time. */
  <A extends DirectoryAnswer> void ask(
      Contact node,
      IntFunction<DirectoryQuestion> question,
      Class<A> type,
      long patienceNs,
      Consumer<@Nullable A> then) {
    begin(question, type, patienceNs, then).sendTo(node);
  }

  /** The same, to whoever is at an address. After a silence that may be a restarted node. */
  <A extends DirectoryAnswer> void ask(
      Address address,
      IntFunction<DirectoryQuestion> question,
      Class<A> type,
      long patienceNs,
      Consumer<@Nullable A> then) {
    Inquiry inquiry =
        begin(
            question,
            type,
            patienceNs,
            (@Nullable A answer) -> {
              if (answer == null) {
                residents.remove(address);
              }
              then.accept(answer);
            });
    inquiry.awaited = address;
    Contact known = linkedAt(address);
    if (known != null) {
      residents.put(address, known);
      inquiry.sendTo(known);
    } else {
      links.dial(address, node -> onLinked(address, node));
    }
  }

  /** More questions may wait for one call than the call itself keeps. */
  private void onLinked(Address address, Contact node) {
    residents.put(address, node);
    open.values().stream()
        .filter(inquiry -> inquiry.asked == null && address.equals(inquiry.awaited))
        .forEach(inquiry -> inquiry.sendTo(node));
  }

  /** The node that was last asked at an address, while there is a link with it. */
  @Nullable Contact linkedAt(Address address) {
    Contact node = residents.get(address);
    return node != null && links.common().isLinked(node.id()) ? node : null;
  }

  int newId() {
    do {
      lastId = (lastId + 1) & 0xFFFF;
    } while (open.containsKey(lastId));
    return lastId;
  }

  void onAnswer(Contact from, DirectoryAnswer answer) {
    Inquiry inquiry = open.get(answer.id());
    if (inquiry != null && from.id().equals(inquiry.asked)) {
      inquiry.end(answer);
    }
  }

  private <A extends DirectoryAnswer> Inquiry begin(
      IntFunction<DirectoryQuestion> question,
      Class<A> type,
      long patienceNs,
      Consumer<@Nullable A> then) {
    Inquiry inquiry =
        new Inquiry(
            question.apply(newId()),
            patienceNs,
            answer -> then.accept(type.isInstance(answer) ? type.cast(answer) : null));
    if (open.size() < MAX_OPEN) {
      open.put(inquiry.question.id(), inquiry);
    }
    return inquiry;
  }

  private final class Inquiry {
    final DirectoryQuestion question;
    final Consumer<@Nullable DirectoryAnswer> then;
    final Timers own = timers.child();
    @Nullable Address awaited;
    @Nullable NodeId asked;

    Inquiry(DirectoryQuestion question, long patienceNs, Consumer<@Nullable DirectoryAnswer> then) {
      this.question = question;
      this.then = then;
      own.after(patienceNs, () -> end(null));
    }

    void sendTo(Contact node) {
      if (equals(open.get(question.id()))) {
        asked = node.id();
        links.common().send(node, question);
        own.every(REPEAT_NS, REPEAT_NS, () -> repeat(node));
      }
    }

    /** With no link, the first copy still waits for the handshake. */
    void repeat(Contact node) {
      if (links.common().isLinked(node.id())) {
        links.common().send(node, question);
      }
    }

    void end(@Nullable DirectoryAnswer answer) {
      open.remove(question.id(), this);
      own.close();
      then.accept(answer);
    }
  }
}
