package org.coppice.overlay.link;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.LinkMessage.Challenge;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * A node's links: turns messages into control datagrams and back, calling a peer first if need be.
 */
public final class Links {
  private static final byte[] PROLOGUE = "coppice/1".getBytes(StandardCharsets.US_ASCII);
  private static final long GUESSED_RTT_NS = Nanos.millis(100);

  private final Endpoint endpoint;
  private final LinkTable table;
  private final Timers timers;
  private final Uplink uplink;
  private final Caller caller;
  private final Answerer answerer;
  private final HolePunching holePunching;
  private final Map<Integer, Scope> scopes = new HashMap<>();
  private final Scope common;
  private final TokenBucket notices = new TokenBucket(100, 100);
  private final List<Link> dirty = new ArrayList<>();

  /**
   * Where another node answered for these. A restarted source would else be called by all, and
   * often.
   */
  private final Recent<NodeId, Address> gone;

  private boolean isRoot;

  public Links(
      NodeConfig config, Host host, Entropy entropy, Uplink uplink, Timers timers, Drops drops) {
    this.timers = timers;
    this.uplink = uplink;
    DhKey identity = DhKey.of(entropy.secret(DhKey.BYTES));
    Aead aead = new Aead();
    table = new LinkTable(timers);
    gone = new Recent<>(timers, 16, Nanos.seconds(10));
    Whereabouts whereabouts =
        new Whereabouts(DhKey.idOf(identity.publicKey()), config.statedPlace(), host, timers);
    endpoint =
        new Endpoint(
            new Noise(identity, PROLOGUE, config.curves(), aead),
            aead,
            entropy,
            whereabouts,
            table,
            uplink.pacer(),
            timers,
            drops);
    common = new Scope(0);
    scopes.put(0, common);
    common.on(Challenge.TYPE, Challenge::read, this::onChallenge);
    holePunching = new HolePunching(endpoint, common);
    caller = new Caller(endpoint, this::markDirty, holePunching::askForPunch);
    answerer = new Answerer(endpoint);
  }

  public Whereabouts whereabouts() {
    return endpoint.whereabouts();
  }

  /** The messenger for what belongs to no epoch. */
  public Messenger common() {
    return common;
  }

  /** A messenger for one epoch, until {@link #close}. */
  public Messenger open(int tag, boolean asRoot) {
    Scope scope = new Scope(tag);
    scopes.put(tag, scope);
    if (asRoot) {
      isRoot = true;
      answerer.expectCrowds();
    }
    table.sizeFor(scopes.size() - 1, isRoot);
    return scope;
  }

  public void close(int tag) {
    scopes.remove(tag);
    table.sizeFor(scopes.size() - 1, isRoot);
  }

  /** Makes a new link with whoever is at the address now, or joins a call that is under way. */
  public void dial(Address to, Consumer<Contact> then) {
    call(to, null, link -> then.accept(link.peer));
  }

  /** The linked peer at an address. Stream datagrams are taken from nobody else. */
  public @Nullable Contact peerAt(Address address) {
    Link link = table.at(address);
    return link == null ? null : link.peer;
  }

  public int size() {
    return table.size();
  }

  /** Takes any datagram that is not the stream's. */
  public void onDatagram(Address from, byte[] datagram) {
    WireReader in = new WireReader(datagram);
    switch (in.u8()) {
      case Wire.HANDSHAKE_INIT -> answerer.onInit(from, in);
      case Wire.HANDSHAKE_REPLY -> caller.onReply(from, in);
      case Wire.HANDSHAKE_COOKIE -> caller.onCookie(from, in);
      case Wire.CONTROL -> onControl(from, in.i32(), datagram);
      case Wire.FORGOTTEN -> onForgotten(from, in.i32());
      case Wire.PUNCH -> caller.onPunch(from);
      default -> endpoint.drops().count(Drops.Reason.UNKNOWN_TYPE);
    }
  }

  /** Hands the waiting messages to the pacer, those for one peer in one datagram. */
  public void flush() {
    for (Link link : dirty) {
      link.isDirty = false;
      link.flush(
          common.self().place(),
          uplink.pacer().isPrompt(),
          table.isCrowded(),
          timers.nowNs(),
          (datagram, priority) -> endpoint.send(link.peer.address(), datagram, priority));
    }
    dirty.clear();
  }

  private void onControl(Address from, int index, byte[] datagram) {
    Link link = table.withIndex(index);
    Session session =
        link == null
            ? answerer.pending(index, from)
            : link.session.index == index ? link.session : link.previous;
    if (session == null) {
      endpoint.drops().count(Drops.Reason.UNKNOWN_SENDER);
      if (notices.take(1, timers.nowNs())) {
        endpoint.send(
            from, new WireWriter().u8(Wire.FORGOTTEN).i32(index).toBytes(), Priority.CONTROL);
      }
      return;
    }
    byte[] plain = session.open(datagram, endpoint.drops());
    if (plain != null && link == null) {
      if (!holePunching.isOpenedFor(from) && table.at(from) == null) {
        whereabouts().onReachedUnasked();
      }
      link = answerer.confirm(session);
    }
    if (plain != null && link != null) {
      if (!from.equals(link.peer.address())) {
        challenge(link, from, datagram.length);
      }
      deliver(link, new WireReader(plain));
    }
  }

  /**
   * Anyone on the path could say this, so it costs the link nothing: it only brings a new
   * handshake.
   */
  private void onForgotten(Address from, int peerIndex) {
    Link link = table.at(from);
    if (link != null && link.session.peerIndex == peerIndex) {
      call(from, link.peer.id(), Link::expectImpatience);
    }
  }

  private void deliver(Link link, WireReader in) {
    long nowNs = timers.nowNs();
    link.onHeard(nowNs);
    long queueNs = link.roundTrip.read(in, nowNs);
    if (queueNs >= 0) {
      uplink.onDelay(queueNs, link.madeNs);
    }
    link.onPatience(in.u8());
    Place place = in.place();
    if (!place.equals(link.peer.place())) {
      link.peer = new Contact(link.peer.id(), link.peer.address(), place);
    }
    if (in.remaining() > 0 && link.owesAnswer(nowNs)) {
      markDirty(link);
    }
    while (in.remaining() > 0) {
      int type = in.u8();
      Scope scope = scopes.get(in.i32());
      WireReader body = in.slice(in.count(in.remaining()));
      BiConsumer<Contact, WireReader> handler = scope == null ? null : scope.handlers.get(type);
      if (handler == null) {
        endpoint
            .drops()
            .count(scope == null ? Drops.Reason.UNKNOWN_EPOCH : Drops.Reason.UNKNOWN_TYPE);
      } else {
        handler.accept(link.peer, body);
      }
    }
  }

  /** The link moves only once the new address has shown that it receives. */
  private void challenge(Link link, Address from, int receivedBytes) {
    Link.PathCheck check = link.pathCheck;
    if (check == null || !check.address.equals(from)) {
      check = new Link.PathCheck(from, ByteBuffer.wrap(endpoint.entropy().secret(8)).getLong());
      link.pathCheck = check;
    }
    check.creditBytes += receivedBytes;
    byte[] challenge =
        link.sealAlone(Frame.of(0, new Challenge(check.nonce, false)), common.self().place());
    if (check.creditBytes >= challenge.length) {
      check.creditBytes = 0;
      endpoint.send(from, challenge, Priority.CONTROL);
    }
  }

  private void onChallenge(Contact from, Challenge challenge) {
    Link link = table.get(from.id());
    if (!challenge.isAnswer()) {
      common.send(from, new Challenge(challenge.nonce(), true));
      // The peer sees this node at a new address, and only a handshake says which.
      call(from.address(), from.id(), renewed -> {});
    } else if (link != null
        && link.pathCheck != null
        && link.pathCheck.nonce == challenge.nonce()) {
      table.move(link, link.pathCheck.address);
    }
  }

  private void send(Contact to, Frame frame) {
    Link link = table.get(to.id());
    if (link != null && link.isFresh(timers.nowNs())) {
      post(link, frame);
      if (link.takeDoubt(timers.nowNs())) {
        call(link.peer.address(), to.id(), renewed -> {});
      }
    } else if (!table.isShunned(to.id(), to.address()) && !to.address().equals(gone.get(to.id()))) {
      call(
          to.address(),
          to.id(),
          made -> {
            if (made.peer.id().equals(to.id())) {
              post(made, frame);
            } else {
              gone.put(to.id(), to.address());
            }
          });
    }
  }

  private void call(Address to, @Nullable NodeId expected, Consumer<Link> then) {
    holePunching.onSentTo(to);
    caller.call(to, expected, then);
  }

  private void post(Link link, Frame frame) {
    link.outbox.add(frame);
    markDirty(link);
  }

  private void markDirty(Link link) {
    if (!link.isDirty) {
      link.isDirty = true;
      dirty.add(link);
    }
  }

  /** The messages of one epoch. */
  private final class Scope implements Messenger {
    private final int tag;
    private final Map<Integer, BiConsumer<Contact, WireReader>> handlers = new HashMap<>();

    Scope(int tag) {
      this.tag = tag;
    }

    @Override
    public Contact self() {
      return whereabouts().self();
    }

    @Override
    public void send(Contact to, Message message) {
      Links.this.send(to, Frame.of(tag, message));
    }

    @Override
    public boolean admit(Contact told, Contact introducer) {
      return holePunching.admit(told, introducer);
    }

    @Override
    public <M extends Message> void on(
        int type, Function<WireReader, M> reader, BiConsumer<Contact, M> handler) {
      handlers.put(type, (from, body) -> handler.accept(from, reader.apply(body)));
    }

    @Override
    public boolean isLinked(NodeId peer) {
      Link link = table.get(peer);
      return link != null && link.isFresh(timers.nowNs());
    }

    @Override
    public boolean isCalling(Contact peer) {
      return caller.isCalling(peer.address());
    }

    @Override
    public long rttNs(NodeId peer) {
      Link link = table.get(peer);
      return link == null ? GUESSED_RTT_NS : link.roundTrip.smoothedNs();
    }

    @Override
    public void hold(NodeId peer) {
      Link link = table.get(peer);
      if (link != null) {
        link.hold(timers.nowNs());
      }
    }

    @Override
    public void prepare(Contact peer) {
      if (!isLinked(peer.id()) && !caller.isCalling(peer.address())) {
        call(peer.address(), peer.id(), made -> {});
      }
    }

    @Override
    public void shun(NodeId peer) {
      table.shun(peer);
    }
  }
}
