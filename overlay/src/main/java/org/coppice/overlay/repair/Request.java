package org.coppice.overlay.repair;

import java.util.HashSet;
import java.util.Set;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** The pursuit of one overdue block. It ends when the block is whole or given up. */
final class Request {
  enum State {
    /** There is nobody to ask. */
    STUCK,
    /** A helper's answer is awaited. */
    ASKED,
    /** The helper has said that it cannot make the block whole. */
    REFUSED
  }

  private final Set<NodeId> lacking = new HashSet<>();
  private State state = State.STUCK;
  private @Nullable NodeId helper;
  private @Nullable Contact named;
  private int asks;
  private long askedNs;
  private long nextNs;

  State state() {
    return state;
  }

  int asks() {
    return asks;
  }

  /** When to ask again. */
  long nextNs() {
    return nextNs;
  }

  /** The relay that a helper has pointed to. */
  @Nullable Contact named() {
    return named;
  }

  /** The helper whose answer is awaited. */
  @Nullable NodeId awaited() {
    return state == State.ASKED ? helper : null;
  }

  long askedNs() {
    return askedNs;
  }

  boolean wasRefusedBy(NodeId peer) {
    return lacking.contains(peer);
  }

  void onAsked(NodeId peer, long nowNs, long againNs) {
    state = State.ASKED;
    helper = peer;
    asks++;
    askedNs = nowNs;
    nextNs = againNs;
  }

  /** Those who refused may have the block by the next try. */
  void onNobodyToAsk(long againNs) {
    state = State.STUCK;
    helper = null;
    lacking.clear();
    nextNs = againNs;
  }

  void onRefused(NodeId peer, @Nullable Contact holder, long againNs) {
    state = State.REFUSED;
    lacking.add(peer);
    named = holder != null ? holder : named;
    nextNs = againNs;
  }

  /** A peer says that it has the block. Returns whether to ask at once. */
  boolean onAdvert(NodeId peer, long nowNs) {
    lacking.remove(peer);
    if (state == State.REFUSED && peer.equals(helper)) {
      state = State.ASKED;
    } else if (state == State.STUCK) {
      nextNs = nowNs;
    }
    return state == State.STUCK;
  }
}
