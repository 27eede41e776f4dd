package org.coppice.simulator.world;

import java.util.HashSet;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.net.AddressPlan;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.net.Program;
import org.jspecify.annotations.Nullable;

/** One run of a production node on a simulated machine. */
public final class Peer {
  final int index;
  final Profile profile;
  final SocketTrace tap;
  final ViewerResult viewing;

  private final AddressPlan plan;
  private final Show show;
  private final Machine machine;
  private final Ledger ledger;
  private final boolean isBlind;
  private final @Nullable Browser browser;
  private final Node node;
  private final Channel channel;
  private boolean isRunning = true;
  private boolean isLeaving;

  /** When a source next takes in packets, by its own clock. */
  private long inputNs;

  /** What the peers of one world share. */
  record Shared(Setup setup, AddressPlan plan, Show show, Ledger ledger) {}

  Peer(
      int index,
      Profile profile,
      Machine machine,
      NodeConfig config,
      Shared stage,
      BiFunction<Node, ChannelListener, Channel> enter) {
    this.index = index;
    this.profile = profile;
    this.machine = machine;
    this.plan = stage.plan();
    this.show = stage.show();
    this.ledger = stage.ledger();
    this.isBlind = stage.setup().isBlind;
    this.tap = new SocketTrace(stage.setup().layout);
    this.viewing = new ViewerResult(machine.nowNs());
    this.inputNs =
        profile.role == Role.SOURCE && !profile.waitsForCue ? machine.clockNs() : Nanos.NEVER;
    this.browser = profile.isPage ? new Browser(machine, this::node) : null;
    Socket socket = new Socket();
    this.node = new Node(config, profile.disguise.apply(socket), machine.clockNs());
    this.channel = enter.apply(node, new Events());
    machine.run(socket);
    machine.poll();
  }

  Node node() {
    return node;
  }

  Channel channel() {
    return channel;
  }

  public boolean isPage() {
    return browser != null;
  }

  /** How many WebRTC connections a page has begun. */
  public int connections() {
    return browser == null ? 0 : browser.made();
  }

  public Machine machine() {
    return machine;
  }

  public ViewerResult viewing() {
    return viewing;
  }

  public NodeId id() {
    return node.id();
  }

  public long upload() {
    return profile.upload;
  }

  public boolean isRunning() {
    return isRunning;
  }

  /** Whether it is one of those for whom the stream is measured: an honest player. */
  public boolean isViewer() {
    return profile.isHonest && profile.role == Role.PLAYER;
  }

  /** A viewer that has neither crashed nor begun to leave. */
  public boolean isWatching() {
    return isRunning && !isLeaving && isViewer();
  }

  boolean isRoot() {
    return profile.isRoot();
  }

  public NodeStatus status() {
    return node.status();
  }

  public ChannelStatus channelStatus() {
    return channel.status();
  }

  /** Its part in one rendition, or null if it does not carry that. */
  public @Nullable ChannelStatus channelStatus(int rendition) {
    return channel.status(rendition);
  }

  /** The last digest that it sent down a tree, or no bytes. */
  public byte[] lastDigest() {
    return tap.lastDigest;
  }

  /** The hosts that call it from now on. The set grows as the run goes on. */
  public Set<Address> noteCallers() {
    Set<Address> callers = new HashSet<>();
    tap.callers = callers;
    return callers;
  }

  /** An estimate of the heap that the node holds. */
  public long footprintBytes() {
    return Footprint.of(node);
  }

  /** Gives the node a command. A source's channel is a {@code Broadcast}. */
  public void command(Consumer<Channel> command) {
    if (isRunning) {
      node.setNow(machine.clockNs());
      command.accept(channel);
      machine.poll();
    }
  }

  /** Starts the input of a source that waits for its cue. */
  public void startInput() {
    inputNs = machine.clockNs();
    machine.poll();
  }

  /** Hands its children over, and then stops. */
  public void leave() {
    isLeaving = true;
    command(Channel::leave);
  }

  void stop() {
    isRunning = false;
    machine.run(null);
  }

  @Override
  public String toString() {
    return "node " + index;
  }

  private final class Socket implements Host, Program {
    private static final long CALENDAR_ORIGIN_MS = 1_800_000_000_000L;

    @Override
    public void send(Address to, byte[] datagram) {
      tap.onSend(to, datagram, machine.nowNs());
      if (browser != null) {
        browser.send(to, datagram);
      } else {
        machine.send(to, datagram);
      }
    }

    @Override
    public long calendarMs() {
      return CALENDAR_ORIGIN_MS + machine.nowNs() / Nanos.MILLISECOND;
    }

    @Override
    public Kind kind() {
      return browser != null ? Kind.PAGE : Kind.NATIVE;
    }

    @Override
    public void openPath(Address peer) {
      if (browser != null) {
        browser.open(peer);
      }
    }

    @Override
    public void onOffer(Address peer, Description offer) {
      if (browser != null) {
        browser.onOffer(peer, offer);
      }
    }

    @Override
    public void onAnswer(Address peer, Description answer) {
      if (browser != null) {
        browser.onAnswer(peer, answer);
      }
    }

    @Override
    public Place locate(Address address) {
      return isBlind ? Place.UNKNOWN : plan.locate(address);
    }

    @Override
    public boolean isOwn(Address address) {
      return machine.nat() == Nat.NONE && machine.addresses().contains(address);
    }

    @Override
    public void onDatagram(Address from, byte[] datagram, long nowNs) {
      Address peer = browser == null ? from : browser.receive(from, datagram);
      if (peer != null && peer.isPage() && datagram[0] == PagePath.STEP) {
        node.setNow(nowNs);
        node.sendBeside(from, PagePath.answerTo(datagram));
      } else if (peer != null) {
        tap.onReceive(from.asPlain(), datagram, machine.nowNs());
        node.onDatagram(peer, datagram, nowNs);
      }
    }

    @Override
    public long poll(long nowNs) {
      node.setNow(nowNs);
      while (nowNs >= inputNs) {
        show.publishNext((Broadcast) channel, machine.nowNs());
        inputNs += show.feed(0).stepNs();
      }
      if (browser == null) {
        return Math.min(inputNs, node.poll(nowNs));
      }
      browser.poll(nowNs);
      return Math.min(node.poll(nowNs), browser.poll(nowNs));
    }
  }

  private final class Events implements ChannelListener {
    @Override
    public void onStream(Delivery delivery) {
      if (isViewer()) {
        long nowNs = machine.nowNs();
        machine.defer(() -> ledger.onDelivery(index, viewing, delivery, nowNs));
      }
    }

    @Override
    public void onState(ChannelState state) {
      viewing.onState(state);
    }

    @Override
    public void onNotices(Notices notices) {
      machine.defer(() -> profile.listener.onNotices(notices));
    }

    @Override
    public void onChat(ChatLine line) {
      machine.defer(() -> profile.listener.onChat(line));
    }

    @Override
    public void onSample(Sample sample) {
      machine.defer(() -> profile.listener.onSample(sample));
    }

    @Override
    public void onLeft() {
      stop();
    }
  }
}
