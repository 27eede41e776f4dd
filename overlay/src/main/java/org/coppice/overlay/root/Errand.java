package org.coppice.overlay.root;

import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.root.RootMessage.Hello;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.NodeId;

/** Follows one referral: greets the members that it names, each when the last has been slow. */
final class Errand {
  /** A handshake and a greeting across the world. */
  private static final long TURN_NS = Nanos.millis(450);

  final Referral referral;

  /** Where the referral came from. */
  final Address root;

  private final Messenger messenger;
  private final ChannelKey key;
  private final Alarm alarm;
  private int greeted;

  Errand(Referral referral, Address root, ChannelKey key, Messenger messenger, Timers timers) {
    this.referral = referral;
    this.root = root;
    this.key = key;
    this.messenger = messenger;
    alarm = new Alarm(timers, this::greetNext);
    greetNext();
  }

  boolean isUnderWay() {
    return alarm.isSet();
  }

  boolean names(NodeId peer) {
    return referral.members().stream().anyMatch(member -> member.id().equals(peer));
  }

  void end() {
    alarm.cancel();
  }

  private void greetNext() {
    if (greeted < referral.members().size()) {
      messenger.send(referral.members().get(greeted++), new Hello(key));
      alarm.after(TURN_NS);
    }
  }
}
