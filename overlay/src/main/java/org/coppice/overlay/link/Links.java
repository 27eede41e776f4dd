package org.coppice.overlay.link;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.LinkMessage.Challenge;
import org.coppice.overlay.link.LinkMessage.Introduce;
import org.coppice.overlay.link.LinkMessage.OtherAddress;
import org.coppice.overlay.link.LinkMessage.Punch;
import org.coppice.overlay.link.LinkMessage.Signal;
import org.coppice.overlay.pace.Downlink;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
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
  private static final long BEHIND_NS = Nanos.millis(30);
  private static final long GUESSED_RTT_NS = Nanos.millis(100);

  private final Endpoint endpoint;
  private final LinkTable table;
  private final Timers timers;
  private final Uplink uplink;
  private final Downlink downlink = new Downlink();
  private final Caller caller;
  private final Answerer answerer;
  private final DualStack dualStack;
  private final Introductions introductions;
  private final Outreach outreach;
  private final Map<Integer, Scope> scopes = new HashMap<>();
  private final Scope common;
  private final TokenBucket notices = new TokenBucket(100, 100);
  private final List<Link> dirty = new ArrayList<>();
  private boolean isRoot;

  public Links(
      NodeConfig config, Host host, Entropy entropy, Uplink uplink, Timers timers, Drops drops) {
    this.timers = timers;
    this.uplink = uplink;
    DhKey identity = DhKey.of(entropy.secret(DhKey.BYTES));
    Aead aead = new Aead();
    table = new LinkTable(timers);
    Whereabouts whereabouts =
        new Whereabouts(
            DhKey.idOf(identity.publicKey()),
            config.statedPlace(),
            host,
            timers,
            peer -> table.at(peer) != null);
    endpoint =
        new Endpoint(
            host,
            new Noise(identity, PROLOGUE, config.curves(), aead),
            aead,
            entropy,
            whereabouts,
            new Openings(whereabouts, timers),
            table,
            uplink.pacer(),
            timers,
            drops);
    common = new Scope(0);
    scopes.put(0, common);
    caller = new Caller(endpoint, this::onAnswered);
    answerer = new Answerer(endpoint);
    dualStack = new DualStack(endpoint, common, caller);
    introductions = new Introductions(endpoint, common, dualStack);
    HolePunching punching = new HolePunching(endpoint, caller);
    outreach =
        new Outreach(
            endpoint,
            caller,
            introductions,
            calls -> new Signals(endpoint, common, introductions, punching, calls));
    on(Signal.TYPE, Signal::read, signals()::onSignal);
    on(Challenge.TYPE, Challenge::read, this::onChallenge);
    on(Introduce.TYPE, Introduce::read, introductions::onIntroduce);
    on(Punch.TYPE, Punch::read, punching::onPunch);
    on(OtherAddress.TYPE, OtherAddress::read, this::onOtherAddress);
  }

  private <M extends LinkMessage> void on(
      int type, Function<WireReader, M> reader, BiConsumer<Link, M> handler) {
    common.on(
        type,
        reader,
        (from, message) -> {
          Link link = table.get(from.id());
          if (link != null) {
            handler.accept(link, message);
          }
        });
  }

  public Whereabouts whereabouts() {
    return endpoint.whereabouts();
  }

  /**
   * Names the roots of all this node's channels, who are never shunned. Stream datagrams carry no
   * proof of their sender, and a link serves every channel.
   */
  public void spare(BiPredicate<NodeId, Address> roots) {
    table.spare(roots);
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
      expectCrowds();
    }
    table.sizeFor(scopes.size() - 1, isRoot);
    return scope;
  }

  /** Makes room for the many strangers who call a root or a directory node. */
  public void expectCrowds() {
    isRoot = true;
    answerer.expectCrowds();
    table.sizeFor(scopes.size() - 1, true);
  }

  /** Stops handling an epoch's messages of a range of types. */
  public void mute(int tag, int firstType, int lastType) {
    Scope scope = scopes.get(tag);
    for (int type = firstType; scope != null && type <= lastType; type++) {
      scope.handlers.remove(type);
    }
  }

  public boolean isOpen(int tag) {
    return scopes.containsKey(tag);
  }

  public Downlink downlink() {
    return downlink;
  }

  public void close(int tag) {
    scopes.remove(tag);
    table.sizeFor(scopes.size() - 1, isRoot);
  }

  /** Makes a new link with whoever is at the address now, or joins a call that is under way. */
  public void dial(Address to, Consumer<Contact> then) {
    caller.call(to, Caller.TRIES, link -> then.accept(link.peer));
  }

  /**
   * The same, but whoever is there may answer with a referral instead. A call under way tries now.
   */
  public void dial(Address to, Knock knock, Consumer<Contact> then) {
    caller.hurry(to);
    caller.call(to, Caller.TRIES, knock, link -> then.accept(link.peer));
  }

  public void setPorter(Knock.Porter porter) {
    answerer.setPorter(porter);
  }

  public Signals signals() {
    return outreach.signals();
  }

  /** The host's connection to the address has ended. */
  public void onClosed(Address address) {
    signals().forget(address);
    Link link = table.at(address);
    if (link != null && link.peer.address().equals(address)) {
      table.remove(link);
    }
  }

  /** Whether a link runs to this very address. */
  public boolean isLinkedAt(Address address) {
    Link link = table.at(address);
    return link != null && link.peer.address().equals(address);
  }

  /** Notes a stream datagram, and returns its sender. None is taken from a peer with no link. */
  public @Nullable Contact onStreamDatagram(Address from, int bytes) {
    Link link = table.at(from);
    if (link == null) {
      return null;
    }
    link.earn(bytes + from.headerBytes());
    downlink.onStream(bytes + from.headerBytes());
    return link.peer;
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
      case Wire.REFERRAL -> caller.onReferral(from, in);
      case Wire.CONTROL -> onControl(from, in.i32(), datagram);
      case Wire.FORGOTTEN -> onForgotten(from, in.i32());
      case Wire.PUNCH -> caller.hurry(from);
      default -> endpoint.drops().count(Drops.Reason.UNKNOWN_TYPE);
    }
  }

  /** Hands the waiting messages to the pacer, those for one peer in one datagram. */
  public void flush() {
    for (Link link : dirty) {
      link.isDirty = false;
      endpoint.openings().onSentTo(link.peer.address());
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
    SessionKeys session =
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
      link = onCalled(from, session);
    }
    if (plain == null || link == null) {
      return;
    }
    if (from.equals(link.otherAddress)) {
      // Both ends must settle on one family, or their NATs would each see one direction only.
      if (!link.staysOff(from, timers.nowNs())) {
        table.move(link, from);
      }
    } else if (!from.equals(link.peer.address())) {
      challenge(link, from, datagram.length);
    }
    link.onHeard(from, timers.nowNs());
    link.earn(datagram.length + from.headerBytes());
    deliver(link, new WireReader(plain));
  }

  private @Nullable Link onCalled(Address from, SessionKeys session) {
    boolean isUnasked = !endpoint.openings().isOpenFor(from) && table.at(from) == null;
    Link link = answerer.confirm(session);
    if (link != null) {
      if (isUnasked) {
        whereabouts().onReachedUnasked(from);
      }
      outreach.onLinked(link);
    }
    return link;
  }

  /** The peer keeps no link until it gets a control datagram, so one goes even if it is empty. */
  private void onAnswered(Link link) {
    markDirty(link);
    outreach.onLinked(link);
  }

  private void onOtherAddress(Link from, OtherAddress told) {
    if (endpoint.steers(from.peer, told.address())) {
      return;
    }
    if (told.node().equals(from.peer.id())) {
      dualStack.onAnswer(from, told.address());
    } else if (introductions.isIntroducer(from.peer, told.node())) {
      outreach.onOtherAddress(told.node(), told.address());
    }
  }

  /**
   * Anyone on the path could say this, so it costs the link nothing: it only brings a new
   * handshake.
   */
  private void onForgotten(Address from, int peerIndex) {
    Link link = table.at(from);
    if (link != null && link.session.peerIndex == peerIndex) {
      outreach.reach(link.peer, Link::expectImpatience);
    }
  }

  private void deliver(Link link, WireReader in) {
    long nowNs = timers.nowNs();
    long queueNs = link.roundTrip.read(in, nowNs);
    if (queueNs >= 0) {
      uplink.onDelay(queueNs, link.madeNs);
      downlink.onDelay(queueNs, nowNs);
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
        handler.accept(link.peer, body.screenedBy(introductions.screenFor(link)));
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
        link.sealAlone(
            EncodedMessage.of(0, new Challenge(check.nonce, false)), common.self().place());
    if (check.creditBytes >= challenge.length) {
      check.creditBytes = 0;
      endpoint.send(from, challenge, Priority.CONTROL);
    }
  }

  private void onChallenge(Link link, Challenge challenge) {
    if (!challenge.isAnswer()) {
      common.send(link.peer, new Challenge(challenge.nonce(), true));
      // The peer sees this node at a new address, and only a handshake says which.
      outreach.reach(link.peer, renewed -> {});
    } else if (link.pathCheck != null && link.pathCheck.nonce == challenge.nonce()) {
      table.move(link, link.pathCheck.address);
    }
  }

  private void send(Contact to, int tag, Message message) {
    Link link = table.get(to.id());
    if (link != null && link.isFresh(timers.nowNs())) {
      post(link, EncodedMessage.of(tag, message, named -> dualStack.addressFor(link, named)));
      if (link.takeDoubt(timers.nowNs())) {
        outreach.reach(link.peer, renewed -> {});
      }
    } else if (!table.isShunned(to.id(), to.address())) {
      EncodedMessage frame = EncodedMessage.of(tag, message);
      outreach.reach(to, made -> post(made, frame));
    }
  }

  private void post(Link link, EncodedMessage frame) {
    link.outbox.add(frame.fitFor(link));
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
      Links.this.send(to, tag, message);
    }

    @Override
    public boolean admit(Contact told, Contact introducer) {
      return introductions.admit(told, introducer);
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
    public boolean knowsPages(NodeId peer) {
      Link link = table.get(peer);
      return link != null && link.knowsPages;
    }

    @Override
    public boolean isCalling(Contact peer) {
      return outreach.isUnderWay(peer.id()) || caller.isCalling(peer.address());
    }

    @Override
    public boolean isUnreachable(NodeId peer) {
      return outreach.hasFailed(peer) && !isLinked(peer);
    }

    @Override
    public boolean isBehind() {
      return uplink.pacer().isBehindBy(BEHIND_NS);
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
        dualStack.offer(link);
      }
    }

    @Override
    public void prepare(Contact peer) {
      if (!isLinked(peer.id()) && !isCalling(peer)) {
        outreach.reach(peer, made -> {});
      }
    }

    @Override
    public void shun(NodeId peer) {
      table.shun(peer);
    }
  }
}
