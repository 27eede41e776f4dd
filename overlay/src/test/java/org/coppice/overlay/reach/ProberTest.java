package org.coppice.overlay.reach;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.Golden;
import org.coppice.overlay.Mailbox;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class ProberTest {
  @Test
  void aRelayProbesTwentyTimesASecondAfterABurstAndNeverAPage() {
    Mailbox mail = new Mailbox();
    Timers timers = new Timers(0);
    Drops drops = new Drops();
    Prober.serve(mail, new Pacer(8_000_000, (to, bytes) -> {}, timers, drops), timers, drops);
    Contact page = new Contact(new NodeId(5, 5), Golden.NOWHERE.address().asPage(), Place.UNKNOWN);

    mail.deliver(page, new ReachMessage.CheckPort(1));
    for (int second = 0; second < 2; second++) {
      timers.setNow(Nanos.seconds(second));
      for (int asker = 0; asker < 100; asker++) {
        mail.deliver(Mailbox.peer(asker), new ReachMessage.CheckPort(1));
      }
    }

    assertThat(mail.receivers(ReachMessage.Probed.class)).hasSize(40 + 20).doesNotContain(page);
  }
}
