package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.wire.Contact;

/** What a node answers to a Join. */
sealed interface Verdict {
  /**
   * A slot that is free, or overbooked for a moment. On another color than its own it is a loan.
   */
  record Grant() implements Verdict {}

  /** The slot of a child with a weaker claim, who is handed over in the given way. */
  record Displace(Slot loser, Way way) implements Verdict {}

  /** Others to ask, best first. */
  record Refer(boolean askAgain, List<Contact> candidates) implements Verdict {}

  /** How the loser leaves, the cheapest way first. */
  enum Way {
    /** It gives up a tree that it can do without. */
    YIELD,
    /** The joiner feeds it, as its parent or as a lender. */
    ADOPT,
    /** It looks for another parent, and stays if it finds none. */
    STEP_ASIDE,
    /** It loses the slot at once. */
    EVICT
  }
}
