package org.coppice.overlay.api;

/** Which rendition a player wants. */
public sealed interface RenditionChoice {
  RenditionChoice AUTO = new Auto();
  RenditionChoice BEST = new Best();

  /** The highest that its line and the trees can carry, from moment to moment. */
  record Auto() implements RenditionChoice {}

  /** Always the first: the input's own bytes. */
  record Best() implements RenditionChoice {}

  /** Always the one whose bitrate is nearest to this. */
  record Rate(long bitsPerSecond) implements RenditionChoice {
    public Rate {
      if (bitsPerSecond <= 0) {
        throw new IllegalArgumentException("a rendition's bitrate must be above 0");
      }
    }
  }
}
