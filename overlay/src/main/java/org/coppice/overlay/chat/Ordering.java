package org.coppice.overlay.chat;

import org.coppice.overlay.committee.Committee;
import org.coppice.overlay.identity.SigningKey;
import org.jspecify.annotations.Nullable;

/** Wires the parts that give lines their order: a source's, or those of a viewer and a member. */
final class Ordering {
  final Courier courier;
  final Clerk clerk;

  private final Council council;

  /** The source has neither. */
  private final @Nullable Lease lease;

  private final @Nullable Voter voter;

  Ordering(Chat.Parts parts, Committee committee) {
    council = parts.council();
    courier = new Courier(parts);
    Orderer orderer = new Orderer(parts, courier, this::isLeading);
    clerk = new Clerk(parts, orderer::wake);
    SigningKey channelKey = parts.seat().channelKey();
    Runnable onRoster;
    if (channelKey != null) {
      lease = null;
      voter = null;
      onRoster = new Registrar(parts, courier, channelKey)::onRoster;
    } else {
      lease = new Lease(parts);
      voter = new Voter(parts, courier, clerk, new Campaign(parts, courier, lease));
      onRoster = voter::onRoster;
    }
    committee.onChange(onRoster);
    onRoster.run();
  }

  boolean isLeading() {
    return lease == null ? council.holdsMandate() : lease.isHeld();
  }

  /** A new line has got its place. */
  void onOrdered() {
    clerk.onOrdered();
    if (lease != null && voter != null) {
      lease.onOrdered();
      voter.onOrdered();
    }
  }
}
