package org.coppice.overlay.committee;

import java.util.List;
import org.coppice.overlay.identity.SigningKey;
import org.jspecify.annotations.Nullable;

/** The committee as one node knows it, from the newest roster that the source has signed. */
public interface Committee {
  /** Rises with each roster of an epoch; 0 before the first. */
  long serial();

  /** The longest-serving first. Empty in a small channel. */
  List<Delegate> members();

  /** The key of this node's seat, while the roster names it. */
  @Nullable SigningKey ownKey();

  /** Runs after each new roster. */
  void onChange(Runnable listener);
}
