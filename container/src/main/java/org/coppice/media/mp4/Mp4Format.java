package org.coppice.media.mp4;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What an initialisation segment says of one track.
 *
 * @param codec its name in a MIME type (RFC 6381)
 * @param timescale units of its times in a second: ticks for pictures, and samples for sound
 * @param width as shown; 0 for sound
 * @param entry the sample entry, as a box
 */
record Mp4Format(String codec, int timescale, int width, int height, byte[] entry) {
  static boolean areSame(@Nullable Mp4Format one, @Nullable Mp4Format other) {
    return (one == null || other == null)
        ? (one == null && other == null)
        : Arrays.equals(one.entry, other.entry);
  }

  static Mp4Format ofSound(String codec, String boxType, int sampleRate, int channels, Box config) {
    Box entry = new Box(boxType).zeros(6).u16(1).zeros(8).u16(channels).u16(16).zeros(4);
    entry.u16(sampleRate > 0xFFFF ? 0 : sampleRate).u16(0).add(config);
    return new Mp4Format(codec, sampleRate, 0, 0, entry.bytes());
  }

  /** Sound that an elementary stream descriptor describes (ISO/IEC 14496-1, 7.2.6.5). */
  static Mp4Format ofMpegSound(
      String codec, int objectType, byte[] specifics, int sampleRate, int channels) {
    int specificBytes = specifics.length == 0 ? 0 : 2 + specifics.length;
    Box descriptor = Box.full("esds", 0, 0).u8(3).u8(21 + specificBytes).zeros(3);
    descriptor.u8(4).u8(13 + specificBytes).u8(objectType).u8(0x15).zeros(11);
    if (specifics.length > 0) {
      descriptor.u8(5).u8(specifics.length).add(specifics);
    }
    return ofSound(codec, "mp4a", sampleRate, channels, descriptor.u8(6).u8(1).u8(2));
  }

  boolean isVideo() {
    return width > 0;
  }
}
