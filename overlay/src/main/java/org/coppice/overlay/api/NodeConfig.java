package org.coppice.overlay.api;

import java.util.EnumSet;
import java.util.Set;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.wire.Place;

/**
 * A node's settings.
 *
 * @param uploadBitsPerSecond the limit on all that it sends, IP headers counted: at least {@link
 *     #MIN_UPLOAD}, or 0 to forward nothing and send only its own control messages
 * @param statedPlace parts that are not unknown override the look-up
 * @param seed 32 secret random bytes, from which come the node's id, keys and choices
 * @param rungs the ways to recover that it uses; all, except to measure what each is worth
 */
public record NodeConfig(
    long uploadBitsPerSecond,
    Place statedPlace,
    byte[] seed,
    Curves curves,
    Set<Rung> rungs,
    Inspector inspector) {
  public static final long MIN_UPLOAD = 64_000;

  /** The limit on the control messages of a node whose upload is 0. */
  public static final long CONTROL_ONLY_UPLOAD = 256_000;

  public NodeConfig(
      long uploadBitsPerSecond, Place statedPlace, byte[] seed, Curves curves, Set<Rung> rungs) {
    this(uploadBitsPerSecond, statedPlace, seed, curves, rungs, Inspector.NONE);
  }

  public NodeConfig(long uploadBitsPerSecond, Place statedPlace, byte[] seed) {
    this(uploadBitsPerSecond, statedPlace, seed, Curves.DIRECT, EnumSet.allOf(Rung.class));
  }
}
