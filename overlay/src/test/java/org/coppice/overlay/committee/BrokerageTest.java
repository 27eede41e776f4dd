package org.coppice.overlay.committee;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.committee.Homes.home;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.committee.CommitteeMessage.Delisted;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class BrokerageTest {
  private static final Vacancy ROOMY = new Vacancy(0, Reachability.NAT, 1, 2, 0, 20, 22);

  private final Homes homes = new Homes();
  private final Brokerage brokerage = new Brokerage(homes.context, homes.committee, () -> 4000);

  private void seat(int... numbers) {
    homes.announce(Arrays.stream(numbers).mapToObj(it -> Homes.delegate(home(it))).toList());
  }

  @Test
  void aRootIsAskedLessTheLargerTheAudienceAndNotByThoseItHasJustReferred() {
    assertThat(brokerage.shareOfRoot()).isEqualTo(1);

    brokerage.onReferral(List.of(home(1)));
    assertThat(brokerage.shareOfRoot()).isZero();

    homes.run(6, () -> {});
    assertThat(brokerage.shareOfRoot()).isEqualTo(0.05);
  }

  @Test
  void noRootIsAskedWhileTheCommitteeIsEnlargedForACrowd() {
    seat(IntStream.range(0, 36).toArray());
    assertThat(brokerage.shareOfRoot()).isPositive();

    seat(IntStream.range(0, 37).toArray());
    assertThat(brokerage.shareOfRoot()).isZero();
  }

  @Test
  void theMemberWhoseAdviceWasGoodIsAskedFirstAndGetsTheVacancies() {
    brokerage.onReferral(List.of(home(5), home(6), home(7)));
    brokerage.onGoodAdvice(home(7).id());
    brokerage.offer(ROOMY);

    assertThat(brokerage.delegates()).containsExactly(home(7), home(5), home(6));
    assertThat(homes.mail.receivers(Vacancy.class)).containsExactly(home(7));
  }

  @Test
  void aNewcomerWhoKnocksAgainAndGetsTheRootItselfMayAskIt() {
    brokerage.onReferral(List.of(home(1)));
    brokerage.onRootsAnswer();

    assertThat(brokerage.shareOfRoot()).isEqualTo(1);
  }

  @Test
  void itKeepsItsMembersUntilTheRosterDropsThem() {
    brokerage.onReferral(List.of(home(5), home(6), home(7)));
    seat(1, 2, 3, 4, 5, 7);

    assertThat(brokerage.delegates()).hasSize(3).startsWith(home(5), home(7));
  }

  @Test
  void aVacancyIsRenewedEveryTwoSecondsUntilItIsDelisted() {
    seat(1);
    homes.run(5, () -> brokerage.offer(ROOMY));
    assertThat(homes.mail.sentTo(home(1), Vacancy.class)).hasSize(3);

    homes.mail.deliver(home(1), new Delisted(0));
    homes.run(30, () -> brokerage.offer(ROOMY));
    assertThat(homes.mail.sentTo(home(1), Vacancy.class)).hasSize(3);
  }

  @Test
  void aRootSpreadsACrowdFromOnePlaceOverAllMembers() {
    Districts districts = new Districts(homes.context);
    List<Contact> members = IntStream.range(0, 10).mapToObj(Homes::home).toList();
    Map<Contact, Long> firsts =
        Stream.generate(() -> districts.refer(members, Homes.SWISS, home(99).address()))
            .limit(1000)
            .filter(named -> !named.isEmpty())
            .collect(Collectors.groupingBy(named -> named.get(0), Collectors.counting()));

    assertThat(firsts.values()).hasSizeGreaterThan(7).allMatch(count -> count <= 126);
  }

  @Test
  void aRosterCannotSendAViewerInsideItsOwnNetwork() {
    Contact inside = new Contact(new NodeId(1, 1), Address.ipv4(0xC0A80001, 80), Homes.SWISS);
    WireWriter out = new WireWriter();
    new Roster(1, 1, List.of(Homes.delegate(inside))).write(out);
    homes.committee.onRoster(1, new WireReader(out.toBytes()), home(1));

    assertThat(homes.committee.contacts().get(0).address()).isEqualTo(Address.NOWHERE);
    assertThat(brokerage.delegates()).isEmpty();
  }
}
