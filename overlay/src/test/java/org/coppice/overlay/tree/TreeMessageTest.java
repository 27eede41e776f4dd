package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Beat;
import org.coppice.overlay.tree.TreeMessage.Busy;
import org.coppice.overlay.tree.TreeMessage.Complaint;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Invite;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Ping;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.tree.TreeMessage.Report;
import org.coppice.overlay.tree.TreeMessage.Route;
import org.coppice.overlay.tree.TreeMessage.TakeColor;
import org.coppice.overlay.tree.TreeMessage.Urge;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class TreeMessageTest {
  private static final Summary SUMMARY = new Summary(11, 300, 40, 7, 2, false, Golden.SWISS);
  private static final Lineage LINEAGE =
      new Lineage(
          3,
          Nanos.millis(135),
          List.of(1, -2),
          12,
          28,
          20,
          Lineage.FREE_SLOT,
          0,
          Golden.SWISS,
          null,
          Golden.NOWHERE,
          List.of(Golden.SWISS));

  @Test
  void everyMessageHasItsReleasedBytes() {
    Golden.check(
        new Join(
            2,
            Purpose.NEARER,
            Place.SAME_AS,
            true,
            false,
            true,
            false,
            4,
            9,
            SUMMARY,
            Terms.UNSTATED,
            false),
        Join::read);
    Golden.check(new Accept(2, -5, Golden.NOWHERE.id(), LINEAGE, false), Accept::read);
    Golden.check(
        new Redirect(2, true, false, List.of(Golden.SWISS, Golden.NOWHERE)), Redirect::read);
    Golden.check(
        new Report(2, true, LINEAGE.checksum(), 15, 0, Summary.LEAF, Terms.UNSTATED), Report::read);
    Golden.check(new Beat(2, false, LINEAGE), Beat::read);
    Golden.check(new Route(2, 0, 1, List.of(new Head(Golden.SWISS, 4, true))), Route::read);
    Golden.check(
        new Handover(2, false, Place.SAME_COUNTRY, List.of(Golden.SWISS), Urge.MOVE),
        Handover::read);
    Golden.check(new Leave(2), Leave::read);
    Golden.check(new TakeColor(2), TakeColor::read);
    Golden.check(new Complaint(2, Golden.SWISS.id()), Complaint::read);
  }

  @Test
  void whatLendingAddsHasItsBytes() {
    Terms.Offer offer = new Terms.Offer(3, 200, 1, false, Golden.SWISS);
    Terms terms = new Terms(true, Stake.NEWCOMER, Reachability.OPEN, true, false, true, offer);
    Golden.checkExtended(
        "Report.terms", new Report(2, false, 7, 0, 0, Summary.LEAF, terms), Report::read);
    Golden.checkExtended("Accept.loan", new Accept(2, -5, null, LINEAGE, true), Accept::read);
    Golden.checkExtended(
        "Handover.yield", new Handover(2, false, 0, List.of(), Urge.YIELD), Handover::read);
    Golden.check(new Invite(0), Invite::read);
    Golden.check(new Ping(0, 258, true, 0), Ping::read);
    Golden.check(
        new Busy(0, Nanos.SECOND, Nanos.seconds(5), List.of(Golden.SWISS), true), Busy::read);
  }

  @Test
  void theLongestMessagesFitADatagram() {
    Contact far = Golden.NOWHERE;
    Lineage longest =
        new Lineage(
            255,
            Nanos.seconds(10),
            Collections.nCopies(Lineage.MAX_PATH, 1),
            1024,
            1 << 24,
            1 << 24,
            1024,
            1024,
            far,
            far,
            far,
            Collections.nCopies(Lineage.MAX_SPARES, far));
    for (Message message :
        List.of(
            new Accept(0, 0, far.id(), longest, true),
            new Route(
                0, 0, 1, Collections.nCopies(Route.HEADS_PER_PART, new Head(far, 1, true))))) {
      WireWriter out = new WireWriter();
      message.write(out);
      assertThat(out.size()).isLessThanOrEqualTo(Wire.MAX_MESSAGE_BYTES);
    }
  }

  @Test
  void aLineageWhoseAddressesAreBlankedKeepsItsParentsChecksum() {
    WireWriter out = new WireWriter();
    LINEAGE.write(out);
    WireReader.Screen blanking =
        new WireReader.Screen() {
          @Override
          public Address pass(Address named) {
            return Address.NOWHERE;
          }
        };
    Lineage read = Lineage.read(new WireReader(out.toBytes()).screenedBy(blanking));

    assertThat(read.spares()).isNotEmpty().allMatch(it -> it.address().equals(Address.NOWHERE));
    assertThat(read.checksum()).isEqualTo(LINEAGE.checksum());
  }
}
