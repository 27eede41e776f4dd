package org.coppice.overlay.api;

/**
 * The viewers that keep asking a root for a place, and find none.
 *
 * @param waiting how many they are
 * @param walledIn how many of them are behind symmetric NATs, and so can be fed only by a node that
 *     has no NAT
 * @param bitsPerSecond about how much more upload would feed them all
 */
public record Shortage(int waiting, int walledIn, long bitsPerSecond) {
  public static final Shortage NONE = new Shortage(0, 0, 0);
}
