package org.coppice.overlay.api;

import java.util.List;

/**
 * A channel's renditions, as one node sees them.
 *
 * @param all the first, and then the others by falling bitrate; empty if the channel has no others
 * @param playing the number of the one that a player's listener gets; 0 for other roles
 * @param switches how many times that has changed in this run of the source
 */
public record Renditions(List<Rendition> all, int playing, RenditionChoice choice, long switches) {
  public static final Renditions NONE = new Renditions(List.of(), 0, RenditionChoice.BEST, 0);

  /** The stated bitrate of the one that is playing, or 0 if it is not listed. */
  public long playingBitsPerSecond() {
    return all.stream()
        .filter(rendition -> rendition.number() == playing)
        .mapToLong(Rendition::bitsPerSecond)
        .sum();
  }
}
