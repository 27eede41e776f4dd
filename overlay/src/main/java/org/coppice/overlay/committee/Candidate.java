package org.coppice.overlay.committee;

import java.util.List;
import java.util.function.Supplier;
import org.coppice.overlay.committee.CommitteeMessage.Candidacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** A viewer's way on to the committee: it stands when its ticket wins, and keeps its seat alive. */
public final class Candidate {
  static final long HEARTBEAT_NS = Nanos.millis(700);
  static final long STANDING_NS = Nanos.seconds(4);

  /** Who has stayed this long is likely to stay on. A young channel cannot ask as much. */
  private static final long LONG_LIVED_NS = Nanos.seconds(60);

  private static final long LEAST_STAY_NS = Nanos.seconds(2);

  /** A member answers some tens of joiners a second, at about 20 kbit each. */
  private static final long LEAST_UPLOAD = 2_000_000;

  /** What a candidate knows of its own node. */
  public interface Circumstances {
    /** Whether it gets the stream, is not leaving, and has no NAT in the way. */
    boolean isFit();

    /** How long the epoch has run. */
    long channelAgeNs();

    List<Contact> roots();
  }

  private final Context context;
  private final KnownCommittee committee;
  private final Circumstances own;
  private final long sinceNs;
  private long standsNs = Nanos.LONG_AGO;
  private int turn;

  public Candidate(Context context, KnownCommittee committee, Circumstances own) {
    this.context = context;
    this.committee = committee;
    this.own = own;
    sinceNs = context.nowNs();
  }

  public void start() {
    context.timers().every(HEARTBEAT_NS, HEARTBEAT_NS, this::tick);
  }

  private void tick() {
    if (committee.roster().odds() == 0 || !own.isFit()) {
      return;
    }
    if (committee.isMember() || (context.nowNs() >= standsNs && mayStand())) {
      standsNs = context.nowNs() + STANDING_NS - HEARTBEAT_NS;
      Contact root = chooseRoot();
      if (root != null) {
        context
            .messenger()
            .send(root, new Candidacy(committee.key().channelKey(), committee.isMember(), null));
      }
    }
  }

  private boolean mayStand() {
    long stayNs = Math.max(LEAST_STAY_NS, Math.min(LONG_LIVED_NS, own.channelAgeNs() / 4));
    long usable = context.uplink().usable();
    return context.nowNs() - sinceNs >= stayNs
        && usable >= Math.max(LEAST_UPLOAD, context.uplink().limit() / 2)
        && committee.roster().wins(context.self().address());
  }

  /** A source behind a NAT is reached through its mirrors, in turn, since any may have died. */
  private @Nullable Contact chooseRoot() {
    List<Contact> roots = own.roots();
    for (Contact root : roots) {
      if (root.id().equals(context.epoch().source())) {
        return root;
      }
    }
    return roots.isEmpty() ? null : roots.get(Math.floorMod(turn++, roots.size()));
  }

  /** Has a mirror pass candidacies on to the source. */
  public static void relayAt(Context mirror, Supplier<List<Contact>> roots) {
    TokenBucket budget = new TokenBucket(4.0 * Roster.MAX_MEMBERS, 8.0 * Roster.MAX_MEMBERS);
    mirror
        .messenger()
        .on(
            Candidacy.TYPE,
            Candidacy::read,
            (from, told) -> {
              for (Contact root : roots.get()) {
                if (root.id().equals(mirror.epoch().source()) && budget.take(1, mirror.nowNs())) {
                  mirror.messenger().send(root, new Candidacy(told.key(), told.isSeated(), from));
                }
              }
            });
  }
}
