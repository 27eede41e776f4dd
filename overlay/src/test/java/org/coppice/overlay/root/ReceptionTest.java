package org.coppice.overlay.root;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.Mailbox;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.root.RootMessage.Appoint;
import org.coppice.overlay.root.RootMessage.Hello;
import org.coppice.overlay.root.RootMessage.Successor;
import org.coppice.overlay.root.RootMessage.Welcome;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

/** Which warrants a node takes, and from whom. */
class ReceptionTest implements Reception.Desk {
  private static final Contact SOURCE = peer(1);
  private static final Contact LIAR = peer(2);
  private static final Warrant REAL =
      new Warrant(
          Epoch.sign(
              Golden.KEY, SOURCE.id(), Layout.DEFAULT, false, false, new Entropy(new byte[1])),
          new Rates(578_000, 56_000, false),
          null);

  private final Mailbox mail = new Mailbox();
  private final Timers timers = new Timers(0);
  private final List<Warrant> taken = new ArrayList<>();
  private boolean isMirror;
  private boolean awaitsMembers;

  ReceptionTest() {
    new Reception(mail, Curves.DIRECT, timers, new Drops()).open(Golden.KEY.channelKey(), this);
  }

  private static Warrant forged() {
    WireWriter out = new WireWriter();
    REAL.epoch().write(out);
    byte[] bytes = out.toBytes();
    bytes[bytes.length - 2] ^= 1;
    return new Warrant(Epoch.read(new WireReader(bytes)), REAL.rates(), null);
  }

  private void assertOneIsTakenAndTheLiarIsShunned() {
    assertThat(taken).singleElement().matches(it -> it.epoch().isAuthentic(Curves.DIRECT));
    assertThat(mail.shunned).containsExactly(LIAR.id());
  }

  @Test
  void aWelcomeCountsOnlyFromTheNodeThatItsWarrantNames() {
    mail.deliver(LIAR, new Welcome(REAL));
    mail.deliver(SOURCE, new Welcome(REAL));

    assertOneIsTakenAndTheLiarIsShunned();
  }

  @Test
  void aMemberMayShowTheSourcesEpochButNoForgedOne() {
    awaitsMembers = true;

    mail.deliver(LIAR, new Welcome(forged()));
    mail.deliver(peer(3), new Welcome(REAL));

    assertOneIsTakenAndTheLiarIsShunned();
  }

  @Test
  void aParentCannotForgeASuccessor() {
    mail.deliver(LIAR, new Successor(forged()));
    mail.deliver(peer(3), new Successor(REAL));

    assertOneIsTakenAndTheLiarIsShunned();
  }

  @Test
  void onlyTheSourceAppointsAndOnlyTheNodeThatItNamesAndThatWaitsForIt() {
    Appoint own = new Appoint(REAL.grantedTo(mail.self().id(), Golden.KEY));
    mail.deliver(SOURCE, own);
    isMirror = true;

    mail.deliver(LIAR, own);
    mail.deliver(SOURCE, own);
    assertOneIsTakenAndTheLiarIsShunned();

    mail.deliver(SOURCE, new Appoint(REAL.grantedTo(LIAR.id(), Golden.KEY)));
    assertThat(taken).hasSize(1);
  }

  @Test
  void aPeerThatFloodsHellosIsAnsweredTenTimesASecondAndOthersAsEver() {
    Hello hello = new Hello(Golden.KEY.channelKey());
    for (int second = 0; second < 2; second++) {
      timers.setNow(Nanos.seconds(second));
      IntStream.range(0, 200).forEach(unused -> mail.deliver(LIAR, hello));
    }
    mail.deliver(peer(3), hello);

    assertThat(mail.sentTo(LIAR, Welcome.class)).hasSize(64 + 10);
    assertThat(mail.sentTo(peer(3), Welcome.class)).hasSize(1);
  }

  @Override
  public boolean isRoot() {
    return isMirror;
  }

  @Override
  public boolean hasRoot(NodeId peer, Address address) {
    return true;
  }

  @Override
  public Warrant warrant() {
    return REAL;
  }

  @Override
  public void onWarrant(Contact root, Warrant warrant) {
    taken.add(warrant);
  }

  @Override
  public void onNoChannel(Contact from, boolean isWaiting) {}

  @Override
  public boolean awaitsMember(NodeId peer, Epoch epoch) {
    return awaitsMembers;
  }

  @Override
  public void onMembersWarrant(Contact member, Warrant warrant) {
    taken.add(warrant);
  }

  @Override
  public boolean awaitsSuccessor(NodeId from, Epoch next) {
    return true;
  }

  @Override
  public void onSuccessor(Warrant warrant) {
    taken.add(warrant);
  }
}
