package org.coppice.node.webrtc;

/** Why a WebRTC datagram or a message was dropped. */
public enum Drop {
  /** A STUN request that is malformed, fails its checks, or is shorter than its answer. */
  BAD_STUN,
  /** A plain STUN request from a subscriber that has not proved its address. */
  UNPROVED,
  /** Beyond a rate limit. */
  RATE,
  /** Beyond a bound on handshakes or sessions. */
  FULL,
  /** From or for an address that has no session. */
  NO_SESSION,
  /** A DTLS record that is malformed or fails authentication. */
  BAD_DTLS,
  /** A DTLS handshake that failed, took too long, or made way for another. */
  HANDSHAKE,
  /** An SCTP packet or chunk that is malformed, or is not of this association. */
  BAD_SCTP,
  /** A message longer than any of the overlay's. */
  TOO_LONG,
  /** A part of a message whose other parts never came. */
  INCOMPLETE
}
