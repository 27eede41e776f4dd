package org.coppice.overlay.repair;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.repair.BlockGossip.Holder;
import org.coppice.overlay.repair.HelperChoice.Candidate;
import org.coppice.overlay.repair.HelperChoice.Prospect;
import org.coppice.overlay.repair.RepairMessage.Ask;
import org.coppice.overlay.repair.Shortfall.Gap;
import org.coppice.overlay.stream.Fronts;
import org.coppice.overlay.stream.Fronts.Outlook;
import org.coppice.overlay.stream.Shape;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/** Shares out what a block lacks among the helpers, and sends them the requests. */
final class Asker {
  /** How a block is waited for. */
  enum Urgency {
    /** The trees flow. Near the deadline, a request is repeated before its answer is due. */
    LIVE,
    /** The trees flow, too slowly. Copies lengthen their queues, so fewer are risked. */
    LATE,
    /** No tree flows, and the parents are no help. */
    CUT_OFF,
    /** It is for a late start. */
    BACKFILL
  }

  /** A block that is not whole, with the time left to its deadline and the rate of loss. */
  record Need(int block, Urgency urgency, long leftNs, double loss, BlockRequest request) {}

  /** The chance that every try for a block fails, which sets how many are made. */
  private static final double TOLERATED = 1e-4;

  private final Context context;
  private final RepairTimings timings;
  private final Fronts fronts;
  private final Repairer.Helpers helpers;
  private final BlockGossip gossip;
  private final HelperChoice choice;
  private final boolean asksParents;

  Asker(
      Context context,
      Fronts fronts,
      Repairer.Helpers helpers,
      BlockGossip gossip,
      HelperChoice choice,
      Set<Rung> rungs) {
    this.context = context;
    this.timings = context.timings().repair();
    this.fronts = fronts;
    this.helpers = helpers;
    this.gossip = gossip;
    this.choice = choice;
    asksParents = rungs.contains(Rung.PARENT);
  }

  /** Returns false if there was nobody to ask for something that this node needs. */
  boolean askForFragments(Need need, Shape shape, List<Gap> gaps) {
    Map<Contact, BitSet> shares = new LinkedHashMap<>();
    boolean isCovered = true;
    ToIntFunction<Contact> assignedBytes =
        peer -> shares.getOrDefault(peer, new BitSet()).cardinality() * shape.payloadBytes();
    Contact helper = null;
    for (Gap gap : gaps) {
      // A parent that has passed a fragment by has it, or is about to forward it.
      boolean isForFeeder =
          gap.stripe().outlook() == Outlook.PASSED
              && need.urgency() != Urgency.BACKFILL
              && (gaps.size() == 1 || !gap.isNeeded());
      NodeId feeder = isForFeeder ? fronts.sender(gap.stripe().tree()) : null;
      // Small gaps share a request, since requests cost upload too.
      if (helper == null
          || isForFeeder
          || assignedBytes.applyAsInt(helper) >= HelperChoice.SHARE_BYTES) {
        List<Candidate> candidates = candidates(need, id -> id.equals(feeder));
        candidates.removeIf(other -> !gap.isNeeded() && !other.peer().id().equals(feeder));
        helper = choice.best(candidates, need.leftNs(), assignedBytes);
      }
      if (helper != null) {
        shares.computeIfAbsent(helper, peer -> new BitSet()).or(gap.fragments());
      }
      isCovered &= helper != null || !gap.isNeeded();
    }
    shares.forEach(
        (peer, fragments) -> {
          // To get these and no others, it claims to hold all the rest.
          BitSet claimed = (BitSet) fragments.clone();
          claimed.flip(0, shape.total());
          int extra = Math.min(fragments.cardinality(), shape.total() - shape.data());
          send(need, peer, false, extra, claimed, fragments);
        });
    return isCovered;
  }

  /**
   * Asks for the digest, and with it for whatever the block needs beyond the fragments claimed.
   *
   * @param senders those who have sent fragments of the block, and so have its digest
   */
  boolean askForDigest(Need need, BitSet claimed, Predicate<NodeId> senders) {
    Contact helper = choice.best(candidates(need, senders), need.leftNs(), peer -> 0);
    if (helper != null) {
      BitSet awaited = (BitSet) claimed.clone();
      awaited.flip(0, Shape.MAX_FRAGMENTS);
      int extra = Shortfall.margin(context.layout().neededTrees() / 2, need.loss());
      send(need, helper, true, extra, claimed, awaited);
    }
    return helper != null;
  }

  private List<Candidate> candidates(Need need, Predicate<NodeId> isSure) {
    List<Candidate> all = new ArrayList<>();
    boolean isCutOff = need.urgency() == Urgency.CUT_OFF;
    if (asksParents && !isCutOff) {
      for (Contact parent : helpers.parents()) {
        all.add(candidate(need, parent, isSure.test(parent.id())));
      }
    }
    for (Holder holder : gossip.holders()) {
      boolean hasIt = holder.holdings().has(need.block());
      // One that was keeping up a moment ago is likely to have the blocks since.
      if (hasIt || (isCutOff && need.block() - holder.holdings().newest() > 0)) {
        all.add(candidate(need, holder.peer(), hasIt && !helpers.isRoot(holder.peer().id())));
      }
    }
    Contact named = need.request().named();
    if (named != null) {
      all.add(candidate(need, named, true));
    }
    all.removeIf(candidate -> need.request().wasRefusedBy(candidate.peer().id()));
    return all;
  }

  /** A root has every block, but the scarcest upload: it is asked once another has failed. */
  private Candidate candidate(Need need, Contact peer, boolean isSure) {
    Prospect prospect = isSure ? Prospect.SURE : Prospect.LIKELY;
    if (gossip.isBusy(peer.id())) {
      prospect = Prospect.LAST_RESORT;
    } else if (!isSure && helpers.isRoot(peer.id())) {
      prospect = need.request().failures() == 0 ? Prospect.LAST_RESORT : Prospect.SURE;
    }
    return new Candidate(peer, prospect);
  }

  private void send(
      Need need, Contact helper, boolean needsDigest, int extra, BitSet claimed, BitSet awaited) {
    boolean isBackfill = need.urgency() == Urgency.BACKFILL;
    long rttNs = context.messenger().rttNs(helper.id());
    // Tries that have failed show loss that the measured rate may not show yet.
    int failures = need.request().failures();
    int moreTries = Math.max(tries(need.loss()) - 1 - failures, Math.min(failures, 3));
    long waitNs =
        switch (need.urgency()) {
          case LIVE -> timings.retryNs(rttNs, need.leftNs(), moreTries);
          case LATE -> timings.retryNs(rttNs, need.leftNs(), moreTries / 2);
          case CUT_OFF, BACKFILL -> timings.answerNs(rttNs, isBackfill);
        };
    long nowNs = context.nowNs();
    need.request().onAsked(new BlockRequest.Part(helper.id(), awaited, nowNs, nowNs + waitNs));
    choice.onAsked(helper.id());
    Ask ask =
        new Ask(
            need.block(), needsDigest, isBackfill, context.uplink().limit() > 0, extra, claimed);
    context.trace(
        () ->
            "asks %s for %s of block %d: %s, %d ms left"
                .formatted(
                    helper.id(),
                    needsDigest ? "the digest" : "fragments " + awaited,
                    need.block(),
                    need.urgency(),
                    need.leftNs() / Nanos.MILLISECOND));
    context.messenger().send(helper, ask);
  }

  /** A try fails if the request is lost, or its answer. */
  private static int tries(double loss) {
    double failure = Math.min(0.5, Math.max(0.011, 2 * loss));
    return (int) Math.round(Math.log(TOLERATED) / Math.log(failure));
  }
}
