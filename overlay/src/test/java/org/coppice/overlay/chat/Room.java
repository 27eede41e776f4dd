package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.Mailbox;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.committee.Committee;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireWriter;

/** One node's chat, with the test in the part of all its peers. */
final class Room implements Forum, Committee, ChannelListener {
  static final Contact SOURCE = Mailbox.peer(0);
  static final Contact STRANGER = Mailbox.peer(9);

  /** The place of this node's key among those of the members. */
  static final int SELF = 4;

  private static final SigningKey OWN_KEY = key(SELF);

  final Mailbox mail = new Mailbox();
  final Timers timers = new Timers(0);
  final List<String> shown = new ArrayList<>();
  final List<Contact> neighbors = new ArrayList<>();
  final Seat seat;
  final Chat chat;
  Notices notices = Notices.NONE;

  private final List<Runnable> listeners = new ArrayList<>();
  private List<Delegate> members = List.of();
  private boolean isSeated;

  Room(Role role) {
    boolean isSource = role == Role.SOURCE;
    Entropy entropy = new Entropy(new byte[1]);
    NodeId source = (isSource ? mail.self() : SOURCE).id();
    Epoch epoch =
        Epoch.sign(Golden.KEY, source, Layout.DEFAULT, false, true, entropy)
            .withOrderedChat(Golden.KEY);
    seat =
        new Seat(
            mail,
            timers,
            entropy,
            Curves.DIRECT,
            epoch,
            new Privacy(epoch, null),
            role,
            isSource ? Golden.KEY : null,
            1,
            this,
            null,
            null,
            null);
    chat = new Chat(seat, this, this);
  }

  static SigningKey key(int number) {
    return new SigningKey(Golden.filled(100 + number));
  }

  /** Announces a roster of those peers, and of this node if {@link #SELF} is among them. */
  void seat(Integer... numbers) {
    members = Stream.of(numbers).map(this::delegate).toList();
    isSeated = List.of(numbers).contains(SELF);
    listeners.forEach(Runnable::run);
  }

  Delegate delegate(int number) {
    return new Delegate(
        number == SELF ? mail.self() : Mailbox.peer(number), key(number).channelKey());
  }

  Mandate mandate(long term, int leader) {
    return Mandate.sign(seat.epoch(), Golden.KEY, term, 1, key(leader).channelKey());
  }

  ChatMessage.Vote vote(int voter, long term, long head) {
    return ChatMessage.Vote.sign(seat.epoch(), key(voter), term, head);
  }

  SignedLine line(int sender, String text) {
    return SignedLine.sign(seat, key(sender), clock(), "", text);
  }

  /** A batch of member 1, who leads term 1. */
  byte[] batch(long number, SignedLine... lines) {
    return new Batch(mandate(1, 1), number, 1, 0, clock(), List.of(lines), new byte[0])
        .signedBy(seat.epoch(), key(1))
        .toBytes();
  }

  void hear(Contact from, Epidemic.Kind kind, byte[] rumor) {
    Mailbox theirs = new Mailbox();
    new Epidemic(theirs, timers, kind, Choice.NOBODY, (peer, bytes) -> null)
        .tell(mail.self(), rumor);
    theirs.sent.forEach(part -> mail.deliver(from, part));
  }

  void submit(Contact from, SignedLine line) {
    byte[] rumor = ChatRoute.OWN.write(new WireWriter()).raw(line.toBytes()).toBytes();
    hear(from, Epidemic.Kind.SUBMISSION, rumor);
  }

  void run(double seconds) {
    long untilNs = timers.nowNs() + Math.round(seconds * Nanos.SECOND);
    for (long nextNs = timers.runDue(); nextNs < untilNs; nextNs = timers.runDue()) {
      timers.setNow(nextNs);
    }
    timers.setNow(untilNs);
  }

  @Override
  public void onChat(ChatLine line) {
    shown.add(line.text());
  }

  @Override
  public List<Contact> ringLinks() {
    return List.of();
  }

  @Override
  public List<Contact> randomLinks() {
    return neighbors;
  }

  @Override
  public List<Contact> roots() {
    return seat.role() == Role.SOURCE ? List.of() : List.of(SOURCE);
  }

  /** The broadcast began an hour before the test. */
  @Override
  public long clock() {
    return (Nanos.seconds(3600) + timers.nowNs()) / TICK_NS;
  }

  @Override
  public Notices notices() {
    return notices;
  }

  @Override
  public void piggyback(Supplier<byte[]> own, BiConsumer<Contact, byte[]> onHeard) {}

  @Override
  public long serial() {
    return 1;
  }

  @Override
  public List<Delegate> members() {
    return members;
  }

  @Override
  public SigningKey ownKey() {
    return isSeated ? OWN_KEY : null;
  }

  @Override
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }
}
