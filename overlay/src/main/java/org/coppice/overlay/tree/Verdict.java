package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.wire.Contact;

/** What a node answers to a Join. */
sealed interface Verdict {
  /** A slot that is free, or overbooked for a moment. */
  record Take() implements Verdict {}

  /** The slot of a child, who leaves in the given way. */
  record Displace(Slot loser, Way way) implements Verdict {}

  /** Others to ask. */
  record Refer(boolean askAgain, List<Contact> candidates) implements Verdict {}

  /** How a displaced child leaves. */
  enum Way {
    /** It seems dead. */
    LAPSE,
    /** The joiner feeds it. */
    ADOPT,
    EVICT
  }
}
