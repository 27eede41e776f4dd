package org.coppice.overlay.tree;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Beat;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Report;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** Reports to the parents, and judges them by the stream: dead, withholding, or merely poor. */
final class Vigil {
  private static final double POOR = 0.6;

  private final Position position;
  private final Slots slots;
  private final List<Attachment> attachments;
  private final Attachment.Owner owner;
  private final Context context;
  private final TreeTimings timings;

  /** When any parent last did its job, and since when some parent has without a break. */
  private long servedNs = Nanos.LONG_AGO;

  private long flowingSinceNs;
  private long poorAllowedNs = Nanos.LONG_AGO;
  private long gossipAloneNs;

  Vigil(Position position, Slots slots, List<Attachment> attachments, Attachment.Owner owner) {
    this.position = position;
    this.slots = slots;
    this.attachments = attachments;
    this.owner = owner;
    context = position.context;
    timings = position.timings;
  }

  /** Something came down a tree; {@code isService} if it is what the tree is for. */
  void onStream(Contact from, int tree, boolean isService) {
    Parent parent = position.parent(tree);
    if (parent != null && parent.is(from)) {
      parent.onStream(isService);
      if (isService) {
        flowingSinceNs =
            context.nowNs() - servedNs > 2 * timings.quietNs() ? context.nowNs() : flowingSinceNs;
        servedNs = context.nowNs();
        if (parent.isLost()) {
          attachments.get(tree).restore(parent);
        }
      }
    }
  }

  void onBeat(Contact from, Beat beat) {
    Parent parent = position.parent(beat.tree());
    if (parent == null || !parent.is(from)) {
      if (!attachments.get(beat.tree()).isSearching()) {
        context.messenger().send(from, new Leave(beat.tree()));
      }
      return;
    }
    parent.onBeat(from, beat.lineage());
    if (beat.isUrgent()) {
      report(beat.tree(), parent, false);
    }
  }

  void tick(long tickNs) {
    timeGossipAlone(tickNs);
    for (Attachment attachment : attachments) {
      Parent parent = position.parent(attachment.tree);
      if (parent != null) {
        parent.onTick(tickNs);
        reportIfDue(attachment.tree, parent);
        if (!parent.isLost()) {
          judge(attachment, parent);
        }
      }
    }
  }

  void report(int tree, Parent parent, boolean isUrgent) {
    parent.onReported(slots.summary(tree), context.nowNs());
    int offer = parent.isRoot() ? owner.offer(tree) : 0;
    context.messenger().hold(parent.peer().id());
    int loss = (int) Math.max(0, Math.round(100 * (typicalQuality(parent) - parent.quality())));
    context
        .messenger()
        .send(
            parent.peer(),
            new Report(tree, isUrgent, parent.lineageChecksum(), loss, offer, parent.reported()));
  }

  /**
   * The median quality of the data parents other than {@code except}, or its own if it is alone.
   */
  double typicalQuality(@Nullable Parent except) {
    double[] others = new double[context.layout().dataTrees()];
    int count = 0;
    for (int tree = 0; tree < others.length; tree++) {
      Parent parent = position.liveParent(tree);
      if (parent != null && parent != except) {
        others[count++] = parent.quality();
      }
    }
    Arrays.sort(others, 0, count);
    return count > 0 ? others[count / 2] : except == null ? 1 : except.quality();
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

  /** Only gossip brings it the stream, so what it forwarded would come late to all below it. */
  boolean livesOnGossip() {
    return gossipAloneNs >= 2 * timings.quietNs();
  }

  private void reportIfDue(int tree, Parent parent) {
    long sinceNs = context.nowNs() - parent.reportedNs();
    if (sinceNs < timings.promptNs()) {
      return;
    }
    boolean isQuiet =
        parent.silentNs() >= timings.quietNs()
            && (!parent.isLost() || sinceNs >= timings.reportNs() / 2);
    boolean mayHaveNews = position.serves(tree) || parent.reported().width() > 0;
    if (isQuiet
        || sinceNs >= timings.reportNs()
        || (mayHaveNews && slots.summary(tree).differsMuchFrom(parent.reported()))) {
      report(tree, parent, isQuiet);
    }
  }

  /** The handshakes for a rescue run while the parent has its last chance to answer. */
  private void prepareSpares(Parent parent) {
    Lineage lineage = parent.lineage();
    Stream.concat(Stream.ofNullable(lineage.grandparent()), lineage.spares().stream().limit(2))
        .filter(spare -> context.messenger().admit(spare, parent.peer()))
        .forEach(context.messenger()::prepare);
  }

  private void judge(Attachment attachment, Parent parent) {
    // With nothing on any tree the fault is unlikely to be this parent's, even if gossip brings the
    // stream.
    boolean flowsElsewhere = context.nowNs() - servedNs < timings.quietNs();
    if (parent.silentNs() > timings.quietNs()
        && parent.silentNs()
            >= timings.deadNs(
                context.messenger().rttNs(parent.peer().id()), typicalQuality(null))) {
      attachment.replace(parent, true, true);
    } else if (parent.unservedNs() >= timings.starvedNs(attachment.tree)
        || (parent.unservedNs() >= timings.withholdingNs()
            && flowsElsewhere
            && servedNs - flowingSinceNs >= timings.withholdingNs())) {
      attachment.replace(parent, true, flowsElsewhere);
    } else if (parent.quality() < POOR
        && parent.isJudged()
        && parent.unservedNs() < timings.quietNs()
        && context.nowNs() >= poorAllowedNs
        && !attachment.isSearching()
        && parent.quality() < POOR * typicalQuality(parent)) {
      poorAllowedNs = context.nowNs() + 2 * timings.reportNs();
      attachment.replace(parent, false, true);
    } else if (parent.silentNs() == timings.quietNs()
        && flowsElsewhere
        && typicalQuality(null) > 0.9) {
      prepareSpares(parent);
    }
  }
}
