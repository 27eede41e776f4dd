package org.coppice.overlay.api;

/**
 * The show at one bitrate.
 *
 * @param number 0 for the input's own stream, and then in the order that the source added them. It
 *     stays the same when another is dropped
 * @param bitsPerSecond as the source states it. The first's is measured, and so may change
 * @param isCarried this node receives or makes it
 */
public record Rendition(int number, long bitsPerSecond, boolean isCarried) {
  /** The most that a source can add to the first. */
  public static final int MAX_ADDED = 3;
}
