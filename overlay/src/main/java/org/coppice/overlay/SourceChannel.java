package org.coppice.overlay;

import java.util.List;
import java.util.function.Consumer;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.root.Mirrors;
import org.coppice.overlay.root.Reception;
import org.coppice.overlay.root.Warrant;
import org.coppice.overlay.stream.Publisher;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.Forest;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Wire;
import org.jspecify.annotations.Nullable;

/** The channel that a node is the source of. */
final class SourceChannel implements Broadcast, Participant, Reception.Desk {
  private static final long APPOINT_NS = Nanos.SECOND;

  /**
   * Viewers that lack one data tree, or that overbook the source, count once they have had this
   * long to mend that.
   */
  private static final long PARTLY_JOINED_NS = Nanos.seconds(2);

  private final Parts parts;
  private final ChannelListener listener;
  private final Context context;
  private final Community community;
  private final Carrier carrier;
  private final Publisher publisher;
  private final Mirrors mirrors;
  private ChannelState state = ChannelState.WAITING;
  private long leaveByNs = Nanos.NEVER;
  private boolean hasLeft;
  private int partlyJoined;
  private long partlyJoinedNs;

  SourceChannel(Parts parts, BroadcastConfig config, ChannelListener listener) {
    this.parts = parts;
    this.listener = listener;
    parts.reception().open(config.key().channelKey(), this);
    NodeId self = parts.links().whereabouts().self().id();
    Epoch epoch =
        Epoch.sign(
            config.key(),
            self,
            config.layout(),
            config.isPrivate(),
            config.chat(),
            parts.calendarMs().getAsLong(),
            parts.entropy());
    context = parts.open(epoch, Role.SOURCE);
    Privacy privacy = new Privacy(epoch, config.isPrivate() ? config.key().channelSecret() : null);
    Seat seat =
        new Seat(
            context.messenger(),
            context.timers(),
            parts.entropy(),
            parts.config().curves(),
            epoch,
            privacy,
            Role.SOURCE,
            config.key(),
            1,
            listener,
            this::stream,
            () -> state,
            () -> {});
    community = new Community(seat);
    community.setTitle(config.title());
    mirrors = new Mirrors(parts.links(), config.key(), this::warrant);
    carrier =
        new Carrier(
            parts, seat, context, new Rates(0, 0, true), community, List::of, mirrors::contains);
    publisher = carrier.pipeline().newPublisher(config);
    context.timers().every(Forest.TICK_NS, Forest.TICK_NS, this::tick);
    context.timers().every(APPOINT_NS, APPOINT_NS, this::appointMirrors);
  }

  @Override
  public void publish(byte[] bytes, int offset, int length) {
    publisher.publish(bytes, offset, length);
  }

  @Override
  public void markStart(byte[] preamble) {
    publisher.markStart(preamble);
  }

  @Override
  public void expectPages() {
    publisher.limitDatagrams(Wire.PAGE_DATAGRAM_BYTES);
  }

  @Override
  public void end() {
    if (state != ChannelState.ENDED) {
      publisher.end();
      community.announceEnd();
      leaveByNs = context.nowNs() + context.layout().latencyNs() + Nanos.seconds(2);
      setState(ChannelState.ENDED);
    }
  }

  @Override
  public void leave() {
    end();
  }

  @Override
  public void setRoots(List<Address> addresses) {
    mirrors.setAddresses(addresses);
    appointMirrors();
  }

  @Override
  public void setTitle(String title) {
    community.setTitle(title);
  }

  @Override
  public void setMessage(String message) {
    community.setMessage(message);
  }

  @Override
  public void mute(String sender, boolean muted) {
    community.mute(sender, muted);
  }

  @Override
  public void setThumbnail(byte[] jpeg) {
    community.setThumbnail(jpeg);
  }

  @Override
  public boolean isMonitored() {
    return community.isMonitored();
  }

  @Override
  public boolean say(String name, String text) {
    return community.say(name, text);
  }

  @Override
  public int joined() {
    int fully =
        carrier.forest().isOverbooked() ? 0 : carrier.forest().fedOn(context.layout().dataTrees());
    return context.nowNs() - partlyJoinedNs > PARTLY_JOINED_NS
        ? Math.max(fully, partlyJoined)
        : fully;
  }

  @Override
  public boolean isPublic() {
    return !context.epoch().isPrivate();
  }

  @Override
  public void tap(@Nullable Consumer<Delivery> reader) {
    carrier.pipeline().tap(reader);
  }

  @Override
  public ChannelStatus status() {
    return carrier.status(context.epoch(), Role.SOURCE, state);
  }

  @Override
  public int stateEntries() {
    return carrier.forest().stateEntries() + community.stateEntries();
  }

  @Override
  public boolean hasLeft() {
    return hasLeft;
  }

  @Override
  public boolean isRoot() {
    return true;
  }

  @Override
  public boolean hasRoot(NodeId peer, Address address) {
    return mirrors.contains(peer) || mirrors.isAt(address);
  }

  @Override
  public Warrant warrant() {
    return new Warrant(context.epoch(), publisher.rates(), null);
  }

  @Override
  public void onWarrant(Contact root, Warrant warrant) {
    // Another source with this key takes this one for a mirror. It is not.
  }

  @Override
  public void onNoChannel(Contact from, boolean isWaiting) {
    // A source greets nobody.
  }

  private StreamStatus stream() {
    return carrier.pipeline().status();
  }

  private void appointMirrors() {
    if (state != ChannelState.ENDED) {
      mirrors.appoint(
          mirror ->
              carrier.forest().edges().toChildren().stream()
                  .anyMatch(edge -> edge.peer().id().equals(mirror)));
    }
  }

  private void tick() {
    int partly = carrier.forest().fedOn(context.layout().neededTrees());
    if (partly != partlyJoined) {
      partlyJoined = partly;
      partlyJoinedNs = context.nowNs();
    }
    if (state != ChannelState.ENDED) {
      setState(publisher.isIdle() ? ChannelState.WAITING : ChannelState.LIVE);
    } else if (!carrier.forest().hasChildren() || context.nowNs() >= leaveByNs) {
      hasLeft = true;
      parts.close(context);
      parts.reception().close(context.epoch().key(), this);
      listener.onLeft();
    }
  }

  private void setState(ChannelState next) {
    if (next != state) {
      state = next;
      listener.onState(next);
    }
  }
}
