package org.coppice.overlay.gossip;

import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.wire.Contact;

/** What a node does in a {@link Community}, whether it carries the stream or only monitors it. */
sealed interface Citizen permits CarrierGossip, MonitorGossip {
  void meet(Contact peer);

  void meetRoot(Contact root);

  Audience audience();

  Notices notices();

  void leave();

  int stateEntries();
}
