package org.coppice.overlay.committee;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.committee.Homes.home;

import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.committee.CommitteeMessage.Delisted;
import org.coppice.overlay.committee.CommitteeMessage.Directions;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class StockTest {
  private static final Contact ASKER = home(500);

  private final Homes homes = new Homes();
  private final Stock stock = new Stock(homes.context, homes.committee);

  StockTest() {
    homes.seatSelf();
  }

  private void offer(Contact from, Reachability reach, int color, int free) {
    homes.mail.deliver(from, new Vacancy(0, reach, color, 2, 0b111, free, free));
  }

  private List<Contact> ask(Reachability reach, boolean borrows) {
    homes.mail.deliver(ASKER, new Inquiry(0, 1, reach, Place.ABROAD, borrows, false, false));
    List<Directions> answers = homes.mail.sentTo(ASKER, Directions.class);
    return answers.get(answers.size() - 1).candidates();
  }

  @Test
  void nearParentsComeFirstThenOpenOnesAndLendersOnlyIfAskedFor() {
    offer(home(1), Reachability.NAT, 0, 20);
    offer(home(2), Reachability.OPEN, 1, 20);
    assertThat(ask(Reachability.NAT, false)).containsExactly(home(2));
    assertThat(ask(Reachability.NAT, true)).containsExactly(home(2), home(1));

    offer(home(3, Homes.FRENCH), Reachability.NAT, 1, 20);
    offer(home(4), Reachability.NAT, 1, 20);
    assertThat(ask(Reachability.NAT, true))
        .containsExactly(home(4), home(3, Homes.FRENCH), home(2));
  }

  @Test
  void aViewerBehindASymmetricNatIsSentOnlyToOpenNodes() {
    offer(home(1), Reachability.NAT, 1, 20);
    offer(home(2), Reachability.OPEN, 1, 20);

    assertThat(ask(Reachability.SYMMETRIC_NAT, true)).containsExactly(home(2));
  }

  @Test
  void aVacancyIsNamedAboutAsOftenAsItHasSlotsAndLapsesUnlessRenewed() {
    offer(home(1), Reachability.NAT, 1, 4);
    assertThat(Stream.generate(() -> ask(Reachability.NAT, false)).limit(10))
        .filteredOn(named -> !named.isEmpty())
        .hasSizeBetween(4, 6);

    offer(home(1), Reachability.NAT, 1, 4);
    homes.run(6, () -> {});
    assertThat(ask(Reachability.NAT, false)).isEmpty();
  }

  @Test
  void oneNetworkCannotPushTheOthersOut() {
    offer(home(1), Reachability.NAT, 1, 1);
    for (int i = 0; i < 1000; i++) {
      Address address = Address.ipv4(0x2B000001 + i % 200, 1 + i);
      offer(new Contact(new NodeId(5, i), address, Homes.SWISS), Reachability.NAT, 2, 50);
    }

    assertThat(stock.size()).isEqualTo(32);
    assertThat(homes.mail.receivers(Delisted.class)).isNotEmpty().doesNotContain(home(1));
    assertThat(ask(Reachability.NAT, false)).containsExactly(home(1));
  }

  @Test
  void oneWhoHasLostItsSeatAnswersNobody() {
    homes.announce(List.of());
    homes.mail.deliver(ASKER, new Inquiry(0, 1, Reachability.NAT, 0, true, false, false));

    assertThat(homes.mail.sent).isEmpty();
  }
}
