package org.coppice.overlay.repair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import org.coppice.overlay.Mailbox;
import org.coppice.overlay.repair.BlockGossip.State;
import org.coppice.overlay.repair.RepairMessage.Holdings;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.junit.jupiter.api.Test;

class BlockGossipTest {
  private static final Holdings AHEAD = new Holdings(12, 0b111, true);

  private final Timers timers = new Timers(0);
  private final Mailbox mailbox = new Mailbox();
  private int drawn;
  private final BlockGossip gossip =
      new BlockGossip(
          mailbox.context(timers),
          isAnswer -> new Holdings(10, 1, isAnswer),
          () -> peer(drawn++),
          () -> {},
          holder -> {});

  @Test
  void aQuietNodeAnswersButBelievesNoAdvert() {
    mailbox.deliver(peer(1), new Holdings(12, 1, false));

    assertThat(mailbox.sent).containsExactly(new Holdings(10, 1, true));
    assertThat(gossip.holders()).isEmpty();
  }

  @Test
  void afterTroubleItGossipsThenListensThenIsQuiet() {
    gossip.onTrouble();
    run(400);
    assertThat(mailbox.sent).isNotEmpty();
    assertThat(gossip.state()).isEqualTo(State.LISTENING);

    mailbox.sent.clear();
    mailbox.deliver(peer(1), AHEAD);
    run(2000);
    assertThat(gossip.holders()).hasSize(1);
    assertThat(mailbox.sent).isEmpty();
    assertThat(gossip.state()).isEqualTo(State.QUIET);
  }

  @Test
  void roundsSlowDownWhileNobodyHasAnythingNew() {
    int first = sentInASecondOfTrouble();
    sentInASecondOfTrouble();
    sentInASecondOfTrouble();

    assertThat(sentInASecondOfTrouble()).isPositive().isLessThan(first / 2);
  }

  @Test
  void aPeerThatAdvertisesAndDoesNotSendIsNotBelievedAgain() {
    gossip.onTrouble();
    mailbox.deliver(peer(1), AHEAD);
    gossip.distrust(peer(1).id());
    mailbox.deliver(peer(1), AHEAD);

    assertThat(gossip.holders()).isEmpty();
  }

  @Test
  void aHolderIsBusyOnlyIfItRefusesWhatItAdvertised() {
    gossip.onTrouble();
    mailbox.deliver(peer(1), AHEAD);

    gossip.onLack(peer(1).id(), 13);
    assertThat(gossip.isBusy(peer(1).id())).isFalse();
    gossip.onLack(peer(1).id(), 11);
    assertThat(gossip.isBusy(peer(1).id())).isTrue();
  }

  private int sentInASecondOfTrouble() {
    mailbox.sent.clear();
    for (int tick = 0; tick < 20; tick++) {
      gossip.onTrouble();
      run(50);
    }
    return mailbox.sent.size();
  }

  private void run(int millis) {
    for (int ms = 0; ms < millis; ms++) {
      timers.setNow(timers.nowNs() + Nanos.MILLISECOND);
      timers.runDue();
    }
  }
}
