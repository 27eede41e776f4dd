package org.coppice.overlay.membership;

import java.util.List;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/**
 * A node's parents on the trees. A page talks to these in place of members: each new peer would
 * cost it a WebRTC connection, so it has no views and is in nobody's.
 */
public interface Parents {
  /** For a node that is on no tree. */
  Parents NONE =
      new Parents() {
        @Override
        public List<Contact> parents() {
          return List.of();
        }

        @Override
        public @Nullable Contact upward() {
          return null;
        }
      };

  List<Contact> parents();

  /** The one from whom the way leads to a root, and never back. */
  @Nullable Contact upward();
}
