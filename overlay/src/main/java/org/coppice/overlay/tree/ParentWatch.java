package org.coppice.overlay.tree;

import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.wire.Contact;

/** Judges the parents by the stream: dead, withholding, or merely poor. */
final class ParentWatch {
  private static final double POOR = 0.6;

  private final Position position;
  private final List<Attachment> attachments;
  private final IntSupplier crowd;
  private final Context context;
  private final TreeTimings timings;

  /** When any parent last did its job, and since when some parent has without a break. */
  private long servedNs = Nanos.LONG_AGO;

  private long flowingSinceNs;
  private long poorAllowedNs = Nanos.LONG_AGO;
  private long gossipAloneNs;

  ParentWatch(Position position, List<Attachment> attachments, IntSupplier crowd) {
    this.crowd = crowd;
    this.position = position;
    this.attachments = attachments;
    context = position.context;
    timings = position.timings;
  }

  /** Something came down a tree; {@code isService} if it is what the tree is for. */
  void onStream(Contact from, int tree, boolean isService) {
    Parent parent = position.parent(tree);
    if (parent == null || !parent.is(from)) {
      return;
    }
    parent.onStream(isService);
    if (isService) {
      long nowNs = context.nowNs();
      flowingSinceNs = nowNs - servedNs > 2 * timings.quietNs() ? nowNs : flowingSinceNs;
      servedNs = nowNs;
      if (parent.isLost()) {
        attachments.get(tree).onParentBack(parent);
      }
    }
  }

  void tick(long tickNs) {
    timeGossipAlone(tickNs);
    for (Attachment attachment : attachments) {
      Parent parent = position.parent(attachment.tree);
      if (parent != null) {
        parent.onTick(tickNs);
        if (!parent.isLost()) {
          judge(attachment, parent);
        }
      }
    }
  }

  /** Only gossip brings it the stream, so what it forwarded would come late to all below it. */
  boolean livesOnGossip() {
    return gossipAloneNs >= 2 * timings.quietNs();
  }

  /** A parent that is dead will soon be replaced, so only the time under a live one counts. */
  private void timeGossipAlone(long tickNs) {
    if (context.nowNs() - servedNs < timings.quietNs()) {
      gossipAloneNs = 0;
    } else if (context.nowNs() - position.newestNs() < timings.quietNs()
        && position.color() != Color.NO_TREE) {
      Parent parent = position.liveParent(position.color());
      gossipAloneNs += parent != null && parent.unservedNs() > 2 * timings.quietNs() ? tickNs : 0;
    }
  }

  private void judge(Attachment attachment, Parent parent) {
    // With nothing on any tree the fault is unlikely to be this parent's.
    boolean flowsElsewhere = context.nowNs() - servedNs < timings.quietNs();
    long rttNs = context.messenger().rttNs(parent.peer().id());
    if (parent.silentNs() > timings.quietNs()
        && parent.silentNs() >= timings.deadNs(rttNs, position.typicalQuality(null))) {
      attachment.onParentFailed(parent, true);
    } else if (parent.unservedNs() >= timings.starvedNs(attachment.tree, crowd.getAsInt() > 0)
        || (parent.unservedNs() >= timings.withholdingNs()
            && flowsElsewhere
            && servedNs - flowingSinceNs >= timings.withholdingNs())) {
      attachment.onParentFailed(parent, flowsElsewhere);
    } else if (parent.quality() < POOR
        && parent.isJudged()
        && parent.unservedNs() < timings.quietNs()
        && context.nowNs() >= poorAllowedNs
        && !attachment.isSearching()
        && parent.quality() < POOR * position.typicalQuality(parent)) {
      poorAllowedNs = context.nowNs() + timings.reportNs();
      attachment.onParentPoor(parent);
    } else if (parent.silentNs() == timings.quietNs()
        // One that has long had nothing to send is quiet again and again, and is no sign of a
        // crash.
        && parent.unservedNs() < 2 * timings.quietNs()
        && flowsElsewhere
        && position.typicalQuality(null) > 0.9) {
      prepareSpares(parent);
    }
  }

  /** The handshakes for a rescue run while the parent has its last chance to answer. */
  private void prepareSpares(Parent parent) {
    Lineage lineage = parent.lineage();
    Stream.concat(Stream.ofNullable(lineage.grandparent()), lineage.spares().stream().limit(2))
        .filter(spare -> context.messenger().admit(spare, parent.peer()))
        .forEach(context.messenger()::prepare);
  }
}
