package org.coppice.overlay;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.committee.Brokerage;
import org.coppice.overlay.committee.Candidate;
import org.coppice.overlay.committee.Districts;
import org.coppice.overlay.committee.KnownCommittee;
import org.coppice.overlay.committee.Stock;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.root.Referral;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** A subscriber's part in the committee: as a viewer who uses it, a member, or a mirror. */
final class Constituency implements Candidate.Circumstances {
  final Brokerage brokerage;

  private final Community community;
  private final KnownCommittee committee;
  private final Supplier<List<Contact>> roots;
  private final BooleanSupplier isFit;
  private final Stock stock;
  private final Districts districts;

  Constituency(
      Context context,
      Role role,
      Community community,
      KnownCommittee committee,
      Supplier<List<Contact>> roots,
      BooleanSupplier isFit) {
    this.community = community;
    this.committee = committee;
    this.roots = roots;
    this.isFit = isFit;
    brokerage = new Brokerage(context, committee, () -> community.audience().size());
    stock = new Stock(context, committee);
    districts = new Districts(context);
    if (role.isRoot()) {
      Candidate.relayAt(context, roots);
    } else if (!context.self().isPage()) {
      new Candidate(context, committee, this).start();
    }
  }

  boolean isMember() {
    return committee.isMember();
  }

  /** A mirror's referral. */
  @Nullable Referral refer(Address from, Place place) {
    List<Contact> named = districts.refer(committee.contacts(), place, from);
    return named.isEmpty() ? null : new Referral(named, null);
  }

  int stateEntries() {
    return committee.members().size() + stock.size();
  }

  @Override
  public boolean isFit() {
    return isFit.getAsBoolean();
  }

  @Override
  public long channelAgeNs() {
    return community.ageNs();
  }

  @Override
  public List<Contact> roots() {
    return roots.get();
  }
}
