package org.coppice.overlay.committee;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.committee.Homes.home;

import java.util.List;
import org.coppice.overlay.Golden;
import org.coppice.overlay.committee.CommitteeMessage.Candidacy;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.Contact;
import org.junit.jupiter.api.Test;

/** How a source behind a NAT hears its members. */
class CandidateTest implements Candidate.Circumstances {
  /** The tests' epoch names this peer as its source. */
  private static final Contact SOURCE = Golden.SWISS;

  private final Homes homes = new Homes();

  @Test
  void aMemberThatKnowsOnlyMirrorsSpeaksToThemInTurn() {
    homes.seatSelf();
    new Candidate(homes.context, homes.committee, this).start();

    homes.run(2.5, () -> {});

    assertThat(homes.mail.receivers(Candidacy.class)).containsExactly(home(1), home(2), home(1));
  }

  @Test
  void aMirrorPassesCandidaciesToTheSourceUnderTheirSendersOwnNameAndWithinABudget() {
    ChannelKey key = Golden.KEY.channelKey();
    Candidate.relayAt(homes.context, () -> List.of(home(1), SOURCE));

    for (int i = 0; i < 1000; i++) {
      homes.mail.deliver(home(3), new Candidacy(key, true, home(4)));
    }

    assertThat(homes.mail.receivers(Candidacy.class)).hasSize(512).containsOnly(SOURCE);
    assertThat(homes.mail.sent).containsOnly(new Candidacy(key, true, home(3)));
  }

  @Override
  public boolean isFit() {
    return true;
  }

  @Override
  public long channelAgeNs() {
    return 0;
  }

  @Override
  public List<Contact> roots() {
    return List.of(home(1), home(2));
  }
}
