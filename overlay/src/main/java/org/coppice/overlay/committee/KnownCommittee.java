package org.coppice.overlay.committee;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.jspecify.annotations.Nullable;

/** One node's copy of the newest roster, and the key with which it would sit. */
public final class KnownCommittee implements Committee {
  private final NodeId self;
  private final Entropy entropy;
  private final List<Runnable> listeners = new ArrayList<>(0);
  private Roster roster = Roster.NONE;
  private long serial;
  private @Nullable SigningKey key;
  private boolean isMember;

  public KnownCommittee(NodeId self, Entropy entropy) {
    this.self = self;
    this.entropy = entropy;
  }

  /** Takes a newer roster that the source has signed, as {@code from} has passed it on. */
  public void onRoster(long version, WireReader in, Contact from) {
    roster = Roster.read(in.screenedBy(screenOf(from)));
    serial = version;
    isMember =
        key != null
            && roster.members().stream()
                .anyMatch(
                    member ->
                        member.contact().id().equals(self)
                            && member.key().equals(key().channelKey()));
    List.copyOf(listeners).forEach(Runnable::run);
  }

  /** Not even the broadcaster may send a viewer to an address inside the viewer's network. */
  private WireReader.Screen screenOf(Contact from) {
    return new WireReader.Screen() {
      @Override
      public Address pass(Address named) {
        return from.id().equals(self) || named.isReachableFrom(from.address())
            ? named
            : Address.NOWHERE;
      }

      @Override
      public void onContact(Contact named) {
        // Members need no introduction.
      }
    };
  }

  @Override
  public long serial() {
    return serial;
  }

  @Override
  public List<Delegate> members() {
    return roster.members();
  }

  @Override
  public @Nullable SigningKey ownKey() {
    return isMember ? key : null;
  }

  @Override
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  public boolean isMember() {
    return isMember;
  }

  /** The members' contacts. */
  public List<Contact> contacts() {
    return roster.members().stream().map(Delegate::contact).toList();
  }

  Roster roster() {
    return roster;
  }

  SigningKey key() {
    if (key == null) {
      key = new SigningKey(entropy.secret(SigningKey.SEED_BYTES));
    }
    return key;
  }
}
