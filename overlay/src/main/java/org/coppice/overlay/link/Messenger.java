package org.coppice.overlay.link;

import java.util.function.BiConsumer;
import java.util.function.Function;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;

/**
 * One channel's way to talk to other nodes. Messages are authenticated and encrypted per link, and
 * may be lost or reordered but never duplicated.
 */
public interface Messenger {
  /** This node as its peers see it. The address and place may change. */
  Contact self();

  /**
   * Sends a message, after a handshake if there is no link yet. A new link costs each end about 150
   * bytes and 0.3 ms of CPU; an idle one is forgotten after half a minute.
   */
  void send(Contact to, Message message);

  /**
   * Checks a contact that a peer has named, and notes the peer as one who can arrange a hole punch.
   *
   * @return false if the contact must be dropped: it is this node, is shunned, or has an address of
   *     narrower scope than the introducer's
   */
  boolean admit(Contact told, Contact introducer);

  /** Handles one message type. The handler gets the authenticated sender. */
  <M extends Message> void on(
      int type, Function<WireReader, M> reader, BiConsumer<Contact, M> handler);

  /** Whether a message to the node would leave without a handshake. */
  boolean isLinked(NodeId peer);

  /** Whether a linked peer can talk to pages. One that cannot gets blanks for their contacts. */
  default boolean knowsPages(NodeId peer) {
    return false;
  }

  /** Whether a handshake with the peer is under way. What waits for it is lost if it fails. */
  default boolean isCalling(Contact peer) {
    return false;
  }

  /**
   * Whether a call to the peer has failed in the last 20 s, and there is no link with it. A message
   * to it would still bring a new call.
   */
  default boolean isUnreachable(NodeId peer) {
    return false;
  }

  /** Whether this node's messages queue, so that one which can be done without should be. */
  default boolean isBehind() {
    return false;
  }

  /** The smoothed round trip to a linked node, else a cautious guess. */
  long rttNs(NodeId peer);

  /**
   * Keeps the link with a parent or child for some seconds more, however crowded this node is. Only
   * such peers pass introductions on, and swap their other addresses unasked.
   */
  default void hold(NodeId peer) {}

  /** Drops a peer that sent a forgery, and refuses it for a while, unless it is a root. */
  void shun(NodeId peer);

  /** Shakes hands with an admitted peer now, so that a message that may follow need not wait. */
  default void prepare(Contact peer) {}
}
