package org.coppice.overlay.committee;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.committee.CommitteeMessage.Candidacy;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireWriter;

/**
 * The source's side of the committee: it runs the lottery, seats the winners, drops the silent, and
 * signs each new roster. What it hears and sends grows with the committee, not with the audience.
 */
public final class Appointer {
  /** A committee is called from this audience on, and dissolved below three quarters of it. */
  public static final int LEAST_AUDIENCE = 64;

  /** How many joiners a second one member should have to answer. */
  private static final double JOINERS_A_MEMBER = 10;

  /** About one viewer in ten is open, and has the upload to stand. */
  private static final int VIEWERS_A_CANDIDATE = 10;

  private static final long TICK_NS = Nanos.millis(250);
  private static final long SILENT_NS = 4 * Candidate.HEARTBEAT_NS;

  /** Time for a roster to reach those whom it seats. */
  private static final long SUMMONS_NS = Nanos.seconds(3);

  /** Every viewer gets each roster, so changes are gathered for this long, for each 20 members. */
  private static final long ROSTER_GAP_NS = Nanos.seconds(2);

  private static final long REDRAW_NS = Nanos.seconds(60);

  /** What the appointer needs from the rest of the source. */
  public interface Office {
    Audience audience();

    /** The joiners a second that have lately been referred. */
    double arrivals();

    boolean isMirror(NodeId peer);

    /** Signs a roster, and spreads it. */
    void publish(byte[] roster);
  }

  private static final class Seat {
    final Delegate member;
    long dueNs;
    long confirmedNs = Nanos.LONG_AGO;

    Seat(Delegate member, long dueNs) {
      this.member = member;
      this.dueNs = dueNs;
    }
  }

  private final Context context;
  private final Entropy entropy;
  private final Office office;
  private final Map<NodeId, Seat> seats = new LinkedHashMap<>();

  /** The winners who wait for a seat, one for each network. */
  private final Recent<Address, Delegate> bench;

  private Roster roster = Roster.NONE;
  private long publishedNs = Nanos.LONG_AGO;
  private long heardNs = Nanos.LONG_AGO;
  private long drawnNs = Nanos.LONG_AGO;

  /** Corrects the guess of how many viewers can stand. */
  private double boost = 1;

  public Appointer(Context context, Entropy entropy, Office office) {
    this.context = context;
    this.entropy = entropy;
    this.office = office;
    bench = new Recent<>(context.timers(), 4 * Roster.MAX_MEMBERS, 3 * Candidate.STANDING_NS / 2);
    context.messenger().on(Candidacy.TYPE, Candidacy::read, this::onCandidacy);
    context.timers().every(TICK_NS, TICK_NS, this::tick);
  }

  /** K: the size that the committee of an audience is kept at, unless a crowd is arriving. */
  public static int sizeFor(int audience) {
    return (int) Math.round(2 * StrictMath.log(Math.max(1, audience)) / StrictMath.log(2));
  }

  /** The size up to which such a committee is left alone. */
  static int mostFor(int audience) {
    return 3 * sizeFor(audience) / 2;
  }

  /** The members who know of their seats, and were heard a moment ago. */
  public List<Contact> serving() {
    return seats.values().stream()
        .filter(seat -> context.nowNs() - seat.confirmedNs < SILENT_NS / 2 + TICK_NS)
        .map(seat -> seat.member.contact())
        .toList();
  }

  private void onCandidacy(Contact from, Candidacy candidacy) {
    Contact of = candidacy.of();
    Contact peer = of != null && office.isMirror(from.id()) ? of : from;
    Seat seat = seats.get(peer.id());
    if (seat == null) {
      if (!peer.isPage() && !office.isMirror(peer.id()) && roster.wins(peer.address())) {
        bench.put(Roster.networkOf(peer.address()), new Delegate(peer, candidacy.key()));
      }
    } else if (candidacy.isSeated() && peer.address().equals(seat.member.contact().address())) {
      heardNs = context.nowNs();
      seat.confirmedNs = heardNs;
      seat.dueNs = context.nowNs() + SILENT_NS;
    }
  }

  private void tick() {
    long nowNs = context.nowNs();
    if (nowNs - publishedNs < ROSTER_GAP_NS * Math.max(20, seats.size()) / 20) {
      return;
    }
    Audience audience = office.audience();
    if (audience.size() < (roster.odds() == 0 ? LEAST_AUDIENCE : 3 * LEAST_AUDIENCE / 4)) {
      seats.clear();
      bench.clear();
      publishIfNew(Roster.NONE);
      return;
    }
    int forCrowd = (int) Math.ceil(office.arrivals() / JOINERS_A_MEMBER);
    int size = Math.min(Roster.MAX_MEMBERS, Math.max(sizeFor(audience.size()), forCrowd));
    // When all fall silent together, it is this node's line that has failed.
    if (serving().isEmpty() && nowNs - heardNs < 4 * SILENT_NS) {
      seats.values().forEach(seat -> seat.dueNs = Math.max(seat.dueNs, nowNs + SILENT_NS));
    }
    seats.values().removeIf(seat -> nowNs > seat.dueNs);
    resize(size, audience);
    List<Delegate> members = seats.values().stream().map(seat -> seat.member).toList();
    int odds = oddsFor(size, audience.size());
    boolean redraws = nowNs - drawnNs > REDRAW_NS && !members.equals(roster.members());
    long draw = roster.draw();
    if (redraws || roster.odds() == 0) {
      drawnNs = nowNs;
      draw = ByteBuffer.wrap(entropy.secret(Long.BYTES)).getLong();
    }
    publishIfNew(new Roster(draw, odds, members));
  }

  /** It is left alone from seven eighths of its size to one and a half, to spare rosters. */
  private void resize(int size, Audience audience) {
    List<NodeId> seated = new ArrayList<>(seats.keySet());
    if (seated.size() > 3 * size / 2) {
      seated.subList(size, seated.size()).forEach(seats::remove);
    }
    if (seats.size() == roster.members().size() && 8 * seats.size() >= 7 * size) {
      return;
    }
    List<Delegate> standing = bench.values();
    for (Seat seat : seats.values()) {
      standing.removeIf(other -> networkOf(other).equals(networkOf(seat.member)));
    }
    standing.sort(Comparator.comparingInt(one -> roster.ticketOf(one.contact().address())));
    while (seats.size() < size && !standing.isEmpty()) {
      Delegate next =
          Collections.max(standing, Comparator.comparingDouble(one -> owed(one, size, audience)));
      standing.remove(next);
      bench.remove(networkOf(next));
      seats.put(next.contact().id(), new Seat(next, context.nowNs() + SUMMONS_NS + SILENT_NS));
    }
  }

  /** How many seats the candidate's country lacks of its share. */
  private double owed(Delegate candidate, int size, Audience audience) {
    String country = candidate.contact().place().country();
    long held =
        seats.values().stream()
            .filter(seat -> seat.member.contact().place().country().equals(country))
            .count();
    return (double) size * audience.byCountry().getOrDefault(country, 0) / audience.size() - held;
  }

  /** So that about twice the committee wins. They stay as they are until wrong by half. */
  private int oddsFor(int size, int audience) {
    if (roster.odds() > 0 && context.nowNs() - publishedNs > Candidate.STANDING_NS) {
      boolean isShort = 8 * seats.size() < 7 * size && roster.odds() < Roster.TICKETS;
      boost *= isShort ? 2 : bench.size() > 3 * size ? 1.5 * size / bench.size() : 1;
    }
    double share = Math.min(1, boost * 2 * size * VIEWERS_A_CANDIDATE / audience);
    int odds = (int) Math.ceil(share * Roster.TICKETS);
    boolean isNear = 3 * roster.odds() > 2 * odds && 2 * roster.odds() < 3 * odds;
    return isNear && odds < Roster.TICKETS ? roster.odds() : odds;
  }

  private void publishIfNew(Roster next) {
    if (!next.equals(roster)) {
      roster = next;
      publishedNs = context.nowNs();
      WireWriter out = new WireWriter();
      next.write(out);
      office.publish(out.toBytes());
    }
  }

  private static Address networkOf(Delegate delegate) {
    return Roster.networkOf(delegate.contact().address());
  }
}
