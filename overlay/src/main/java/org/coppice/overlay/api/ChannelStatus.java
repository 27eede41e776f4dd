package org.coppice.overlay.api;

import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of a node's part in one channel.
 *
 * @param layout the default until a root has answered
 * @param color null for a root, and for a node that forwards nothing
 * @param slots how many children its upload allows at the stream's rate
 * @param moves how many times it has replaced a parent or changed color
 * @param shortage known to roots only
 * @param isOnCommittee it answers joins for the source
 */
public record ChannelStatus(
    ChannelKey key,
    Role role,
    ChannelState state,
    Layout layout,
    boolean hasChat,
    Notices notices,
    Audience audience,
    @Nullable Integer color,
    int slots,
    long moves,
    List<Edge> parents,
    List<Edge> children,
    StreamStatus stream,
    Shortage shortage,
    Renditions renditions,
    boolean isOnCommittee) {

  public ChannelStatus(
      ChannelKey key,
      Role role,
      ChannelState state,
      Layout layout,
      boolean hasChat,
      Notices notices,
      Audience audience,
      @Nullable Integer color,
      int slots,
      long moves,
      List<Edge> parents,
      List<Edge> children,
      StreamStatus stream,
      Shortage shortage,
      Renditions renditions) {
    this(
        key,
        role,
        state,
        layout,
        hasChat,
        notices,
        audience,
        color,
        slots,
        moves,
        parents,
        children,
        stream,
        shortage,
        renditions,
        false);
  }

  public ChannelStatus(
      ChannelKey key,
      Role role,
      ChannelState state,
      Layout layout,
      boolean hasChat,
      Notices notices,
      Audience audience,
      @Nullable Integer color,
      int slots,
      long moves,
      List<Edge> parents,
      List<Edge> children,
      StreamStatus stream,
      Shortage shortage) {
    this(
        key,
        role,
        state,
        layout,
        hasChat,
        notices,
        audience,
        color,
        slots,
        moves,
        parents,
        children,
        stream,
        shortage,
        Renditions.NONE);
  }

  public ChannelStatus(
      ChannelKey key,
      Role role,
      ChannelState state,
      Layout layout,
      boolean hasChat,
      Notices notices,
      Audience audience,
      @Nullable Integer color,
      int slots,
      long moves,
      List<Edge> parents,
      List<Edge> children,
      StreamStatus stream) {
    this(
        key,
        role,
        state,
        layout,
        hasChat,
        notices,
        audience,
        color,
        slots,
        moves,
        parents,
        children,
        stream,
        Shortage.NONE);
  }

  /** How many of its children it feeds on a tree that is not its color. */
  public int lent() {
    return (int) children.stream().filter(Edge::isLoan).count();
  }

  /** How many trees it gets from a node of another color. */
  public int borrowed() {
    return (int) parents.stream().filter(Edge::isLoan).count();
  }

  /**
   * A parent or a child on one tree.
   *
   * @param depth the hops from the root to the lower end of the edge
   * @param subtree the nodes fed through the edge, its lower end included
   * @param isLoan the upper end has another color, and the lower end is a leaf on this tree
   */
  public record Edge(int tree, Contact peer, long rttNs, int depth, int subtree, boolean isLoan) {
    public Edge(int tree, Contact peer, long rttNs, int depth, int subtree) {
      this(tree, peer, rttNs, depth, subtree, false);
    }
  }
}
