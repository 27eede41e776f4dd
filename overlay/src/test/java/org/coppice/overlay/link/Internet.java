package org.coppice.overlay.link;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.identity.Entropy;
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
import org.coppice.overlay.wire.WireWriter;

/** Link layers with nothing above them, on virtual time, with NATs and both address families. */
final class Internet {
  private static final long STEP_NS = Nanos.millis(5);
  private static final long UPLOAD = 10_000_000;
  private static final int PORT = 7350;

  /** How a peer is connected in one family. */
  enum Line {
    NONE,
    OPEN,
    /** Lets in any port of a host that it has sent to. */
    LAX_NAT,
    /** Lets in only the addresses and ports that it has sent to. */
    NAT,
    SYMMETRIC
  }

  record Datagram(long atNs, Address from, Address to, byte[] bytes) {}

  /** Stands for any message that names other nodes. */
  record Note(List<Contact> named) implements Message {
    static final int TYPE = 0x71;

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.list(named, WireWriter::contact);
    }
  }

  final Timers timers = new Timers(0);
  final List<Datagram> sent = new ArrayList<>();
  long roundTripNs = Nanos.millis(100);
  Predicate<Datagram> isLost = datagram -> false;
  private final List<Peer> peers = new ArrayList<>();
  private final Deque<Datagram> inFlight = new ArrayDeque<>();

  Peer peer(Line ipv4) {
    return peer(ipv4, Line.NONE);
  }

  Peer peer(Line ipv4, Line ipv6) {
    return peer(ipv4, ipv6, Host.Kind.UDP_ONLY);
  }

  Peer peer(Line ipv4, Line ipv6, Host.Kind kind) {
    Peer peer = new Peer(peers.size() + 1, ipv4, ipv6, kind);
    peers.add(peer);
    return peer;
  }

  void run(double seconds) {
    long untilNs = timers.nowNs() + (long) (seconds * Nanos.SECOND);
    while (timers.nowNs() < untilNs) {
      for (Peer peer : peers) {
        peer.links.flush();
        peer.pacer.flush();
      }
      timers.setNow(timers.nowNs() + STEP_NS);
      while (!inFlight.isEmpty() && inFlight.peek().atNs() <= timers.nowNs()) {
        Datagram datagram = inFlight.poll();
        peers.stream()
            .filter(peer -> peer.letsIn(datagram))
            .forEach(peer -> peer.links.onDatagram(datagram.from(), datagram.bytes()));
      }
      timers.runDue();
    }
  }

  /** The IP bytes sent so far to an address. */
  int bytesTo(Address to) {
    return sent.stream()
        .filter(datagram -> datagram.to().equals(to))
        .mapToInt(datagram -> datagram.bytes().length + to.headerBytes())
        .sum();
  }

  int bytesFrom(Address from) {
    return sent.stream()
        .filter(datagram -> datagram.from().equals(from))
        .mapToInt(datagram -> datagram.bytes().length + from.headerBytes())
        .sum();
  }

  final class Peer implements Host {
    final Drops drops = new Drops();
    final Pacer pacer = new Pacer(UPLOAD, this::send, timers, drops);
    final Address ipv4;
    final Address ipv6;
    final Links links;
    final Messenger messenger;

    /** The senders of the notes that it has got, as it last saw them. */
    final Map<NodeId, Contact> heard = new HashMap<>();

    final List<Contact> told = new ArrayList<>();
    boolean listsAddresses;

    /** A page's: the descriptions that it was offered, and that answered its own. */
    final List<Description> offers = new ArrayList<>();

    final List<Description> answers = new ArrayList<>();
    private final Kind kind;

    /** A page's connections with other pages, once both descriptions have crossed. */
    private final Set<Address> paths = new HashSet<>();

    private final Line ipv4Line;
    private final Line ipv6Line;
    private final Map<Address, Address> mappings = new HashMap<>();
    private final Set<Address> hostsSentTo = new HashSet<>();

    private Peer(int number, Line ipv4Line, Line ipv6Line, Kind kind) {
      this.kind = kind;
      this.ipv4Line = ipv4Line;
      this.ipv6Line = ipv6Line;
      ipv4 = Address.ipv4(0xC6120001 + (number << 8), PORT);
      ipv6 = new Address((0x20010DB8L << 32) + ((long) number << 16), 1, PORT);
      NodeConfig config = new NodeConfig(UPLOAD, Place.UNKNOWN, Golden.filled(number));
      Uplink uplink = new Uplink(UPLOAD, pacer, timers);
      links = new Links(config, this, new Entropy(config.seed()), uplink, timers, drops);
      messenger = links.common();
      messenger.on(
          Note.TYPE,
          in -> new Note(in.list(item -> item.contact())),
          (from, note) -> {
            heard.put(from.id(), from);
            told.addAll(note.named());
          });
    }

    NodeId id() {
      return messenger.self().id();
    }

    Contact at(Address address) {
      return new Contact(id(), address, Place.UNKNOWN);
    }

    Reachability reachability() {
      return links.whereabouts().reachability();
    }

    void tell(Contact to, Contact... named) {
      messenger.send(to, new Note(List.of(named)));
    }

    /** Makes a link with an open peer, and returns this one as that peer would name it. */
    Contact meet(Peer open, Address address) {
      tell(open.at(address));
      run(0.5);
      return open.heard.get(id());
    }

    /** Sends a note to a node that the introducer has named. */
    void follow(Contact named, Contact introducer) {
      if (messenger.admit(named, introducer)) {
        tell(named);
      }
    }

    boolean hasHeard(Peer other) {
      return heard.containsKey(other.id());
    }

    private Line lineTo(Address other) {
      return other.isIpv4() ? ipv4Line : ipv6Line;
    }

    private Address ownTowards(Address other) {
      return other.isIpv4() ? ipv4 : ipv6;
    }

    private boolean letsIn(Datagram datagram) {
      boolean isToOwn = datagram.to().equals(ownTowards(datagram.to()));
      return switch (lineTo(datagram.to())) {
        case NONE -> false;
        case OPEN -> isToOwn;
        case LAX_NAT -> isToOwn && hostsSentTo.contains(datagram.from().subscriber());
        case NAT, SYMMETRIC -> datagram.to().equals(mappings.get(datagram.from().asPlain()));
      };
    }

    @Override
    public Kind kind() {
      return kind;
    }

    @Override
    public void openPath(Address peer) {
      if (kind == Kind.PAGE) {
        describeSoon(peer);
      }
    }

    @Override
    public void onOffer(Address peer, Description offer) {
      offers.add(offer);
      connect(peer, offer);
      describeSoon(peer);
    }

    @Override
    public void onAnswer(Address peer, Description answer) {
      answers.add(answer);
      connect(peer, answer);
    }

    private void describeSoon(Address peer) {
      timers.after(
          0, () -> links.signals().describe(peer, new Description(List.of(ipv4), new byte[] {7})));
    }

    private void connect(Address peer, Description other) {
      paths.add(peer);
      other.candidates().forEach(candidate -> mappings.put(candidate, ipv4));
    }

    @Override
    public void send(Address named, byte[] bytes) {
      if (kind == Kind.PAGE && named.isPage() && !paths.contains(named)) {
        return;
      }
      Address to = named.asPlain();
      Address own = ownTowards(to);
      int port = lineTo(to) == Line.SYMMETRIC ? 40_000 + mappings.size() : PORT;
      Address from = mappings.computeIfAbsent(to, it -> new Address(own.high(), own.low(), port));
      hostsSentTo.add(to.subscriber());
      Datagram datagram =
          new Datagram(
              timers.nowNs() + roundTripNs / 2,
              kind == Kind.PAGE ? from.asPage() : from,
              to,
              bytes);
      sent.add(datagram);
      if (lineTo(to) != Line.NONE && !isLost.test(datagram)) {
        inFlight.add(datagram);
      }
    }

    @Override
    public Place locate(Address other) {
      return Place.UNKNOWN;
    }

    @Override
    public boolean isOwn(Address address) {
      return lineTo(address) == Line.OPEN && address.equals(ownTowards(address));
    }

    @Override
    public List<Address> addresses() {
      return List.of(ipv4, ipv6).stream()
          .filter(address -> listsAddresses && lineTo(address) != Line.NONE)
          .toList();
    }
  }
}
