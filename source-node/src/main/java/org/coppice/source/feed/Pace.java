package org.coppice.source.feed;

/** Who keeps an input's time. */
public enum Pace {
  /** The input does, and nothing is ever held back. */
  LIVE,
  /** Nobody: it is played out by its timestamps. */
  RECORDED,
  /** A live server, which gives it a segment at a time: it is spread out by its timestamps. */
  SEGMENTED,
  /** Either, as with a pipe: it counts as live until it runs well ahead of the clock. */
  UNKNOWN
}
