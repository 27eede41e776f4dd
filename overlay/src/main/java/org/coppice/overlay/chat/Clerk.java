package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * Takes submitted lines in, and hands those on the desk towards the leader until they are ordered:
 * a page to its parents, a viewer to two members or a root, and a member to the leader.
 */
final class Clerk {
  private static final long MEMBER_RETRY_NS = Nanos.millis(200);
  private static final long VIEWER_RETRY_NS = Nanos.millis(500);
  private static final long LONGEST_RETRY_NS = Nanos.seconds(2);
  private static final int DOORS = 2;

  /** A leader that has ordered nothing for so long refuses no member, which would unseat it. */
  private static final long IDLE_NS = Nanos.seconds(1);

  private record Errand(int tries, long dueNs) {}

  private final Seat seat;
  private final Timers timers;
  private final Council council;
  private final Neighbors neighbors;
  private final Desk desk;
  private final Runnable onWork;
  private final Epidemic submissions;
  private final Alarm sending;
  private final TokenBucket budget = new TokenBucket(8000, 24_000);

  /** By agent, so that a flooder's lines, which the leader refuses, cannot use the budget up. */
  private final Recent<Long, TokenBucket> allowances;

  /** A node keeps to the same doors, so that its next line costs no handshake. */
  private final int firstDoor;

  private Map<Long, Errand> errands = new HashMap<>();
  private long busyNs = Nanos.LONG_AGO;

  Clerk(Chat.Parts parts, Runnable onWork) {
    seat = parts.seat();
    timers = parts.timers();
    council = parts.council();
    neighbors = parts.neighbors();
    desk = parts.desk();
    this.onWork = onWork;
    firstDoor = parts.random().nextInt(1 << 16);
    submissions =
        new Epidemic(
            seat.messenger(), timers, Epidemic.Kind.SUBMISSION, Choice.NOBODY, this::judge);
    allowances = new Recent<>(timers, 128, Nanos.seconds(10));
    sending = new Alarm(timers, this::send);
    parts.transcript().onMandate(this::startOver);
  }

  /** Whether any peer within reach takes submissions. */
  boolean hasDoor() {
    return council.ownKey() != null || !doors().isEmpty();
  }

  void submitOwn(SignedLine line) {
    if (desk.wants(line)) {
      add(line, ChatRoute.OWN, ChatRoute.NOBODY);
    }
  }

  /** Takes an authentic bare line. The leader has most likely heard it too. */
  void onBareLine(SignedLine line) {
    if (council.ownKey() != null
        && desk.wants(line)
        && desk.hasRoomFor(line, ChatRoute.HEARSAY, ChatRoute.NOBODY)) {
      errands.put(line.id(), new Errand(2, timers.nowNs() + VIEWER_RETRY_NS));
      add(line, ChatRoute.HEARSAY, ChatRoute.NOBODY);
    }
  }

  void onOrdered() {
    busyNs = timers.nowNs();
  }

  /** Sends a line now, outside its retries. */
  void show(Desk.Slip slip, List<Contact> peers) {
    byte[] rumor = slip.route().write(new WireWriter()).raw(slip.line().toBytes()).toBytes();
    peers.forEach(peer -> submissions.tell(peer, rumor));
  }

  private void add(SignedLine line, ChatRoute route, long member) {
    desk.add(line, route, member);
    sending.within(0);
    onWork.run();
  }

  /** The limits are checked before the signature, and charged after it: a flood costs no curve. */
  private @Nullable Runnable judge(Contact from, byte[] rumor) {
    WireReader in = new WireReader(rumor);
    ChatRoute stated = ChatRoute.read(in);
    SignedLine line = SignedLine.read(in.raw(in.remaining()));
    boolean isDoor = council.ownKey() != null || seat.role().isRoot() || from.isPage();
    if (!isDoor || !desk.wants(line)) {
      return null;
    }
    boolean isMember = council.member(from) != null;
    ChatRoute route = stated.statedBy(from, isMember || council.isRoot(from));
    long member = isMember ? ChatRoute.partyOf(from.address()) : ChatRoute.NOBODY;
    boolean isIdle = isMember && timers.nowNs() - busyNs > IDLE_NS && desk.overdue() == null;
    if (!isIdle && !desk.hasRoomFor(line, route, member)) {
      return null;
    }
    if (!line.isAuthentic(seat)) {
      seat.messenger().shun(from.id());
      return null;
    }
    return () -> add(line, route, member);
  }

  private void startOver() {
    if (council.ownKey() != null) {
      errands.clear();
      sending.within(0);
    }
  }

  private void send() {
    long nowNs = timers.nowNs();
    long retryNs = council.ownKey() != null ? MEMBER_RETRY_NS : VIEWER_RETRY_NS;
    Map<Long, Errand> open = new HashMap<>();
    for (Desk.Slip slip : desk.slips()) {
      Errand errand = errands.getOrDefault(slip.id(), new Errand(0, nowNs));
      if (errand.dueNs() <= nowNs) {
        List<Contact> targets = targets(errand.tries());
        int cost = targets.size() * slip.line().cost(seat.epoch());
        TokenBucket allowance =
            allowances.renew(slip.route().agent(), () -> new TokenBucket(1500, 10_000));
        if (allowance.take(cost, nowNs) && budget.take(cost, nowNs)) {
          show(slip, targets);
        }
        long waitNs = Math.min(LONGEST_RETRY_NS, retryNs << Math.min(4, errand.tries() / 2));
        errand = new Errand(errand.tries() + 1, nowNs + waitNs);
      }
      open.put(slip.id(), errand);
      sending.within(errand.dueNs() - nowNs);
    }
    errands = open;
  }

  private List<Contact> targets(int tries) {
    if (council.ownKey() != null) {
      Contact leader = council.leader();
      return leader == null || council.holdsMandate() ? List.of() : List.of(leader);
    }
    List<Contact> doors = doors();
    List<Contact> targets = new ArrayList<>();
    for (int i = 0; i < Math.min(DOORS, doors.size()); i++) {
      targets.add(doors.get((firstDoor + tries + i) % doors.size()));
    }
    return targets;
  }

  private List<Contact> doors() {
    return council.doors().stream().filter(neighbors::readsBatches).toList();
  }
}
