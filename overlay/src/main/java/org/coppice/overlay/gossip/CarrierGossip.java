package org.coppice.overlay.gossip;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.membership.Membership;
import org.coppice.overlay.membership.Vote;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** Wires the protocols of a node that carries the stream: a root, a relay or a player. */
final class CarrierGossip implements Citizen, Forum {
  final Membership membership;

  /** Roots only. */
  final @Nullable SampleMaker sampleMaker;

  /** The source only. */
  final @Nullable Announcer announcer;

  final NoticeBoard board;
  private final NodeId source;

  CarrierGossip(Seat seat, Timers timers) {
    RandomGenerator random = seat.entropy().newRandom();
    Vote vote = new Vote(timers, seat.stream(), seat.state());
    source = seat.epoch().source();
    membership =
        new Membership(seat.messenger(), timers, random, seat.role(), vote, Membership.CYCLE_NS);
    board = new NoticeBoard(seat, timers, membership, random);
    sampleMaker = membership.isRoot() ? new SampleMaker(seat, timers, membership, random) : null;
    SigningKey key = seat.channelKey();
    announcer = key == null ? null : new Announcer(seat, timers, key, membership, board);
    if (key != null) {
      timers.every(Nanos.SECOND, Nanos.SECOND, () -> emitSample(key));
    }
  }

  private void emitSample(SigningKey key) {
    if (sampleMaker != null) {
      sampleMaker.emit(key, board.words().title(), board.census());
    }
  }

  @Override
  public void meet(Contact peer) {
    if (peer.id().equals(source)) {
      meetRoot(peer);
    }
    membership.meet(peer);
  }

  @Override
  public void meetRoot(Contact root) {
    membership.meetRoot(root);
    if (sampleMaker != null) {
      sampleMaker.meetRoot(root);
    }
  }

  /** The source has the count before it signs it, and with more ASes. */
  @Override
  public Audience audience() {
    return (announcer != null ? announcer.census() : board.census()).toAudience();
  }

  @Override
  public Notices notices() {
    return board.words();
  }

  @Override
  public List<Contact> ringLinks() {
    return membership.ringLinks();
  }

  @Override
  public List<Contact> randomLinks() {
    return membership.randomLinks();
  }

  @Override
  public List<Contact> roots() {
    Map<NodeId, Contact> roots = new LinkedHashMap<>();
    membership.rootsMet().forEach(root -> roots.put(root.id(), root));
    membership.mirrors().forEach(root -> roots.putIfAbsent(root.id(), root));
    return List.copyOf(roots.values());
  }

  @Override
  public long clock() {
    return board.clock();
  }

  @Override
  public void piggyback(Supplier<byte[]> own, BiConsumer<Contact, byte[]> onHeard) {
    board.piggyback(own, onHeard);
  }

  @Override
  public void leave() {
    membership.leave();
  }

  @Override
  public int stateEntries() {
    return membership.stateEntries() + (sampleMaker == null ? 0 : sampleMaker.stateEntries());
  }
}
