package org.coppice.simulator.stream;

import java.util.Locale;
import java.util.random.RandomGenerator;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.world.Setup;

/**
 * The broadcast and the kind of audience that one seed of {@code random} draws.
 *
 * @param mirrors if there are any, the source is behind a symmetric NAT
 * @param hostile the share of hostile peers, who come on top of the viewers
 */
record Conditions(
    int viewers,
    long bitsPerSecond,
    Layout layout,
    Spread spread,
    int mirrors,
    Mix mix,
    double hostile) {
  static final int FEWEST_VIEWERS = 3;
  private static final int MOST_VIEWERS = 150;
  private static final double SLOWEST_STREAM = 300_000;
  private static final double FASTEST_STREAM = 6_000_000;

  /** A run's cost grows with the audience times the bitrate. */
  private static final double MOST_TO_ALL_VIEWERS = MOST_VIEWERS * SLOWEST_STREAM;

  private static final double LONGEST_LATENCY_NS = 3.0 * Nanos.SECOND;

  /** A block closes at this size, or after so long. */
  private static final double BLOCK_BITS = 8 * 25_000;

  private static final double LONGEST_BLOCK_NS = 100.0 * Nanos.MILLISECOND;

  /** How far apart the nodes are, with the longest one-way delay between two. */
  enum Spread {
    ONE_AS(5),
    ONE_COUNTRY(20),
    THE_WORLD(100);

    private final long delayNs;

    Spread(int delayMs) {
      delayNs = Nanos.millis(delayMs);
    }
  }

  /**
   * The chances that a viewer is of each kind. The rest are port-restricted, have IPv4 alone, and
   * forward as much as they claim.
   */
  record Mix(
      double open,
      double symmetric,
      double failedPunches,
      double dualStack,
      double ipv6Only,
      double idle,
      double overclaiming) {
    static Mix draw(RandomGenerator random) {
      boolean hasIpv6 = random.nextBoolean();
      return new Mix(
          random.nextDouble(0.75),
          random.nextDouble(0.25),
          random.nextDouble(0.4),
          hasIpv6 ? random.nextDouble(0.2, 0.8) : 0,
          hasIpv6 && random.nextBoolean() ? random.nextDouble(0.2) : 0,
          random.nextDouble(0.5),
          random.nextDouble(0.2));
    }
  }

  /** The size is drawn too if it is {@link Scenario#DRAWN}. */
  static Conditions draw(RandomGenerator random, int size) {
    int drawn = (int) logUniform(random, FEWEST_VIEWERS, MOST_VIEWERS + 1);
    int viewers = size == Scenario.DRAWN ? drawn : size;
    double fastest =
        Math.min(FASTEST_STREAM, MOST_TO_ALL_VIEWERS / Math.min(MOST_VIEWERS, viewers));
    long bitsPerSecond = 1000 * Math.round(logUniform(random, SLOWEST_STREAM, fastest) / 1000);
    Spread spread = Spread.values()[Math.min(2, random.nextInt(4))];
    int mirrors = random.nextInt(5) == 0 ? random.nextInt(1, 3) : 0;
    int spare = random.nextInt(3);
    Layout other = new Layout(random.nextInt(1, 13) + spare, spare, Nanos.SECOND);
    Layout trees = random.nextBoolean() ? Layout.DEFAULT : other;
    double fanOut = Math.max(2, trees.neededTrees());
    int hops = 1 + Math.min(1, mirrors) + (int) Math.ceil(Math.log(viewers) / Math.log(fanOut));
    double latencyNs =
        logUniform(random, leastLatencyNs(bitsPerSecond, spread, hops), LONGEST_LATENCY_NS);
    Layout layout =
        new Layout(
            trees.trees(),
            trees.spareTrees(),
            Nanos.millis((long) Math.ceil(latencyNs / Nanos.MILLISECOND)));
    double hostile = random.nextInt(3) == 0 ? random.nextDouble(0.05, 0.2) : 0;
    return new Conditions(
        viewers, bitsPerSecond, layout, spread, mirrors, Mix.draw(random), hostile);
  }

  /**
   * What physics needs: a keyframe passes a full line, a block closes, each hop sends it on and
   * carries it, and one repair goes there and back.
   */
  private static double leastLatencyNs(long bitsPerSecond, Spread spread, int hops) {
    double blockNs = Math.min(LONGEST_BLOCK_NS, BLOCK_BITS / (double) bitsPerSecond * Nanos.SECOND);
    return Setup.KEYFRAME_NS + (hops + 1) * blockNs + (hops + 2.0) * spread.delayNs;
  }

  static double logUniform(RandomGenerator random, double least, double most) {
    return least * StrictMath.pow(Math.max(1, most / least), random.nextDouble());
  }

  String describe() {
    return String.format(
        Locale.ROOT,
        "%d viewers in %s, %s, %d mirrors; %.0f%% open, %.0f%% symmetric, %.0f%% of punches fail;"
            + " %.0f%% dual-stack, %.0f%% IPv6 only; %.0f%% forward nothing, %.0f%% overclaim;"
            + " %.0f%% hostile",
        viewers,
        spread.name().toLowerCase(Locale.ROOT).replace('_', ' ').replace(" as", " AS"),
        Standard.describe(bitsPerSecond, layout),
        mirrors,
        100 * mix.open,
        100 * mix.symmetric,
        100 * mix.failedPunches,
        100 * mix.dualStack,
        100 * mix.ipv6Only,
        100 * mix.idle,
        100 * mix.overclaiming,
        100 * hostile);
  }
}
