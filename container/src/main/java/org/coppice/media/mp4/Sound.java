package org.coppice.media.mp4;

/**
 * One frame of sound, as MP4 stores it.
 *
 * @param filler a frame as long as this one, to fill a hole with
 */
record Sound(Mp4Format format, byte[] data, long ticks, int samples, byte[] filler) {}
