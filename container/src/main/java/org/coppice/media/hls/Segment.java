package org.coppice.media.hls;

/**
 * One piece of the stream, which begins with the tables.
 *
 * @param afterBreak its timestamps, tracks or formats do not follow on from those of the one before
 * @param targetSeconds the same for all segments of a stream; no duration rounds to more
 */
public record Segment(byte[] bytes, int millis, boolean afterBreak, int targetSeconds) {}
