package org.coppice.simulator.world;

import java.util.List;
import org.coppice.simulator.net.Network;

/**
 * The most that any overlay could serve: a maximum flow from the honest nodes' uplinks to the
 * viewers, between those pairs that can exchange datagrams.
 */
public final class Ceiling {
  /** Nine tenths of an uplink are in use, and 1.25 bytes are sent for a byte of stream. */
  private static final double STREAM_PER_UPLINK = 0.9 / 1.25;

  /** A larger audience changes little from second to second, and takes long to work out. */
  private static final double VIEWERS_A_SECOND = 500;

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
    List<Peer> givers =
        world.peers().stream()
            .filter(peer -> peer.isWatching() || (peer.isRunning() && peer.isRoot()))
            .toList();
    List<Peer> takers = world.watching();
    long[] supplies = givers.stream().mapToLong(peer -> supply(peer.profile)).toArray();
    // No viewer gets more than leaves the source.
    long demand = Math.min(world.streams(1), supply(world.source().profile));
    long[] demands = takers.stream().mapToLong(peer -> demand).toArray();
    Network network = world.network();
    long flow =
        Flow.max(
            supplies,
            demands,
            (giver, taker) ->
                network.canExchange(givers.get(giver).machine(), takers.get(taker).machine()));
    return (double) flow / world.streams(takers.size());
  }

  private static long supply(Profile profile) {
    return Math.round(STREAM_PER_UPLINK * Math.min(profile.upload, profile.line));
  }
}
