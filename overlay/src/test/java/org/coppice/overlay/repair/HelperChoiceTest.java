package org.coppice.overlay.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.coppice.overlay.Mailbox;
import org.coppice.overlay.repair.HelperChoice.Candidate;
import org.coppice.overlay.repair.HelperChoice.Prospect;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.junit.jupiter.api.Test;

/** One helper is 40 ms away and may have the block; the other is 90 ms away and surely has it. */
class HelperChoiceTest {
  private static final Contact NEAR = Mailbox.peer(1);
  private static final Contact SURE = Mailbox.peer(2);
  private static final List<Candidate> BOTH =
      List.of(new Candidate(NEAR, Prospect.LIKELY), new Candidate(SURE, Prospect.SURE));

  private final HelperChoice choice;

  HelperChoiceTest() {
    Mailbox mailbox = new Mailbox();
    mailbox.rttsNs.put(SURE.id(), Nanos.millis(90));
    choice = new HelperChoice(mailbox.context(new Timers(0)));
  }

  @Test
  void theSureOneIsAskedUnlessItIsTooFarForTheDeadline() {
    assertThat(choice.best(BOTH, Nanos.SECOND, peer -> 0)).isEqualTo(SURE);
    assertThat(choice.best(BOTH, Nanos.millis(60), peer -> 0)).isEqualTo(NEAR);
  }

  @Test
  void aLargeRequestSpillsOverToTheNextHelper() {
    assertThat(choice.best(BOTH, Nanos.SECOND, peer -> peer.equals(SURE) ? 3600 : 0))
        .isEqualTo(NEAR);
  }

  @Test
  void aHelperThatOwesAnswersIsPassedOverUntilItSendsOne() {
    for (int i = 0; i < 3; i++) {
      assertThat(choice.isDefaulting(SURE.id())).isFalse();
      choice.onAsked(SURE.id());
    }
    assertThat(choice.isDefaulting(SURE.id())).isTrue();
    assertThat(choice.best(BOTH, Nanos.SECOND, peer -> 0)).isEqualTo(NEAR);

    choice.onAnswer(SURE.id());
    assertThat(choice.best(BOTH, Nanos.SECOND, peer -> 0)).isEqualTo(SURE);
  }
}
