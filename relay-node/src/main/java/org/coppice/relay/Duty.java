package org.coppice.relay;

import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;

/** What a relay does for one channel. */
public sealed interface Duty {
  ChannelKey key();

  /** Joins the channel and forwards it. A relay never reads a stream, so it keeps no secret. */
  record Carry(ChannelLink link) implements Duty {
    public Carry {
      link = link.withoutSecret();
    }

    @Override
    public ChannelKey key() {
      return link.key();
    }
  }

  /** Serves as a root of the channel when its source calls. */
  record Mirror(ChannelKey key) implements Duty {}
}
