package org.coppice.simulator.world;

import java.util.List;
import org.coppice.simulator.net.Access;
import org.coppice.simulator.net.Network;

/**
 * The most that any overlay could serve: a maximum flow from the honest nodes' uplinks to the
 * viewers, between those pairs that can exchange datagrams.
 */
public final class Ceiling {
  /** Nine tenths of a line are in use, and 1.25 bytes are sent for a byte of stream. */
  private static final double STREAM_PER_LINE = 0.9 / 1.25;

  /** A larger audience changes little from second to second, and takes long to work out. */
  private static final double VIEWERS_A_SECOND = 500;

  private record Member(Access access, long upload, boolean isViewer) {
    long supply() {
      return Math.round(STREAM_PER_LINE * Math.min(upload, access.upBitsPerSecond()));
    }

    long demand(long rate) {
      return isViewer
          ? Math.min(rate, Math.round(STREAM_PER_LINE * access.downBitsPerSecond()))
          : 0;
    }
  }

  private final World world;
  private double servable;
  private long owed;

  private Ceiling(World world) {
    this.world = world;
  }

  /** Follows the audience from now on. */
  public static Ceiling follow(World world, int viewers) {
    Ceiling ceiling = new Ceiling(world);
    world.every(Math.max(1, viewers / VIEWERS_A_SECOND), ceiling::sample);
    return ceiling;
  }

  /** The mean so far, in which a moment weighs as many viewers as were owed the stream. */
  public double mean() {
    return servable / owed;
  }

  private void sample() {
    long viewers =
        world.watching().stream().filter(peer -> peer.viewing.isOwed(world.nowNs())).count();
    if (viewers > 0) {
      servable += viewers * now(world);
      owed += viewers;
    }
  }

  /** The share of the stream that those who watch now could get. */
  public static double now(World world) {
    List<Member> members =
        world.peers().stream()
            .filter(peer -> peer.isWatching() || (peer.isRunning() && peer.isRoot()))
            .map(peer -> new Member(peer.machine().access(), peer.upload(), !peer.isRoot()))
            .toList();
    // No viewer gets more than leaves the source.
    Member source = new Member(world.source().machine().access(), world.source().upload(), false);
    long rate = Math.min(world.streams(1), source.supply());
    return share(world.network(), members, rate, 1) * rate / world.streams(1);
  }

  /**
   * Whether nodes that have yet to start could all get this rate. Each needs its address already.
   *
   * @param stripeBitsPerSecond what one tree carries: less than that is no use to any child
   */
  public static boolean affords(
      Network network, List<Profile> plan, long bitsPerSecond, long stripeBitsPerSecond) {
    List<Member> members =
        plan.stream()
            .map(one -> new Member(one.access(one.ip), one.upload, !one.isRoot()))
            .toList();
    return share(network, members, bitsPerSecond, stripeBitsPerSecond) == 1;
  }

  /** The upload that passes on this rate of stream. */
  public static long uploadFor(double bitsPerSecond) {
    return (long) Math.ceil(bitsPerSecond / STREAM_PER_LINE);
  }

  private static double share(Network network, List<Member> members, long rate, long step) {
    long flow =
        Flow.max(
            members.stream().mapToLong(member -> member.supply() / step * step).toArray(),
            members.stream().mapToLong(member -> member.demand(rate)).toArray(),
            (giver, taker) ->
                giver != taker
                    && network.canExchange(members.get(giver).access, members.get(taker).access));
    return (double) flow / (rate * members.stream().filter(Member::isViewer).count());
  }
}
