package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.wire.Contact;

/** Short descriptions for a trace. */
final class Words {
  private Words() {}

  static String of(Contact peer) {
    return peer.address().toString();
  }

  static String of(List<Contact> peers) {
    return peers.stream().map(Words::of).toList().toString();
  }

  static String of(Claim claim) {
    return of(claim.peer())
        + " on tree "
        + claim.tree()
        + " ("
        + claim.stake()
        + (claim.terms().isPressed() ? ", pressed" : "")
        + (claim.isWalledIn() ? ", walled in" : "")
        + ", width "
        + claim.summary().width()
        + ")";
  }

  static String of(Slot slot) {
    return (slot.isLoan ? "borrower " : "child ") + of(slot.claim());
  }
}
