package org.coppice.overlay.tree;

/** What a child would lose with its slot, the least first. */
enum Stake {
  /** A spare tree, or a data tree whose loss parity covers. */
  PROTECTION(0),
  /** A try of a viewer that has been told that the channel is full. */
  WAITING(1),
  /** A newcomer's start. */
  NEWCOMER(2),
  /** The picture: its own, or that of those whom it feeds. */
  PICTURE(3);

  final int code;

  Stake(int code) {
    this.code = code;
  }

  static Stake of(int code) {
    return switch (code) {
      case 0 -> PROTECTION;
      case 1 -> WAITING;
      case 2 -> NEWCOMER;
      default -> PICTURE;
    };
  }
}
