package org.coppice.overlay;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Renditions;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.chat.Chat;
import org.coppice.overlay.directory.AddressFollower;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.root.Reception;
import org.coppice.overlay.root.Referral;
import org.coppice.overlay.root.RootFinder;
import org.coppice.overlay.root.Warrant;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.tree.Forest;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * A channel that a node plays, relays, mirrors or monitors, through all of its source's restarts.
 */
final class JoinedChannel implements Participant, Reception.Desk {
  private static final long TICK_NS = 2 * Forest.TICK_NS;
  private static final long GREET_NS = Nanos.millis(700);

  /** After so many greetings in vain they come half as often. */
  private static final int EAGER_GREETINGS = 40;

  private final Parts parts;
  private final Subscription subscription;
  private final ChannelListener listener;
  private final Timers timers;
  private final RootFinder finder;
  private final AddressFollower follower;
  private final RandomGenerator random;
  private final Map<Integer, Consumer<Delivery>> taps = new TreeMap<>();
  private @Nullable Visit visit;
  private @Nullable SigningKey chatKey;
  private RenditionChoice choice;
  private ChannelState state = ChannelState.CONNECTING;
  private boolean isLocked;
  private int greetings;
  private long greetNs = Nanos.LONG_AGO;
  private long leaveByNs = Nanos.NEVER;
  private boolean hasLeft;

  JoinedChannel(Parts parts, Subscription subscription, ChannelListener listener) {
    this.parts = parts;
    this.subscription = subscription;
    this.listener = listener;
    choice = subscription.rendition();
    parts.reception().open(subscription.key(), this);
    timers = parts.timers().child();
    random = parts.entropy().newRandom();
    // A monitor needs a root itself, and a page has paid for a connection before it could knock.
    boolean knocks = subscription.role() != Role.MONITOR && !parts.links().common().self().isPage();
    finder =
        new RootFinder(
            subscription.key(), parts.links(), timers, knocks ? parts.config().curves() : null);
    follower =
        new AddressFollower(parts.directory().within(timers), subscription.key(), this::onRoots);
    follower.setLinked(subscription.roots());
    timers.every(0, TICK_NS, this::tick);
  }

  @Override
  public void setRoots(List<Address> roots) {
    follower.setLinked(roots);
  }

  @Override
  public void setDirectory(List<Address> nodes) {
    follower.setNodes(nodes);
  }

  private void onRoots(List<Address> roots) {
    finder.setAddresses(roots);
    greetNs = Nanos.LONG_AGO;
    timers.after(0, this::tick);
  }

  @Override
  public boolean say(String name, String text) {
    Chat chat = visit == null ? null : visit.chat;
    if (chat == null) {
      return false;
    }
    if (chatKey == null) {
      setChatSeed(parts.entropy().secret(SigningKey.SEED_BYTES));
    }
    return chat.say(Objects.requireNonNull(chatKey), name, text);
  }

  @Override
  public boolean isMuted() {
    return visit != null
        && chatKey != null
        && visit.community.notices().muted().contains(Chat.senderOf(chatKey));
  }

  @Override
  public void setChatSeed(byte[] seed) {
    chatKey = Chat.keyFor(seed, subscription.key());
  }

  @Override
  public void leave() {
    if (leaveByNs == Nanos.NEVER) {
      leaveByNs = visit == null ? timers.nowNs() : visit.beginLeaving();
    }
  }

  @Override
  public boolean isPublic() {
    return visit != null && !visit.context.epoch().isPrivate();
  }

  @Override
  public void tap(@Nullable Consumer<Delivery> reader) {
    tap(0, reader);
  }

  @Override
  public void tap(int rendition, @Nullable Consumer<Delivery> reader) {
    if (reader == null) {
      taps.remove(rendition);
    } else {
      taps.put(rendition, reader);
    }
    if (visit != null) {
      visit.tap(rendition, reader);
    }
  }

  @Override
  public void choose(RenditionChoice next) {
    choice = next;
    if (visit != null) {
      visit.choose(next);
    }
  }

  @Override
  public @Nullable ChannelStatus status(int rendition) {
    return visit == null ? null : visit.status(state, rendition);
  }

  @Override
  public ChannelStatus status() {
    return visit != null
        ? visit.status(state)
        : new ChannelStatus(
            subscription.key(),
            subscription.role(),
            state,
            Layout.DEFAULT,
            false,
            Notices.NONE,
            Audience.NOBODY,
            null,
            0,
            0,
            List.of(),
            List.of(),
            StreamStatus.NONE,
            Shortage.NONE,
            new Renditions(List.of(), 0, choice, 0));
  }

  @Override
  public int stateEntries() {
    return visit == null ? 0 : visit.stateEntries();
  }

  @Override
  public boolean hasLeft() {
    return hasLeft;
  }

  @Override
  public boolean isRoot() {
    return subscription.role() == Role.MIRROR;
  }

  @Override
  public boolean hasRoot(NodeId peer, Address address) {
    return finder.knows(peer, address);
  }

  @Override
  public @Nullable Warrant warrant() {
    return visit == null ? null : visit.warrant();
  }

  @Override
  public @Nullable Referral refer(Address from, Place place, byte[] nonce) {
    return visit == null ? null : visit.refer(from, place);
  }

  @Override
  public boolean awaitsMember(NodeId peer, Epoch epoch) {
    return finder.referralTo(peer, epoch) != null;
  }

  @Override
  public void onMembersWarrant(Contact member, Warrant warrant) {
    Referral referral = finder.referralTo(member.id(), warrant.epoch());
    Contact source = finder.onMembersWelcome();
    if (referral != null && enter(warrant, (source == null ? member : source).id())) {
      if (source != null) {
        finder.onWelcome(source);
      }
      if (visit != null) {
        visit.onReferral(referral.membersFrom(member));
        visit.onWelcome(source, warrant);
      }
    }
  }

  @Override
  public void onWarrant(Contact root, Warrant warrant) {
    if (enter(warrant, root.id())) {
      finder.onWelcome(root);
      if (visit != null) {
        visit.onRootsAnswer();
        visit.onWelcome(root, warrant);
      }
    }
  }

  /** Moves to the warrant's epoch if need be, unless it has reason to stay where it is. */
  private boolean enter(Warrant warrant, NodeId witness) {
    Epoch epoch = warrant.epoch();
    if (visit == null || !visit.context.epoch().equals(epoch)) {
      boolean isBusy =
          (visit != null && !visit.liveness.yieldsTo(epoch, witness, !visit.isInDoubt()))
              || leaveByNs != Nanos.NEVER
              || parts.links().isOpen(epoch.tag());
      if (isBusy) {
        return false;
      }
      finder.forgetRoots();
      begin(warrant);
    }
    return true;
  }

  @Override
  public void onNoChannel(Contact from, boolean isWaiting) {
    finder.onNoChannel(from, isWaiting);
  }

  @Override
  public boolean awaitsSuccessor(NodeId from, Epoch next) {
    return visit != null
        && !isRoot()
        && leaveByNs == Nanos.NEVER
        && !parts.links().isOpen(next.tag())
        && visit.isSucceededBy(next, from);
  }

  @Override
  public void onSuccessor(Warrant warrant) {
    if (visit != null) {
      finder.onSuccessor(visit.context.epoch().source(), warrant.epoch().source());
    }
    begin(warrant);
    if (visit != null) {
      finder.roots().forEach(visit.community::meetRoot);
    }
  }

  private void begin(Warrant warrant) {
    Visit old = visit;
    boolean reads = subscription.role() == Role.PLAYER || subscription.role() == Role.MONITOR;
    isLocked = reads && !new Privacy(warrant.epoch(), subscription.secret()).canRead();
    visit =
        isLocked ? null : new Visit(parts, subscription, choice, warrant, listener, finder::roots);
    if (visit != null) {
      taps.forEach(visit::tap);
    }
    if (old != null) {
      if (visit != null) {
        visit.resume(old);
      }
      parts.reception().passOn(warrant, old.children());
      old.close();
    }
  }

  private void tick() {
    long nowNs = timers.nowNs();
    if (visit != null) {
      visit.tick();
    }
    ChannelState next =
        visit != null
            ? visit.state()
            : isLocked
                ? ChannelState.LOCKED
                : finder.isDenied() ? ChannelState.UNKNOWN_CHANNEL : ChannelState.CONNECTING;
    if (next != state) {
      state = next;
      follower.onState(next);
      listener.onState(next);
    }
    if (leaveByNs != Nanos.NEVER) {
      if (nowNs >= leaveByNs || visit == null || !visit.hasChildren()) {
        finish();
      }
    } else if (visit != null && !visit.isInDoubt()) {
      greetings = 0;
      greetNs = nowNs + random.nextLong(visit.hangsOnARoot() ? GREET_NS / 3 : GREET_NS);
      if (visit.liveness.takeCheck()) {
        finder.greetOthers();
      }
    } else if (nowNs >= greetNs) {
      long meanNs =
          greetings++ >= EAGER_GREETINGS
              ? 2 * GREET_NS
              : visit != null && visit.hangsOnARoot() ? GREET_NS / 3 : GREET_NS;
      greetNs = nowNs + meanNs / 2 + random.nextLong(meanNs);
      finder.greet();
    }
  }

  private void finish() {
    hasLeft = true;
    timers.close();
    parts.reception().close(subscription.key(), this);
    if (visit != null) {
      visit.close();
    }
    // The goodbyes leave in this poll; the listener may stop the node after the next.
    parts.timers().after(Nanos.millis(5), listener::onLeft);
  }
}
