package org.coppice.overlay.committee;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.committee.Homes.home;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.committee.CommitteeMessage.Candidacy;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.junit.jupiter.api.Test;

class AppointerTest implements Appointer.Office {
  private final Homes homes = new Homes();
  private final Appointer appointer = new Appointer(homes.context, new Entropy(new byte[32]), this);
  private final List<Roster> rosters = new ArrayList<>(List.of(Roster.NONE));
  private final List<Contact> viewers = new ArrayList<>();
  private int audience = 256;
  private double arrivals;

  @Override
  public Audience audience() {
    return new Audience(
        audience, Map.of("CH", 3 * audience / 4, "FR", audience / 4), Map.of(), 1, 0);
  }

  @Override
  public double arrivals() {
    return arrivals;
  }

  @Override
  public boolean isMirror(NodeId peer) {
    return peer.equals(home(9999).id());
  }

  @Override
  public void publish(byte[] roster) {
    rosters.add(Roster.read(new WireReader(roster)));
  }

  private List<Contact> members() {
    return rosters.get(rosters.size() - 1).members().stream().map(Delegate::contact).toList();
  }

  private void stand(int count) {
    for (int i = 0; i < count; i++) {
      viewers.add(home(i, i % 2 == 0 ? Homes.SWISS : Homes.FRENCH));
    }
  }

  private void run(double seconds) {
    homes.run(seconds, () -> viewers.forEach(it -> homes.mail.deliver(it, candidacy(it, null))));
  }

  private Candidacy candidacy(Contact viewer, Contact of) {
    return new Candidacy(Golden.KEY.channelKey(), members().contains(viewer), of);
  }

  @Test
  void aSmallChannelHasNoCommitteeAndHearsOfNone() {
    audience = Appointer.LEAST_AUDIENCE - 1;
    stand(30);
    run(10);

    assertThat(rosters).containsExactly(Roster.NONE);
    assertThat(homes.mail.sent).isEmpty();
  }

  @Test
  void seatsAreSharedAsTheAudienceIsAndThenStayAsTheyAre() {
    stand(40);
    run(6);
    int published = rosters.size();
    run(30);

    assertThat(members()).hasSize(16).containsExactlyElementsOf(appointer.serving());
    assertThat(members()).filteredOn(it -> it.place().equals(Homes.FRENCH)).hasSize(4);
    assertThat(rosters).hasSize(published);
  }

  @Test
  void aDeadMemberIsNamedNoMoreAndIsReplaced() {
    stand(40);
    run(6);
    Contact dead = members().get(0);
    viewers.remove(dead);
    run(2.5);
    assertThat(appointer.serving()).hasSize(15).doesNotContain(dead);

    run(2);
    assertThat(members()).hasSize(16).doesNotContain(dead);
  }

  @Test
  void itOutlastsASilenceOfAllItsMembers() {
    stand(40);
    run(6);
    List<Contact> before = members();
    homes.run(4, () -> {});
    run(4);

    assertThat(members()).isEqualTo(before);
  }

  @Test
  void itGrowsWithACrowdShrinksAfterItAndEndsWithTheAudience() {
    stand(60);
    run(6);
    arrivals = 400;
    run(4);
    assertThat(members()).hasSize(40);

    arrivals = 0;
    run(4);
    assertThat(members()).hasSize(16);

    audience = 40;
    run(4);
    assertThat(rosters).last().isEqualTo(Roster.NONE);
  }

  @Test
  void oneNetworkGetsOneSeatHoweverManyNodesItRuns() {
    for (int i = 0; i < 40; i++) {
      viewers.add(new Contact(new NodeId(5, i), Address.ipv4(0x2B000001 + i, 1 + i), Homes.SWISS));
    }
    run(10);

    assertThat(members()).hasSize(1);
  }

  @Test
  void thoseWhoseTicketsLoseStandInVain() {
    audience = 5000;
    stand(400);
    run(4.2);
    Roster roster = rosters.get(1);

    assertThat(roster.odds()).isLessThan(Roster.TICKETS / 5);
    assertThat(members()).isNotEmpty().allMatch(it -> roster.wins(it.address()));
  }

  @Test
  void onlyAMirrorMayNameAnotherAsTheCandidate() {
    homes.run(
        6,
        () -> {
          homes.mail.deliver(home(9999), candidacy(home(1), home(1)));
          homes.mail.deliver(home(2), candidacy(home(2), home(3)));
        });

    assertThat(members()).containsExactlyInAnyOrder(home(1), home(2));
  }
}
