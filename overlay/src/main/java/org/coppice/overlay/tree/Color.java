package org.coppice.overlay.tree;

/**
 * The one tree that a node forwards on. {@link Coloring} changes it.
 *
 * <pre>
 *   NONE --take--> SERVING --drain--> DRAINING --take--> SERVING or NONE
 * </pre>
 */
final class Color {
  static final int NO_TREE = -1;

  enum State {
    NONE,
    SERVING,
    /** It takes no children, and hands over those that it has: to change color, or to leave. */
    DRAINING
  }

  private State state = State.NONE;
  private int tree = NO_TREE;

  State state() {
    return state;
  }

  /** While it drains, the old one. */
  int tree() {
    return tree;
  }

  void take(int next) {
    tree = next;
    state = next == NO_TREE ? State.NONE : State.SERVING;
  }

  void drain() {
    state = State.DRAINING;
  }
}
