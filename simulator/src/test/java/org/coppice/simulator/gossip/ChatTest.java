package org.coppice.simulator.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.RingCast;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.gossip.Gathering.Guest;
import org.junit.jupiter.api.Test;

/** The order of chat, its history, its rules, and nodes of release 0.1.0. */
class ChatTest {
  static Gathering settled(long seed, int viewers) {
    Gathering channel = new Gathering(seed, false, true);
    channel.joinOver(viewers, 1);
    channel.mesh.run(6);
    return channel;
  }

  static List<String> texts(Guest guest) {
    return guest.lines.stream().map(ChatLine::text).toList();
  }

  /** The viewers speak in turn, four lines a second. */
  static List<String> talk(Gathering channel, List<Guest> speakers, String word, int lines) {
    List<String> said = new ArrayList<>();
    for (int i = 0; i < lines; i++) {
      assertThat(speakers.get(i % speakers.size()).say("", word + i)).isTrue();
      said.add(word + i);
      channel.mesh.run(0.25);
    }
    return said;
  }

  static void assertAllShow(Gathering channel, List<String> said) {
    assertThat(texts(channel.source)).containsExactlyInAnyOrderElementsOf(said);
    assertThat(channel.viewers)
        .allSatisfy(it -> assertThat(it.lines).isEqualTo(channel.source.lines));
  }

  static byte[] line(Gathering channel, SigningKey key, String text) {
    byte[] body = new WireWriter().text("").text(text).toBytes();
    long stamp = channel.mesh.clock.nowNs() / Forum.TICK_NS;
    byte[] content = new WireWriter().raw(key.publicKey()).varint(stamp).blob(body).toBytes();
    return new WireWriter().raw(content).raw(channel.epoch.sign(key, "chat", content)).toBytes();
  }

  static Raw submission(long origin, byte[] line) {
    return Raw.rumor(
        Epidemic.Kind.SUBMISSION, new WireWriter().i64(origin).i64(origin).toBytes(), line);
  }

  @Test
  void allShowTheSameLinesInTheSameOrderUnderHeavyLoss() {
    for (long seed = 1; seed <= 3; seed++) {
      Gathering channel = settled(seed, 20);
      channel.mesh.loss = 0.2;
      List<String> said = talk(channel, channel.viewers, "line ", 30);
      channel.mesh.run(8);

      assertAllShow(channel, said);
    }
  }

  @Test
  void oneSendersLinesKeepTheirOrder() {
    Gathering channel = settled(1, 5);
    channel.mesh.loss = 0.3;
    List<String> said = talk(channel, channel.viewers.subList(0, 1), "line ", 4);
    channel.mesh.run(15);

    assertThat(texts(channel.source)).isEqualTo(said);
  }

  @Test
  void aNewcomerGetsTheLastHundredLinesBeforeTheNext() {
    Gathering channel = settled(1, 10);
    talk(channel, channel.viewers, "line ", 130);
    Guest late = channel.join(Role.PLAYER, channel.drawPlace(), channel.source);
    channel.mesh.run(0.5);
    channel.source.say("", "welcome");
    channel.mesh.run(4);

    List<String> all = texts(channel.source);
    assertThat(late.lines).hasSizeBetween(100, 102);
    assertThat(texts(late)).isEqualTo(all.subList(131 - late.lines.size(), 131));
  }

  @Test
  void aViewerThatWasCutOffGetsTheLastLineWithoutAFurtherOne() {
    Gathering channel = settled(1, 10);
    Guest away = channel.viewers.get(9);
    away.endpoint.isDown = true;
    List<String> said = talk(channel, channel.viewers, "line ", 8);
    channel.mesh.run(1);
    away.endpoint.isDown = false;
    channel.mesh.run(4);

    assertAllShow(channel, said);
  }

  @Test
  void aChatInWhichNobodySpeaksSendsNothing() {
    Gathering channel = new Gathering(1, false, true);
    Set<Integer> types = new HashSet<>();
    channel.mesh.watcher = (from, to, message) -> types.add(message.type());
    channel.joinOver(10, 1);
    channel.mesh.run(10);

    assertThat(types).isNotEmpty().allMatch(type -> type < Epidemic.Kind.BATCH.type());
  }

  @Test
  void aDeletedLineIsHiddenAndLeftOutOfTheHistory() {
    Gathering channel = settled(1, 5);
    talk(channel, channel.viewers, "line ", 3);
    channel.mesh.run(1);
    ChatLine rude = channel.source.lines.get(1);
    channel.source.community.deleteLine(rude.id());
    channel.mesh.run(2);
    assertThat(channel.viewers).allMatch(it -> it.community.notices().hides(it.lines.get(1)));

    Guest late = channel.join(Role.PLAYER, channel.drawPlace(), channel.source);
    channel.mesh.run(3);
    assertThat(late.lines).hasSize(2).doesNotContain(rude);
  }

  @Test
  void slowModeBindsEvenASenderThatIgnoresItButNotTheBroadcaster() {
    Gathering channel = settled(1, 3);
    channel.source.community.setSlowMode(15);
    channel.mesh.run(1);
    Guest polite = channel.viewers.get(0);
    assertThat(polite.say("", "one")).isTrue();
    assertThat(polite.say("", "two")).isFalse();
    assertThat(channel.source.say("", "host") && channel.source.say("", "host")).isTrue();

    Mesh.Endpoint rude = channel.mesh.add(Place.UNKNOWN);
    SigningKey key = new SigningKey(new byte[32]);
    for (int i = 0; i < 20; i++) {
      rude.send(channel.source.endpoint.contact, submission(0, line(channel, key, "rude")));
      channel.mesh.run(1);
    }
    assertThat(texts(polite)).containsExactlyInAnyOrder("one", "host", "host", "rude", "rude");
    assertThat(polite.say("", "two")).isTrue();
  }

  @Test
  void aNewKeyWaitsOnceAndAKnownOneDoesNot() {
    Gathering channel = settled(1, 3);
    Guest known = channel.viewers.get(0);
    Guest fresh = channel.viewers.get(1);
    known.say("", "before");
    channel.mesh.run(1);
    channel.source.community.setNewKeyWait(70);
    channel.mesh.run(1);
    fresh.say("", "first");
    known.say("", "known");
    channel.mesh.run(69);
    assertThat(texts(known)).containsExactly("before", "known");

    channel.mesh.run(4);
    fresh.say("", "second");
    channel.mesh.run(1);
    assertAllShow(channel, List.of("before", "known", "first", "second"));
  }

  @Test
  void oneAddressBringsInOneNewKeyAWait() {
    Gathering channel = settled(1, 2);
    channel.source.community.setNewKeyWait(5);
    Mesh.Endpoint flooder = channel.mesh.add(Place.UNKNOWN);
    Entropy entropy = new Entropy(new byte[1]);
    for (int i = 0; i < 18; i++) {
      byte[] line = line(channel, new SigningKey(entropy.secret(32)), "spam");
      flooder.send(channel.source.endpoint.contact, submission(0, line));
      channel.mesh.run(1);
    }

    assertThat(channel.source.lines).hasSize(3);
  }

  @Test
  void aFlooderWithManyKeysDrownsNobodyByEitherWay() {
    Gathering channel = settled(1, 10);
    Mesh.Endpoint flooder = channel.mesh.add(Place.UNKNOWN);
    Entropy entropy = new Entropy(new byte[1]);
    List<String> said = new ArrayList<>();
    for (int i = 0; i < 400; i++) {
      byte[] line = line(channel, new SigningKey(entropy.secret(32)), "x".repeat(i % 7 * 80 + 1));
      if (i % 2 == 0) {
        flooder.send(channel.source.endpoint.contact, submission(i, line));
      } else {
        Contact viewer = channel.viewers.get(i % 10).endpoint.contact;
        flooder.send(viewer, Raw.rumor(Epidemic.Kind.CHAT, line, new byte[0]));
      }
      if (i % 20 == 0) {
        said.add("line " + i);
        assertThat(channel.viewers.get(i / 20 % 10).say("", "line " + i)).isTrue();
      }
      channel.mesh.run(0.025);
    }
    channel.mesh.run(1);

    assertThat(channel.viewers).allSatisfy(it -> assertThat(texts(it)).containsAll(said));
  }

  @Test
  void underASourceThatDoesNotOrderLinesAreShownAsTheyCome() {
    Gathering channel = new Gathering(1, false, true, Gathering.Order.NONE);
    Set<Integer> types = new HashSet<>();
    channel.mesh.watcher = (from, to, message) -> types.add(message.type());
    channel.joinOver(10, 1);
    channel.mesh.run(6);
    List<String> said = talk(channel, channel.viewers, "line ", 5);
    channel.mesh.run(1);

    assertThat(channel.viewers)
        .allSatisfy(it -> assertThat(texts(it)).containsExactlyInAnyOrderElementsOf(said));
    assertThat(types).allMatch(type -> type < Epidemic.Kind.BATCH.type());
  }

  @Test
  void nodesThatKnowOnlyBareLinesReadAndWriteHoweverManyTheyAre() {
    for (int tenths : List.of(1, 5, 9)) {
      Gathering channel = new Gathering(tenths, false, true);
      List<Guest> current = new ArrayList<>();
      List<BareNode> old = new ArrayList<>();
      for (int i = 0; i < 20; i++) {
        channel.addsChat = i % 10 >= tenths;
        Guest guest = channel.join(Role.PLAYER, channel.drawPlace(), channel.source);
        if (channel.addsChat) {
          current.add(guest);
        } else {
          old.add(new BareNode(channel, guest));
        }
      }
      channel.mesh.run(10);
      current.get(0).say("", "new");
      channel.mesh.run(3);
      old.get(0).epidemic.start(line(channel, new SigningKey(new byte[32]), "old"));
      channel.mesh.run(3);
      channel.source.say("", "host");
      channel.mesh.run(3);

      assertThat(current)
          .allSatisfy(it -> assertThat(texts(it)).containsExactly("new", "old", "host"));
      assertThat(old.get(0).heard).isEqualTo(2);
      assertThat(old.subList(1, old.size())).allMatch(it -> it.heard == 3);
    }
  }

  /** Passes bare lines on by RingCast, and knows no other chat, like release 0.1.0. */
  private static final class BareNode {
    final Epidemic epidemic;
    int heard;

    BareNode(Gathering channel, Guest guest) {
      Forum forum = Objects.requireNonNull(guest.community.forum());
      Choice choice = new RingCast(forum::ringLinks, forum::randomLinks, 4, channel.mesh.random);
      epidemic =
          new Epidemic(
              guest.endpoint,
              channel.mesh.clock,
              Epidemic.Kind.CHAT,
              choice,
              (from, rumor) -> () -> heard++);
    }
  }
}
