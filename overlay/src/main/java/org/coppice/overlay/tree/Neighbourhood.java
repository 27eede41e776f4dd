package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.committee.Brokerage;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** What the trees need from the rest of the node. */
public interface Neighbourhood {
  /** The roots that have welcomed this node, best first. */
  List<Contact> roots();

  /** This node's dealings with the committee; null at a root. */
  @Nullable Brokerage brokerage();

  /** The number of the rendition that the trees carry. */
  int rendition();

  /** Whether the source has made the peer a mirror. */
  boolean isMirror(NodeId peer);

  Reachability reachability();

  void onReachedFromSymmetricNat(Contact peer);

  /** A new parent or child. */
  void onNeighbour(Contact peer);

  /** This root has accepted a child that already has others waiting below it. */
  void onBranch(int tree, Contact child);

  /** A child has answered no probe. */
  void onDead(NodeId peer);
}
