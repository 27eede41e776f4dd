package org.coppice.overlay.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.LinkMessage.Challenge;
import org.coppice.overlay.link.LinkMessage.Introduce;
import org.coppice.overlay.link.LinkMessage.OtherAddress;
import org.coppice.overlay.link.LinkMessage.Punch;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinksTest {
  private record Word(int type) implements Message {
    @Override
    public void write(WireWriter out) {
      out.u8(1);
    }
  }

  private final Timers timers = new Timers(0);
  private final End caller = new End(1, Golden.SWISS.address());
  private final End called = new End(2, Golden.NOWHERE.address());

  @Test
  void linkMessagesHaveTheirReleasedBytes() {
    Golden.check(new Introduce(Golden.SWISS.id()), Introduce::read);
    Golden.check(new Punch(Golden.NOWHERE.address(), false), Punch::read);
    Golden.check(new Challenge(5, true), Challenge::read);
    Golden.check(new OtherAddress(Golden.SWISS.id(), Golden.NOWHERE.address()), OtherAddress::read);
  }

  @Test
  void theOptionalFieldsFollowTheReleasedOnes() {
    Address address = Golden.NOWHERE.address();
    checkBody(
        "IntroduceForCaller", new Introduce(Golden.SWISS.id(), address, true, 2), Introduce::read);
    checkBody("PunchAndCall", new Punch(address, true), Punch::read);
  }

  private static void checkBody(String name, Message message, Function<WireReader, ?> reader) {
    WireWriter out = new WireWriter();
    message.write(out);
    Golden.check(name, out.toBytes());
    assertThat(reader.apply(new WireReader(out.toBytes()))).isEqualTo(message);
  }

  @Test
  void aHandshakeHasItsReleasedBytesAndAnUnknownTypeIsSkipped() {
    List<NodeId> heard = new ArrayList<>();
    called.links.common().on(0x71, in -> new Word(in.u8()), (from, word) -> heard.add(from.id()));
    caller.links.common().send(called.contact(), new Word(0x70));
    caller.links.common().send(called.contact(), new Word(0x71));

    Golden.check("handshake.init", caller.passTo(called));
    Golden.check("handshake.reply", called.passTo(caller));
    Golden.check("control", caller.passTo(called));
    assertThat(heard).containsExactly(caller.contact().id());
    assertThat(called.drops.snapshot()).containsEntry("unknown_type", 1L);
  }

  @Test
  void aRetryReachesAPeerThatForgetsEachLinkBeforeIt() {
    caller.links.common().send(called.contact(), new Word(0x71));
    shakeHands(called);
    End forgetful = new End(2, called.address);
    caller.links.common().send(called.contact(), new Word(0x71));
    caller.passTo(forgetful);
    assertThat(forgetful.passTo(caller)[0]).isEqualTo((byte) Wire.FORGOTTEN);
    shakeHands(forgetful);

    timers.setNow(Nanos.millis(650));
    End again = new End(2, called.address);
    List<Word> heard = new ArrayList<>();
    again.links.common().on(0x71, in -> new Word(in.u8()), (from, word) -> heard.add(word));
    caller.links.common().send(called.contact(), new Word(0x71));
    shakeHands(again);
    assertThat(heard).hasSize(1);
  }

  @Test
  void aNodeThatAnotherHasReplacedIsCalledOnceAndADialSharesTheCall() {
    Contact old = new Contact(new NodeId(8, 8), called.address, Place.UNKNOWN);
    List<NodeId> found = new ArrayList<>();
    caller.links.common().send(old, new Word(0x71));
    caller.links.dial(called.address, peer -> found.add(peer.id()));
    shakeHands(called);
    assertThat(found).containsExactly(called.contact().id());

    caller.links.common().send(old, new Word(0x71));
    caller.links.flush();
    caller.pacer.flush();
    assertThat(caller.sent).isEmpty();
  }

  @Test
  void aHandshakeOfAnotherVersionOrWithoutItsPaddingGetsNoAnswer() {
    caller.links.common().send(called.contact(), new Word(0x71));
    byte[] init = caller.passTo(new End(3, called.address));
    byte[] later = init.clone();
    later[1]++;

    called.links.onDatagram(caller.address, later);
    assertThatThrownBy(
            () -> called.links.onDatagram(caller.address, Arrays.copyOf(init, init.length - 1)))
        .isInstanceOf(MalformedException.class);
    called.pacer.flush();

    assertThat(called.sent).isEmpty();
    assertThat(called.drops.snapshot()).containsEntry("unknown_type", 1L);
  }

  @Test
  void aForgedReplyDoesNotSpoilTheCall() {
    caller.links.common().send(called.contact(), new Word(0x71));
    caller.passTo(called);
    called.pacer.flush();
    byte[] forged = called.sent.get(0).clone();
    forged[forged.length - 1] ^= 1;

    caller.links.onDatagram(called.address, forged);
    assertThat(caller.drops.snapshot()).containsEntry("unauthentic", 1L);
    assertThat(caller.links.size()).isZero();

    called.passTo(caller);
    assertThat(caller.links.size()).isOne();
  }

  private void shakeHands(End other) {
    caller.passTo(other);
    other.passTo(caller);
    caller.passTo(other);
  }

  @ParameterizedTest
  @ValueSource(
      ints = {
        0x7F000001,
        0x0A000001,
        0xC0A80101,
        0xAC1F0001,
        0xA9FE0101,
        0x64400001,
        0xE0000001,
        0xFFFFFFFF,
        0
      })
  void aPublicPeerCannotSteerANodeInwards(int ip) {
    Contact named = new Contact(new NodeId(8, 8), Address.ipv4(ip, 80), Place.UNKNOWN);

    assertThat(caller.links.common().admit(named, Golden.NOWHERE)).isFalse();
    assertThat(caller.links.common().admit(Golden.SWISS, Golden.NOWHERE)).isTrue();
  }

  private final class End implements Host {
    final Drops drops = new Drops();
    final List<byte[]> sent = new ArrayList<>();
    final Pacer pacer = new Pacer(1_000_000, this::send, timers, drops);
    final Address address;
    final Links links;

    End(int seed, Address address) {
      this.address = address;
      NodeConfig config = new NodeConfig(1_000_000, Golden.SWISS.place(), Golden.filled(seed));
      links =
          new Links(
              config,
              this,
              new Entropy(config.seed()),
              new Uplink(1_000_000, pacer, timers),
              timers,
              drops);
    }

    Contact contact() {
      return new Contact(links.common().self().id(), address, Place.UNKNOWN);
    }

    byte[] passTo(End other) {
      links.flush();
      pacer.flush();
      assertThat(sent).hasSize(1);
      other.links.onDatagram(address, sent.get(0));
      return sent.remove(0);
    }

    @Override
    public void send(Address to, byte[] datagram) {
      sent.add(datagram);
    }

    @Override
    public Place locate(Address other) {
      return Place.UNKNOWN;
    }

    @Override
    public boolean isOwn(Address other) {
      return other.equals(address);
    }
  }
}
