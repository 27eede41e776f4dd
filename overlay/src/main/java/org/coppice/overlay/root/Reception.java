package org.coppice.overlay.root;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.link.Knock;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.root.RootMessage.Appoint;
import org.coppice.overlay.root.RootMessage.Hello;
import org.coppice.overlay.root.RootMessage.NoChannel;
import org.coppice.overlay.root.RootMessage.Successor;
import org.coppice.overlay.root.RootMessage.Welcome;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * Answers Hellos for the channels that this node is a root of, and checks the warrants shown to it.
 */
public final class Reception {
  /** One channel's side of the talk with roots. */
  public interface Desk {
    /** Whether this node is, or waits to be, a root of the channel. */
    boolean isRoot();

    /** Whether the peer is one of the channel's other roots, or is at the address of one. */
    boolean hasRoot(NodeId peer, Address address);

    /** Its warrant, while it has a stream to give, as a root or as a member of the committee. */
    @Nullable Warrant warrant();

    /** A root has shown a valid warrant; to a mirror, the source has sent one for it. */
    void onWarrant(Contact root, Warrant warrant);

    void onNoChannel(Contact from, boolean isWaiting);

    /** Whom a newcomer is to ask instead of this root, or null if the root will answer itself. */
    default @Nullable Referral refer(Address from, Place place, byte[] nonce) {
      return null;
    }

    /** Whether a root has named the peer as a member of that epoch's committee. */
    default boolean awaitsMember(NodeId peer, Epoch epoch) {
      return false;
    }

    /** A member that it awaits has shown a signed epoch. */
    default void onMembersWarrant(Contact member, Warrant warrant) {}

    /** Whether it would leave its epoch for this one on that peer's word. */
    default boolean awaitsSuccessor(NodeId from, Epoch next) {
      return false;
    }

    /** An epoch that it awaits has proved to be signed. */
    default void onSuccessor(Warrant warrant) {}
  }

  private final Messenger messenger;
  private final Curves curves;
  private final Timers timers;
  private final Drops drops;
  private final Map<ChannelKey, Desk> desks = new HashMap<>();
  private final Recent<NodeId, TokenBucket> budgets;
  private final Recent<NodeId, Boolean> welcomed;

  /** Each referral costs a signature: so many take about a fifth of a core. */
  private final TokenBucket signatures = new TokenBucket(2500, 2500);

  public Reception(Messenger messenger, Curves curves, Timers timers, Drops drops) {
    this.messenger = messenger;
    this.curves = curves;
    this.timers = timers;
    this.drops = drops;
    budgets = new Recent<>(timers, 512, Nanos.seconds(2));
    welcomed = new Recent<>(timers, 512, Nanos.seconds(4));
    messenger.on(Hello.TYPE, Hello::read, this::onHello);
    messenger.on(
        Welcome.TYPE, Welcome::read, (from, welcome) -> onWarrant(from, welcome.warrant(), false));
    messenger.on(
        Appoint.TYPE, Appoint::read, (from, appoint) -> onWarrant(from, appoint.warrant(), true));
    messenger.on(Successor.TYPE, Successor::read, this::onSuccessor);
    messenger.on(NoChannel.TYPE, NoChannel::read, this::onNoChannel);
  }

  public void open(ChannelKey key, Desk desk) {
    if (desks.putIfAbsent(key, desk) != null) {
      throw new IllegalArgumentException("this node is already in channel " + key);
    }
  }

  public void close(ChannelKey key, Desk desk) {
    desks.remove(key, desk);
  }

  /** Whether any channel has this peer as a root. */
  public boolean hasRoot(NodeId peer, Address address) {
    return desks.values().stream().anyMatch(desk -> desk.hasRoot(peer, address));
  }

  /** Answers a {@link Knock}, with no handshake and nothing kept of the caller. */
  public byte @Nullable [] refer(Address from, Place place, byte[] nonce, int mark) {
    for (Map.Entry<ChannelKey, Desk> entry : desks.entrySet()) {
      if (entry.getValue().isRoot()
          && Knock.markOf(entry.getKey(), nonce) == mark
          && signatures.take(1, timers.nowNs())) {
        Referral referral = entry.getValue().refer(from, place, nonce);
        if (referral != null) {
          WireWriter out = new WireWriter();
          referral.write(out);
          return out.toBytes();
        }
      }
    }
    return null;
  }

  /** Tells the children of the last epoch of the next, so that they need not call a root. */
  public void passOn(Warrant warrant, Collection<Contact> children) {
    Successor news =
        new Successor(new Warrant(warrant.epoch(), warrant.rates(), null, warrant.renditions()));
    children.forEach(child -> messenger.send(child, news));
  }

  private void onSuccessor(Contact from, Successor news) {
    Epoch epoch = news.warrant().epoch();
    Desk desk = desks.get(epoch.key());
    if (desk == null || !desk.awaitsSuccessor(from.id(), epoch) || !isWithinBudget(from)) {
      return;
    }
    if (epoch.isAuthentic(curves)) {
      desk.onSuccessor(news.warrant());
    } else {
      drops.count(Drops.Reason.FORGED);
      messenger.shun(from.id());
    }
  }

  private void onHello(Contact from, Hello hello) {
    // Those whom a busy root has not answered yet greet it again, and would keep it busy.
    if (!(messenger.isBehind() && welcomed.contains(from.id())) && isWithinBudget(from)) {
      welcomed.put(from.id(), true);
      Desk desk = desks.get(hello.key());
      Warrant warrant = desk == null ? null : desk.warrant();
      messenger.send(
          from,
          warrant != null
              ? new Welcome(warrant)
              : new NoChannel(hello.key(), desk != null && desk.isRoot()));
    }
  }

  private void onWarrant(Contact from, Warrant warrant, boolean isAppointment) {
    Desk desk = desks.get(warrant.epoch().key());
    if (desk == null || desk.isRoot() != isAppointment || !isWithinBudget(from)) {
      return;
    }
    boolean isMember = !isAppointment && desk.awaitsMember(from.id(), warrant.epoch());
    if (!isAppointment && !isMember && !desk.hasRoot(from.id(), from.address())) {
      // Only the link's addresses were greeted. Anyone else may hold the grant of an old run.
      drops.count(Drops.Reason.UNKNOWN_SENDER);
      return;
    }
    boolean isValid =
        isAppointment
            ? from.id().equals(warrant.epoch().source())
                && warrant.isHeldBy(messenger.self().id(), curves)
            : isMember ? warrant.epoch().isAuthentic(curves) : warrant.isHeldBy(from.id(), curves);
    if (isValid && isMember) {
      desk.onMembersWarrant(from, warrant);
    } else if (isValid) {
      desk.onWarrant(from, warrant);
    } else {
      drops.count(Drops.Reason.FORGED);
      messenger.shun(from.id());
    }
  }

  private void onNoChannel(Contact from, NoChannel answer) {
    Desk desk = desks.get(answer.key());
    if (desk != null) {
      desk.onNoChannel(from, answer.isWaiting());
    }
  }

  private boolean isWithinBudget(Contact peer) {
    boolean isWithin =
        budgets.renew(peer.id(), () -> new TokenBucket(10, 64)).take(1, timers.nowNs());
    if (!isWithin) {
      drops.count(Drops.Reason.RATE_LIMITED);
    }
    return isWithin;
  }
}
