package org.coppice.overlay;

import java.util.List;
import java.util.function.Predicate;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.committee.Appointer;
import org.coppice.overlay.committee.Districts;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.root.Referral;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** The source's part in the committee: it appoints the members, and refers newcomers to them. */
final class Presidency implements Appointer.Office {
  private final Context context;
  private final SigningKey key;
  private final Community community;
  private final Predicate<NodeId> mirrors;
  private final Districts districts;
  private final Appointer appointer;

  Presidency(
      Context context,
      Entropy entropy,
      SigningKey key,
      Community community,
      Predicate<NodeId> mirrors) {
    this.context = context;
    this.key = key;
    this.community = community;
    this.mirrors = mirrors;
    districts = new Districts(context);
    appointer = new Appointer(context, entropy, this);
  }

  @Nullable Referral refer(Address from, Place place, byte[] nonce) {
    List<Contact> named = districts.refer(appointer.serving(), place, from);
    return named.isEmpty() ? null : Referral.signed(named, nonce, context.epoch().source(), key);
  }

  @Override
  public Audience audience() {
    return community.audience();
  }

  @Override
  public double arrivals() {
    return districts.arrivals();
  }

  @Override
  public boolean isMirror(NodeId peer) {
    return mirrors.test(peer);
  }

  @Override
  public void publish(byte[] roster) {
    community.setRoster(roster);
  }
}
