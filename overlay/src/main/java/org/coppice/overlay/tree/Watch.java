package org.coppice.overlay.tree;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.stream.Publisher;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Beat;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Report;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** Reports to the parents, and judges them by the stream: dead, withholding, or merely poor. */
final class Watch {
  private static final long REPORT_NS = Nanos.SECOND;
  private static final long PROMPT_REPORT_NS = Nanos.millis(100);

  /** Two missed heartbeats: the parent is asked for a sign of life. */
  static final long QUIET_NS = 2 * Publisher.HEARTBEAT_NS;

  private static final long WITHHOLDING_NS = Nanos.millis(900);

  /** With the whole stream silent, a parent that answers is probably not at fault. */
  private static final long STARVED_NS = Nanos.seconds(4);

  /** New parents are the peers that gossip relies on too, so they are not all tried at once. */
  private static final long STAGGER_NS = Nanos.millis(600);

  /** Gossip may bring the stream for this long before this node stops forwarding it. */
  private static final long GOSSIP_ALONE_NS = Nanos.millis(400);

  private static final double POOR = 0.6;

  private final Position position;
  private final Children children;
  private final List<Branch> branches;
  private final Branch.Owner owner;
  private final Context context;

  /** When any parent last did its job, and since when some parent has without a break. */
  private long servedNs = Nanos.LONG_AGO;

  private long flowingSinceNs;
  private long poorAllowedNs = Nanos.LONG_AGO;
  private long gossipAloneNs;

  Watch(Position position, Children children, List<Branch> branches, Branch.Owner owner) {
    this.position = position;
    this.children = children;
    this.branches = branches;
    this.owner = owner;
    context = position.context;
  }

  /** Something came down a tree; {@code isService} if it is what the tree is for. */
  void onStream(Contact from, int tree, boolean isService) {
    Parent parent = position.parent(tree);
    if (parent != null && parent.is(from)) {
      parent.silentNs = 0;
      if (isService) {
        parent.unservedNs = 0;
        flowingSinceNs =
            context.nowNs() - servedNs > 2 * QUIET_NS ? context.nowNs() : flowingSinceNs;
        servedNs = context.nowNs();
        if (parent.isLost) {
          branches.get(tree).restore(parent);
        }
      }
    }
  }

  void onBeat(Contact from, Beat beat) {
    Parent parent = position.parent(beat.tree());
    if (parent == null || !parent.is(from)) {
      if (!branches.get(beat.tree()).isSearching()) {
        context.messenger().send(from, new Leave(beat.tree()));
      }
      return;
    }
    parent.peer = from;
    parent.silentNs = 0;
    if (beat.lineage() != null) {
      parent.setLineage(beat.lineage());
    }
    if (beat.isUrgent()) {
      report(beat.tree(), parent, false);
    }
  }

  void tick(long tickNs) {
    timeGossipAlone(tickNs);
    for (Branch branch : branches) {
      Parent parent = position.parent(branch.tree);
      if (parent != null) {
        parent.silentNs += tickNs;
        parent.unservedNs += tickNs;
        reportIfDue(branch.tree, parent);
        if (!parent.isLost) {
          judge(branch, parent);
        }
      }
    }
  }

  void report(int tree, Parent parent, boolean isUrgent) {
    parent.reported = children.summary(tree);
    parent.offered = parent.isRoot() ? owner.offer(tree) : 0;
    parent.reportedNs = context.nowNs();
    context.messenger().hold(parent.peer.id());
    int loss = (int) Math.max(0, Math.round(100 * (typicalQuality(parent) - parent.quality())));
    context
        .messenger()
        .send(
            parent.peer,
            new Report(
                tree, isUrgent, parent.lineageChecksum(), loss, parent.offered, parent.reported));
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
    if (context.nowNs() - servedNs < QUIET_NS) {
      gossipAloneNs = 0;
    } else if (context.nowNs() - position.newestNs() < QUIET_NS
        && position.color != Position.NO_COLOR) {
      Parent parent = position.liveParent(position.color);
      gossipAloneNs += parent != null && parent.unservedNs > 2 * QUIET_NS ? tickNs : 0;
    }
    position.livesOnGossip = gossipAloneNs >= GOSSIP_ALONE_NS;
  }

  private void reportIfDue(int tree, Parent parent) {
    long sinceNs = context.nowNs() - parent.reportedNs;
    if (sinceNs < PROMPT_REPORT_NS) {
      return;
    }
    boolean isQuiet = parent.silentNs >= QUIET_NS && (!parent.isLost || sinceNs >= REPORT_NS / 2);
    boolean mayHaveNews = position.serves(tree) || parent.reported.width() > 0;
    if (isQuiet
        || sinceNs >= REPORT_NS
        || (mayHaveNews && children.summary(tree).differsMuchFrom(parent.reported))) {
      report(tree, parent, isQuiet);
    }
  }

  /** The handshakes for a rescue run while the parent has its last chance to answer. */
  private void prepareSpares(Parent parent) {
    Lineage lineage = parent.lineage();
    Stream.concat(Stream.ofNullable(lineage.grandparent()), lineage.spares().stream().limit(2))
        .filter(spare -> context.messenger().admit(spare, parent.peer))
        .forEach(context.messenger()::prepare);
  }

  /** Time for one unanswered request, or for three to five where datagrams get lost. */
  private long deadAfterNs(Parent parent) {
    double quality = typicalQuality(null);
    long requestsNs = Nanos.millis(quality > 0.99 ? 50 : quality > 0.88 ? 250 : 450);
    return QUIET_NS + requestsNs + context.messenger().rttNs(parent.peer.id());
  }

  private void judge(Branch branch, Parent parent) {
    // With nothing on any tree the fault is unlikely to be this parent's, even if gossip brings the
    // stream.
    boolean flowsElsewhere = context.nowNs() - servedNs < QUIET_NS;
    if (parent.silentNs > QUIET_NS && parent.silentNs >= deadAfterNs(parent)) {
      branch.replace(parent, true, true);
    } else if (parent.unservedNs >= STARVED_NS + branch.tree * STAGGER_NS
        || (parent.unservedNs >= WITHHOLDING_NS
            && flowsElsewhere
            && servedNs - flowingSinceNs >= WITHHOLDING_NS)) {
      branch.replace(parent, true, flowsElsewhere);
    } else if (parent.quality() < POOR
        && parent.isJudged()
        && parent.unservedNs < QUIET_NS
        && context.nowNs() >= poorAllowedNs
        && !branch.isSearching()
        && parent.quality() < POOR * typicalQuality(parent)) {
      poorAllowedNs = context.nowNs() + Nanos.seconds(2);
      branch.replace(parent, false, true);
    } else if (parent.silentNs == QUIET_NS && flowsElsewhere && typicalQuality(null) > 0.9) {
      prepareSpares(parent);
    }
  }
}
