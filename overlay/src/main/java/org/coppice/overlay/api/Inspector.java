package org.coppice.overlay.api;

/** Looks inside a node, for tests and the simulator. It is called on the node's thread. */
public interface Inspector {
  Inspector NONE = new Inspector() {};

  /** Whether the node should check its own state as it runs, which costs time. */
  default boolean isChecking() {
    return false;
  }

  /** A rule that the node's state must always keep has been broken. */
  default void onBrokenRule(String rule) {}

  /** Whether the node should put its decisions into words. */
  default boolean isTracing() {
    return false;
  }

  /** One line for people to read. Its wording may change with any release. */
  default void onDecision(String decision) {}
}
