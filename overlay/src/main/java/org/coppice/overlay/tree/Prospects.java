package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Ping;
import org.coppice.overlay.wire.Contact;

/** How one rendition's trees stand at this node, for the choice among renditions. */
public final class Prospects {
  private final Position position;
  private final Slots slots;
  private final Room room;
  private final Handovers handovers;
  private Approach approach = Approach.USUAL;
  private int pings;

  Prospects(Position position, Slots slots, Room room, Handovers handovers) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    this.handovers = handovers;
  }

  public void setApproach(Approach next) {
    approach = next;
    share().cap(next.mostUpload());
  }

  public Uplink.Share share() {
    return position.budget.share();
  }

  public int dataParents() {
    return position.dataParents();
  }

  /** For about how many more viewers this root and all below it have free slots. */
  public int seats() {
    int trees = position.context.layout().dataTrees();
    long free = Math.max(0, position.budget.ample() - slots.load()) / position.budget.cost(0);
    for (int tree = 0; tree < trees; tree++) {
      free += room.below(tree);
    }
    return (int) Math.max(slots.isEmpty() ? 1 : 0, free / trees);
  }

  /** When one of its present parents last asked it to move. */
  public long askedToMoveNs() {
    long askedNs = Nanos.LONG_AGO;
    for (int tree = 0; tree < position.context.layout().dataTrees(); tree++) {
      Parent parent = position.liveParent(tree);
      askedNs = parent == null ? askedNs : Math.max(askedNs, parent.askedToMoveNs());
    }
    return askedNs;
  }

  /** Times a round trip to each parent in turn. The link reads the answer. */
  public void pingParent() {
    int trees = position.context.layout().trees();
    for (int tried = 0; tried < trees; tried++) {
      pings = (pings + 1) % trees;
      Parent parent = position.parent(pings);
      if (parent != null) {
        position.context.messenger().send(parent.peer(), new Ping(0, 0, false, 0));
        return;
      }
    }
  }

  /** Tells all children that they have lost their slots. */
  public void dismissChildren() {
    handovers.dropAll(slots.all());
  }

  public void giveBack(Contact parent, int tree) {
    position.context.messenger().send(parent, new Leave(tree));
  }

  <T> List<T> sought(List<T> byTree) {
    return approach.trees() < byTree.size() ? byTree.subList(0, approach.trees()) : byTree;
  }

  Stake stake(int tree, Stake usual) {
    return approach.isModest() && !position.isColor(tree) && slots.on(tree).isEmpty()
        ? Stake.PROTECTION
        : usual;
  }
}
