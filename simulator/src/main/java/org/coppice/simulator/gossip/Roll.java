package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.committee.Committee;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.SigningKey;
import org.jspecify.annotations.Nullable;

/** One node's copy of a committee that a scenario seats itself, in place of the lottery. */
final class Roll implements Committee {
  private final Mesh.Endpoint endpoint;
  private final Entropy entropy;
  private final List<Runnable> listeners = new ArrayList<>();
  private @Nullable SigningKey key;
  private List<Delegate> members = List.of();
  private long serial;
  private boolean isSeated;

  Roll(Mesh.Endpoint endpoint, Entropy entropy) {
    this.endpoint = endpoint;
    this.entropy = entropy;
  }

  SigningKey key() {
    if (key == null) {
      key = new SigningKey(entropy.secret(SigningKey.SEED_BYTES));
    }
    return key;
  }

  /** This node, as a roster would name it. */
  Delegate delegate() {
    return new Delegate(endpoint.contact, key().channelKey());
  }

  void set(List<Delegate> roster) {
    members = List.copyOf(roster);
    serial++;
    isSeated = members.stream().anyMatch(it -> it.contact().equals(endpoint.contact));
    listeners.forEach(Runnable::run);
  }

  @Override
  public long serial() {
    return serial;
  }

  @Override
  public List<Delegate> members() {
    return members;
  }

  @Override
  public @Nullable SigningKey ownKey() {
    return isSeated ? key : null;
  }

  @Override
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }
}
