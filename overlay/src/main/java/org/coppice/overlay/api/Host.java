package org.coppice.overlay.api;

import java.util.List;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;

/** What a node needs from whatever runs it. Called on the node's thread; nothing here may block. */
public interface Host {
  /** How a host carries datagrams. */
  enum Kind {
    /** By UDP alone, as release 0.1.0 does. */
    UDP_ONLY,
    /** By UDP, and it answers pages by WebRTC on the same port. */
    NATIVE,
    /** It is a page: by WebRTC alone, on one connection for each peer. */
    PAGE
  }

  /**
   * Sends a UDP payload. The array is never changed afterwards, and may go to many addresses.
   * Datagrams for one address tend to come in a row: equal in size, and then a shorter one.
   */
  void send(Address to, byte[] datagram);

  /** Whether the host has {@link #sendFromOtherPort}, and so helps others check their ports. */
  default boolean checksPorts() {
    return false;
  }

  /** Sends a UDP payload from a port that no peer knows. Nothing is read there. */
  default void sendFromOtherPort(Address to, byte[] datagram) {}

  /** Where an address is, or {@link Place#UNKNOWN}. A node asks again now and then. */
  Place locate(Address address);

  /** Whether the address and port are this node's own socket, with no NAT between. */
  boolean isOwn(Address address);

  /**
   * The socket's own addresses, or none if they are not known. A node does not call a family that a
   * list lacks, and offers a public address in it to peers that it met in the other family.
   */
  default List<Address> addresses() {
    return List.of();
  }

  /**
   * Milliseconds since 1970, or 0 if the host does not know. A source dates its blocks by it, and a
   * viewer that hears only from mirrors refuses old ones. A source's host that gives it must let
   * the node's time run on while the computer sleeps.
   */
  default long calendarMs() {
    return 0;
  }

  /** Never changes. */
  default Kind kind() {
    return Kind.UDP_ONLY;
  }

  /**
   * Pages only: a call to the peer begins, so make a connection unless there is one that works.
   * Give its description to {@code Node.describe} once it has a candidate, but not from within this
   * call.
   */
  default void openPath(Address peer) {}

  /**
   * Pages only: another page offers a connection. Answer it in place of any other under that
   * address, and give the answer to {@code Node.describe}. An offer may be repeated.
   */
  default void onOffer(Address peer, Description offer) {}

  /** Pages only: the page that this one has called answers. An answer may be repeated. */
  default void onAnswer(Address peer, Description answer) {}
}
