package org.coppice.overlay.wire;

/** The order in which traffic leaves a busy uplink, most urgent first. */
public enum Priority {
  /** Links, trees, repair requests and probes. First only up to a small share of the uplink. */
  CONTROL,
  STREAM,
  REPAIR,
  /** Membership, notices, chat and previews. */
  GOSSIP,
  /** Old blocks for a late joiner. */
  BACKFILL,
  /** What the host serves to browsers over TCP. It gets only what all others leave. */
  WEB
}
