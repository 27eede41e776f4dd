package org.coppice.overlay.chat;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.coppice.overlay.committee.Committee;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Rumors;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** Who is who among those that order the chat, as this node knows it. */
final class Council {
  private final Seat seat;
  private final Forum forum;
  private final Committee committee;
  private final Transcript transcript;
  private @Nullable Contact source;

  Council(Seat seat, Forum forum, Committee committee, Transcript transcript) {
    this.seat = seat;
    this.forum = forum;
    this.committee = committee;
    this.transcript = transcript;
  }

  List<Delegate> members() {
    return committee.members();
  }

  long serial() {
    return committee.serial();
  }

  int majority() {
    return members().size() / 2 + 1;
  }

  /** The members but for this node. */
  List<Contact> others() {
    return members().stream().map(Delegate::contact).filter(it -> !isSelf(it)).toList();
  }

  @Nullable Delegate member(Contact peer) {
    return members().stream()
        .filter(it -> it.contact().id().equals(peer.id()))
        .findFirst()
        .orElse(null);
  }

  /** The key with which this node signs as the source or as a member, if it is either. */
  @Nullable SigningKey ownKey() {
    return seat.channelKey() != null ? seat.channelKey() : committee.ownKey();
  }

  boolean isSelf(Contact peer) {
    return peer.id().equals(seat.messenger().self().id());
  }

  boolean isSource(Contact peer) {
    return peer.id().equals(seat.epoch().source());
  }

  boolean isRoot(Contact peer) {
    return isSource(peer) || forum.roots().stream().anyMatch(it -> it.id().equals(peer.id()));
  }

  /** A source behind a NAT is reached by the way on which it called. */
  void onHeard(Contact peer) {
    if (isSource(peer)) {
      source = peer;
    }
  }

  @Nullable Contact source() {
    return source != null
        ? source
        : forum.roots().stream().filter(this::isSource).findFirst().orElse(null);
  }

  boolean holdsMandate() {
    SigningKey key = ownKey();
    return key != null && isLeader(key.channelKey());
  }

  boolean isLeader(ChannelKey key) {
    Mandate mandate = transcript.mandate();
    return mandate != null && mandate.leader().equals(key);
  }

  /** Null if the holder of the mandate has lost its seat. */
  @Nullable Contact leader() {
    return isLeader(seat.epoch().key())
        ? source()
        : members().stream()
            .filter(it -> isLeader(it.key()))
            .map(Delegate::contact)
            .findFirst()
            .orElse(null);
  }

  /** The line of succession. It is drawn anew each term, so that no member stays first in it. */
  List<Contact> successors() {
    long term = transcript.term();
    Map<Long, Contact> byLot = new TreeMap<>();
    for (Delegate member : members()) {
      if (!isLeader(member.key())) {
        byte[] lot = new WireWriter().varint(term).raw(member.key().bytes()).toBytes();
        byLot.put(Rumors.idOf(lot), member.contact());
      }
    }
    return List.copyOf(byLot.values());
  }

  /** Those to whom a line can be handed, or who must have every batch. */
  List<Contact> doors() {
    if (seat.messenger().self().isPage()) {
      return forum.randomLinks();
    }
    List<Contact> members = others();
    return members.isEmpty() ? forum.roots() : members;
  }
}
