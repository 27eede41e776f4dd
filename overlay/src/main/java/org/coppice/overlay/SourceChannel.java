package org.coppice.overlay;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.coppice.overlay.api.Announcement;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.RenditionInput;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.chat.Chat;
import org.coppice.overlay.directory.RecordContent;
import org.coppice.overlay.directory.Registration;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.ChannelSecret;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.rendition.Lane;
import org.coppice.overlay.rendition.Lineup;
import org.coppice.overlay.root.Mirrors;
import org.coppice.overlay.root.Reception;
import org.coppice.overlay.root.Referral;
import org.coppice.overlay.root.Warrant;
import org.coppice.overlay.stream.Publisher;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.Forest;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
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

  private static final Rates NO_RATES = new Rates(0, 0, true);

  private final Parts parts;
  private final ChannelListener listener;
  private final Context context;
  private final Community community;
  private final @Nullable Chat chat;
  private final BroadcastConfig config;
  private final long beganNs;
  private final Carrier.Crew crew;
  private final Lane first;
  private final Lineup lineup;
  private final Publisher publisher;
  private final Mirrors mirrors;
  private final Presidency presidency;
  private final Registration registration;
  private Announcement announcement = new Announcement(List.of(), 0, false, null);
  private ChannelState state = ChannelState.WAITING;
  private long leaveByNs = Nanos.NEVER;
  private boolean hasLeft;
  private boolean expectsPages;
  private int partlyJoined;
  private long partlyJoinedNs;

  SourceChannel(Parts parts, BroadcastConfig config, ChannelListener listener) {
    this.parts = parts;
    this.listener = listener;
    this.config = config;
    beganNs = parts.timers().nowNs();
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
                parts.entropy())
            .withOrderedChat(config.key());
    context = parts.open(epoch, Role.SOURCE);
    ChannelSecret secret = config.isPrivate() ? config.key().channelSecret() : null;
    Privacy privacy = new Privacy(epoch, secret);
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
    chat = Chat.open(seat, community);
    mirrors = new Mirrors(parts.links(), config.key(), this::warrant);
    presidency =
        new Presidency(context, parts.entropy(), config.key(), community, mirrors::contains);
    crew = new Carrier.Crew(parts, context, Role.SOURCE, secret, community, List::of, null);
    first = Objects.requireNonNull(crew.open(0, NO_RATES, mirrors::contains, null));
    lineup =
        new Lineup(
            context,
            config.key(),
            first,
            () -> community.audience().size(),
            community::setRenditions);
    publisher = first.pipeline().newPublisher(config);
    registration =
        new Registration(parts.directory().within(context.timers()), config.key(), this::content);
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
  public void markStart(byte[] preamble, long moment) {
    publisher.markStart(preamble, (int) moment);
  }

  @Override
  public RenditionInput addRendition(long bitsPerSecond) {
    if (bitsPerSecond <= 0) {
      throw new IllegalArgumentException("a rendition's bitrate must be above 0");
    }
    if (lineup.nextNumber() > Rendition.MAX_ADDED) {
      throw new IllegalArgumentException(
          "at most " + Rendition.MAX_ADDED + " renditions can be added");
    }
    Lane lane =
        hasLeft ? null : crew.open(lineup.nextNumber(), NO_RATES, this::getsAllRenditions, null);
    if (lane == null) {
      throw new IllegalStateException("this broadcast can take no further rendition");
    }
    BroadcastConfig own =
        new BroadcastConfig(
            config.key(),
            config.layout(),
            config.title(),
            config.isPrivate(),
            config.chat(),
            bitsPerSecond);
    Publisher added = lane.pipeline().newPublisher(own, beganNs);
    if (expectsPages) {
      added.limitDatagrams(Wire.PAGE_DATAGRAM_BYTES);
    }
    if (state == ChannelState.ENDED) {
      added.end();
    }
    return lineup.add(lane, added, bitsPerSecond);
  }

  @Override
  public void expectPages() {
    expectsPages = true;
    publisher.limitDatagrams(Wire.PAGE_DATAGRAM_BYTES);
    lineup.publishers().forEach(added -> added.limitDatagrams(Wire.PAGE_DATAGRAM_BYTES));
  }

  @Override
  public void end() {
    if (state != ChannelState.ENDED) {
      publisher.end();
      lineup.publishers().forEach(Publisher::end);
      community.announceEnd();
      registration.end();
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
  public void setDirectory(List<Address> nodes) {
    registration.setNodes(nodes);
  }

  @Override
  public void announce(Announcement next) {
    announcement = next;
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
  public void deleteLine(String id) {
    community.deleteLine(id);
  }

  @Override
  public void setSlowMode(int seconds) {
    community.setSlowMode(seconds);
  }

  @Override
  public void setNewKeyWait(int seconds) {
    community.setNewKeyWait(seconds);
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
    return chat != null && chat.say(config.key(), name, text);
  }

  @Override
  public int joined() {
    int fully =
        forests()
            .filter(forest -> !forest.isOverbooked())
            .mapToInt(forest -> forest.fedOn(context.layout().dataTrees()))
            .sum();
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
    tap(0, reader);
  }

  @Override
  public void tap(int rendition, @Nullable Consumer<Delivery> reader) {
    lanes(rendition).forEach(lane -> lane.pipeline().tap(reader));
  }

  @Override
  public ChannelStatus status() {
    return crew.status(first, state, stream(), lineup.shortage(), lineup.status());
  }

  @Override
  public @Nullable ChannelStatus status(int rendition) {
    return lanes(rendition)
        .map(
            lane ->
                crew.status(
                    lane,
                    state,
                    lane.pipeline().status(),
                    lane.forest().shortage(),
                    lineup.status()))
        .findFirst()
        .orElse(null);
  }

  @Override
  public int stateEntries() {
    return forests().mapToInt(Forest::stateEntries).sum() + community.stateEntries();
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
    return new Warrant(context.epoch(), publisher.rates(), null, lineup.signedList());
  }

  @Override
  public @Nullable Referral refer(Address from, Place place, byte[] nonce) {
    return state == ChannelState.ENDED ? null : presidency.refer(from, place, nonce);
  }

  @Override
  public void onWarrant(Contact root, Warrant warrant) {
    // Another source with this key takes this one for a mirror. It is not.
  }

  @Override
  public void onNoChannel(Contact from, boolean isWaiting) {
    // A source greets nobody.
  }

  private RecordContent content() {
    RecordContent.Billing billing =
        announcement.isListed() && isPublic()
            ? new RecordContent.Billing(
                community.notices().title(), community.audience().size(), announcement.web())
            : null;
    return RecordContent.of(announcement, parts.links().whereabouts(), billing);
  }

  private StreamStatus stream() {
    return first.pipeline().status();
  }

  private Stream<Forest> forests() {
    return lineup.lanes().stream().map(Lane::forest);
  }

  private Stream<Lane> lanes(int rendition) {
    return lineup.lanes().stream().filter(lane -> lane.number() == rendition);
  }

  /** A mirror is never refused, so it counts as one only if all can be sent everything. */
  private boolean getsAllRenditions(NodeId peer) {
    return mirrors.contains(peer)
        && Uplink.limitFor(mirrors.size() * lineup.cost()) <= parts.uplink().limit();
  }

  private void appointMirrors() {
    if (state != ChannelState.ENDED) {
      mirrors.appoint(
          mirror ->
              first.forest().edges().toChildren().stream()
                  .anyMatch(edge -> edge.peer().id().equals(mirror)));
    }
  }

  private void tick() {
    int partly = forests().mapToInt(forest -> forest.fedOn(context.layout().neededTrees())).sum();
    if (partly != partlyJoined) {
      partlyJoined = partly;
      partlyJoinedNs = context.nowNs();
    }
    if (state != ChannelState.ENDED) {
      setState(publisher.isIdle() ? ChannelState.WAITING : ChannelState.LIVE);
    } else if (forests().noneMatch(Forest::hasChildren) || context.nowNs() >= leaveByNs) {
      hasLeft = true;
      lineup.close();
      first.closer().run();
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
