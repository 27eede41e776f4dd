package org.coppice.simulator.gossip;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.committee.Appointer;
import org.coppice.overlay.committee.Candidate;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.simulator.gossip.Gathering.Guest;

/** A {@link Gathering} with the real committee, whose viewers come and crash as homes do. */
final class Assembly {
  private static final double GATHER_SECONDS = 5;
  private static final double SETTLE_SECONDS = 15;
  private static final double MEAN_STAY_SECONDS = 300;
  private static final long UPLOAD = 10_000_000;

  /** The homes that are open and have upload. */
  private static final double FIT_SHARE = 0.15 * 0.85;

  final Gathering channel;
  final Mesh mesh;
  private final Consumer<Guest> onArrival;

  Assembly(long seed, Consumer<Guest> onArrival) {
    this.onArrival = onArrival;
    channel = new Gathering(seed, false, true, Gathering.Order.BY_ROSTER);
    mesh = channel.mesh;
    Guest source = channel.source;
    new Appointer(contextOf(source), source.seat.entropy(), new Office(source.community));
  }

  void gather(int viewers, double loss) {
    mesh.loss = loss;
    for (int i = 0; i < viewers; i++) {
      arrive();
      mesh.run(GATHER_SECONDS / viewers);
    }
    mesh.run(SETTLE_SECONDS);
  }

  /** Those who know that they are on the committee, the leader first. */
  List<Guest> members() {
    return channel.viewers.stream()
        .filter(guest -> guest.community.isOnCommittee())
        .sorted(Comparator.comparing(guest -> !guest.isLeading()))
        .toList();
  }

  /** When a viewer's time is up, another takes its place. */
  private void arrive() {
    Guest viewer = channel.join(Role.PLAYER, channel.drawPlace(), channel.source);
    if (mesh.random.nextDouble() < FIT_SHARE) {
      Candidate.Circumstances fit =
          new Fit(viewer.community, List.of(channel.source.endpoint.contact));
      new Candidate(contextOf(viewer), Objects.requireNonNull(viewer.community.committee()), fit)
          .start();
    }
    onArrival.accept(viewer);
    mesh.clock.after(
        Math.round(MEAN_STAY_SECONDS * mesh.random.nextExponential() * Nanos.SECOND),
        () -> {
          viewer.crash();
          arrive();
        });
  }

  /** Its uplink only states a limit: nothing is sent through it. */
  private Context contextOf(Guest guest) {
    Timers idle = new Timers(0);
    Drops drops = new Drops();
    Uplink uplink = new Uplink(UPLOAD, new Pacer(UPLOAD, (to, datagram) -> {}, idle, drops), idle);
    return new Context(
        channel.epoch,
        guest.endpoint,
        guest.seat.timers(),
        mesh.random,
        uplink,
        drops,
        Inspector.NONE);
  }

  private record Fit(Community community, List<Contact> roots) implements Candidate.Circumstances {
    @Override
    public boolean isFit() {
      return true;
    }

    @Override
    public long channelAgeNs() {
      return community.ageNs();
    }
  }

  private record Office(Community community) implements Appointer.Office {
    @Override
    public Audience audience() {
      return community.audience();
    }

    @Override
    public double arrivals() {
      return 0;
    }

    @Override
    public boolean isMirror(NodeId peer) {
      return false;
    }

    @Override
    public void publish(byte[] roster) {
      community.setRoster(roster);
    }
  }
}
