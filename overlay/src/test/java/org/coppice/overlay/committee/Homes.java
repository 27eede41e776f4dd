package org.coppice.overlay.committee;

import java.util.List;
import org.coppice.overlay.Golden;
import org.coppice.overlay.Mailbox;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** Viewers in networks of their own, and a clock, for the tests of this package. */
final class Homes {
  static final Place SWISS = new Place("CH", 3303);
  static final Place FRENCH = new Place("FR", 3215);

  final Mailbox mail = new Mailbox();
  final Timers timers = new Timers(0);
  final Context context = mail.context(timers);
  final KnownCommittee committee = new KnownCommittee(mail.self().id(), new Entropy(new byte[32]));

  static Contact home(int number, Place place) {
    return new Contact(
        new NodeId(9, 31L * number), Address.ipv4(0x2A000001 + (number << 8), 7350), place);
  }

  static Contact home(int number) {
    return home(number, SWISS);
  }

  static Delegate delegate(Contact contact) {
    return new Delegate(contact, Golden.KEY.channelKey());
  }

  void announce(List<Delegate> members) {
    WireWriter out = new WireWriter();
    new Roster(1, Roster.TICKETS, members).write(out);
    committee.onRoster(committee.serial() + 1, new WireReader(out.toBytes()), mail.self());
  }

  void seatSelf() {
    announce(List.of(new Delegate(mail.self(), committee.key().channelKey())));
  }

  /** Lets time pass, and runs the task twice a second. */
  void run(double seconds, Runnable task) {
    for (int step = 0; step < seconds * 20; step++) {
      if (step % 10 == 0) {
        task.run();
      }
      timers.setNow(timers.nowNs() + Nanos.millis(50));
      timers.runDue();
    }
  }
}
