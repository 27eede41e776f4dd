package org.coppice.overlay.tree;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** This node's parents and children, as the rest of the node sees them. */
public final class Edges {
  private final Position position;
  private final Slots slots;

  Edges(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
  }

  public List<Edge> toParents() {
    return trees().mapToObj(this::toParent).filter(Objects::nonNull).toList();
  }

  public List<Edge> toChildren() {
    return slots.all().stream().map(this::toChild).toList();
  }

  /** The parents that were heard a moment ago. */
  public List<Contact> answeringParents() {
    return trees()
        .mapToObj(position::liveParent)
        .filter(parent -> parent != null && parent.silentNs() < position.timings.quietNs())
        .map(parent -> parent.peer())
        .distinct()
        .toList();
  }

  /**
   * A parent from whom the way leads to a root and never back: that of this node's color, or for a
   * leaf any that is no lender.
   */
  public @Nullable Contact upward() {
    Parent parent = parentUpward();
    return parent == null ? null : parent.peer();
  }

  /** Whether the parent {@link #upward} is no root, and still answers, with or without a stream. */
  public boolean hangsOnARelay() {
    Parent parent = parentUpward();
    return parent != null && !parent.isRoot() && parent.silentNs() < position.timings.reportNs();
  }

  /** Whether the parent {@link #upward} is a root, alive or not. */
  public boolean hangsOnARoot() {
    Parent parent = parentUpward();
    return parent != null && parent.isRoot();
  }

  private @Nullable Parent parentUpward() {
    int count = position.context.layout().trees();
    int first =
        position.color() != Color.NO_TREE
            ? position.color()
            : position.context.self().id().hashCode();
    for (int step = 0; step < count; step++) {
      Parent parent = position.parent(Math.floorMod(first + step, count));
      if (parent != null && !parent.isLoan) {
        return parent;
      }
    }
    return null;
  }

  private IntStream trees() {
    return IntStream.range(0, position.context.layout().trees());
  }

  private @Nullable Edge toParent(int tree) {
    Parent parent = position.liveParent(tree);
    return parent == null
        ? null
        : edge(
            tree, parent.peer(), parent.lineage().depth() + 1, 1 + slots.fed(tree), parent.isLoan);
  }

  private Edge toChild(Slot child) {
    int depth = position.depth(child.tree) + 1;
    return edge(child.tree, child.peer(), depth, child.claim().size(), child.isLoan);
  }

  private Edge edge(int tree, Contact peer, int depth, int size, boolean isLoan) {
    long rttNs = position.context.messenger().rttNs(peer.id());
    return new Edge(tree, peer, rttNs, depth, size, isLoan);
  }
}
