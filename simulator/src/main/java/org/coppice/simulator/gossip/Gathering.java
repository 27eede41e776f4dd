package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.chat.Chat;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.net.SharedCurves;
import org.jspecify.annotations.Nullable;

/** One channel's {@link Community} at each of many nodes on a {@link Mesh}, with no stream. */
final class Gathering {
  /** As many as a node has parents. */
  private static final int ACQUAINTANCES = 6;

  final Mesh mesh;
  final Epoch epoch;
  final Guest source;
  final List<Guest> viewers = new ArrayList<>();

  /** Whether the nodes that come from now on take part in chat, if the channel has one. */
  boolean addsChat = true;

  private final Order order;
  private final SigningKey key;
  private final SharedCurves curves = new SharedCurves();

  /** Who gives chat its order. */
  enum Order {
    /** Nobody, as under a source of release 0.1.0. */
    NONE,
    /** The source, or a committee that is seated through each {@link Roll}. */
    BY_ROLL,
    /** The source, or the committee that its rosters name. */
    BY_ROSTER
  }

  Gathering(long seed, boolean isPrivate, boolean hasChat) {
    this(seed, isPrivate, hasChat, Order.BY_ROLL);
  }

  Gathering(long seed, boolean isPrivate, boolean hasChat, Order order) {
    this.order = order;
    mesh = new Mesh(seed);
    Entropy entropy = newEntropy();
    key = new SigningKey(entropy.secret(SigningKey.SEED_BYTES));
    Mesh.Endpoint endpoint = mesh.add(drawPlace());
    Epoch plain =
        Epoch.sign(key, endpoint.contact.id(), Layout.DEFAULT, isPrivate, hasChat, entropy);
    epoch = order != Order.NONE ? plain.withOrderedChat(key) : plain;
    source = new Guest(endpoint, Role.SOURCE, 1);
  }

  Place drawPlace() {
    return mesh.geography.draw(mesh.random);
  }

  private Entropy newEntropy() {
    return new Entropy(new WireWriter().i64(mesh.random.nextLong()).toBytes());
  }

  /** A node that has met nobody. A relay lacks the channel's secret. */
  Guest add(Role role, Place place) {
    return new Guest(mesh.add(place), role, 1);
  }

  /** A viewer that meets some earlier ones, as if they were its parents. */
  Guest join(Role role, Place place, Guest root) {
    Guest viewer = add(role, place);
    viewer.community.meetRoot(root.endpoint.contact);
    for (int i = 0; i < ACQUAINTANCES; i++) {
      Guest parent = viewers.size() <= i ? root : Draws.one(viewers, mesh.random);
      viewer.community.meet(parent.endpoint.contact);
      parent.community.meet(viewer.endpoint.contact);
    }
    viewers.add(viewer);
    return viewer;
  }

  /** Lets players join evenly over the time, which passes. */
  void joinOver(int count, double seconds) {
    for (int i = 0; i < count; i++) {
      join(Role.PLAYER, drawPlace(), source);
      mesh.run(seconds / count);
    }
  }

  Guest monitor(double rating, Guest root) {
    Guest monitor = new Guest(mesh.add(drawPlace()), Role.MONITOR, rating);
    monitor.community.meetRoot(root.endpoint.contact);
    return monitor;
  }

  /** One node, and what it has told its user. */
  final class Guest implements ChannelListener {
    final Mesh.Endpoint endpoint;
    final Seat seat;
    final Community community;
    final Roll roll;
    final @Nullable Chat chat;
    final List<ChatLine> lines = new ArrayList<>();
    final List<Sample> samples = new ArrayList<>();
    StreamStatus stream = StreamStatus.NONE;
    ChannelState state = ChannelState.LIVE;
    Consumer<ChatLine> reader = lines::add;
    int ends;
    private final Timers timers = mesh.clock.child();

    private Guest(Mesh.Endpoint endpoint, Role role, double rating) {
      this.endpoint = endpoint;
      Entropy entropy = newEntropy();
      seat =
          new Seat(
              endpoint,
              timers,
              entropy,
              curves,
              epoch,
              new Privacy(epoch, role == Role.RELAY ? null : key.channelSecret()),
              role,
              role == Role.SOURCE ? key : null,
              rating,
              this,
              () -> stream,
              () -> state,
              () -> ends++);
      community = new Community(seat);
      roll = new Roll(endpoint, entropy);
      Forum forum = community.forum();
      if (order == Order.BY_ROSTER) {
        chat = Chat.open(seat, community);
      } else {
        chat = forum != null && epoch.hasChat() && addsChat ? new Chat(seat, forum, roll) : null;
      }
    }

    boolean isLeading() {
      return !endpoint.isDown && chat != null && chat.isLeading();
    }

    long term() {
      return chat == null ? 0 : chat.term();
    }

    boolean say(String name, String text) {
      return chat != null && chat.say(seat.role() == Role.SOURCE ? key : roll.key(), name, text);
    }

    void crash() {
      endpoint.isDown = true;
      timers.close();
      viewers.remove(this);
    }

    @Override
    public void onChat(ChatLine line) {
      reader.accept(line);
    }

    @Override
    public void onSample(Sample sample) {
      samples.add(sample);
    }
  }
}
