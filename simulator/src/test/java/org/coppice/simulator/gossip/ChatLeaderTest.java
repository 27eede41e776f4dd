package org.coppice.simulator.gossip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.simulator.gossip.ChatTest.assertAllShow;
import static org.coppice.simulator.gossip.ChatTest.talk;
import static org.coppice.simulator.gossip.ChatTest.texts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.gossip.Gathering.Guest;
import org.junit.jupiter.api.Test;

/** Chat under a committee of seven, whose leader dies, stalls or lies. */
class ChatLeaderTest {
  private final Gathering channel = ChatTest.settled(1, 16);
  private final List<Guest> members = new ArrayList<>(channel.viewers.subList(0, 7));
  private final List<Guest> speakers = List.copyOf(channel.viewers.subList(7, 16));
  private final List<String> said = new ArrayList<>();

  private void seat(List<Guest> guests) {
    List<Delegate> roster = guests.stream().map(it -> it.roll.delegate()).toList();
    channel.source.roll.set(roster);
    channel.viewers.forEach(it -> it.roll.set(roster));
  }

  private List<Guest> leaders() {
    return Stream.concat(Stream.of(channel.source), channel.viewers.stream())
        .filter(Guest::isLeading)
        .toList();
  }

  private Guest elect() {
    seat(members);
    speak("a", 8);
    assertThat(leaders()).hasSize(1).isSubsetOf(members);
    return leaders().get(0);
  }

  private void speak(String word, int lines) {
    said.addAll(talk(channel, speakers, word, lines));
  }

  private void assertNoLineIsMissed() {
    channel.mesh.run(6);
    assertAllShow(channel, said);
  }

  @Test
  void theOrderPassesFromTheSourceToTheCommitteeAndBack() {
    channel.mesh.loss = 0.05;
    speak("before", 4);
    elect();
    seat(List.of());
    speak("after", 12);

    assertNoLineIsMissed();
    assertThat(leaders()).containsExactly(channel.source);
  }

  @Test
  void aDeadLeaderIsReplacedWithinTwoSecondsWhilePeopleTalk() {
    channel.mesh.loss = 0.05;
    elect().crash();
    speak("b", 8);
    assertThat(leaders()).hasSize(1).isSubsetOf(members);

    assertNoLineIsMissed();
  }

  @Test
  void aLeaderThatIsCutOffStopsBeforeTheNextStarts() {
    Guest first = elect();
    channel.mesh.isBlocked =
        (from, to) ->
            (from.equals(first.endpoint) || to.equals(first.endpoint))
                && speakers.stream()
                    .noneMatch(it -> it.endpoint.equals(from) || it.endpoint.equals(to));
    assertThat(first.say("", "own")).isTrue();
    said.add("own");
    for (int i = 0; i < 300; i++) {
      channel.mesh.run(0.01);
      assertThat(leaders()).hasSizeLessThan(2);
    }
    speak("b", 8);

    assertNoLineIsMissed();
    assertThat(leaders()).hasSize(1).doesNotContain(first);
  }

  @Test
  void aLeaderThatBeatsButOrdersNothingIsReplaced() {
    Guest first = elect();
    for (Epidemic.Kind kind : List.of(Epidemic.Kind.SUBMISSION, Epidemic.Kind.CHAT)) {
      first.endpoint.on(kind.type(), in -> new Raw(0, new byte[0]), (from, ignored) -> {});
    }
    speak("b", 1);

    assertNoLineIsMissed();
    assertThat(leaders()).hasSize(1).doesNotContain(first);
  }

  @Test
  void aFlooderWhoGoesToEveryMemberWithMadeUpOriginsDrownsNobody() {
    Guest leader = elect();
    Mesh.Endpoint flooder = channel.mesh.add(Place.UNKNOWN);
    Entropy entropy = new Entropy(new byte[1]);
    for (int i = 0; i < 400; i++) {
      byte[] line =
          ChatTest.line(channel, new SigningKey(entropy.secret(32)), "x".repeat(i % 5 * 99 + 1));
      flooder.send(
          members.get(i % 7).endpoint.contact,
          i % 4 == 0
              ? Raw.rumor(Epidemic.Kind.CHAT, line, new byte[0])
              : ChatTest.submission(i, line));
      if (i % 20 == 0) {
        said.add("line " + i);
        assertThat(speakers.get(i / 20 % 9).say("", "line " + i)).isTrue();
      }
      channel.mesh.run(0.02);
    }
    channel.mesh.run(1);

    assertThat(channel.viewers).allSatisfy(it -> assertThat(texts(it)).containsAll(said));
    assertThat(leaders()).containsExactly(leader);
  }

  @Test
  void withNoMajorityAliveTheSourceOrders() {
    Guest first = elect();
    members.stream().filter(it -> it != first).limit(4).forEach(Guest::crash);
    speak("b", 8);

    assertNoLineIsMissed();
    assertThat(leaders()).containsExactly(channel.source);
  }

  @Test
  void aNewcomerGetsTheLinesOfLeadersThatItNeverKnew() {
    Guest first = elect();
    members.remove(first);
    first.crash();
    seat(members);
    speak("b", 8);
    channel.join(Role.PLAYER, channel.drawPlace(), channel.source);

    assertNoLineIsMissed();
  }

  @Test
  void aLeaderCanNeitherForgeALineNorRepeatOne() {
    Guest leader = elect();
    channel.mesh.run(2);
    byte[] real = ChatTest.line(channel, new SigningKey(new byte[32]), "real");
    byte[] forged = real.clone();
    forged[forged.length - SigningKey.SIGNATURE_BYTES - 1] ^= 1;
    Guest victim = speakers.get(0);
    leader.endpoint.send(victim.endpoint.contact, nextBatch(leader, leader, forged, real, real));
    channel.mesh.run(0.5);

    assertThat(texts(victim)).hasSize(said.size() + 1).endsWith("real");
  }

  @Test
  void aMemberWithoutTheMandateOrdersNothing() {
    Guest leader = elect();
    channel.mesh.run(2);
    Guest usurper = members.get(members.get(0) == leader ? 1 : 0);
    byte[] line = ChatTest.line(channel, new SigningKey(new byte[32]), "out of turn");
    Guest victim = speakers.get(0);
    usurper.endpoint.send(victim.endpoint.contact, nextBatch(leader, usurper, line));
    channel.mesh.run(0.5);

    assertThat(texts(victim)).doesNotContain("out of turn");
    assertThat(victim.endpoint.shunned).containsExactly(usurper.endpoint.contact.id());
  }

  @Test
  void aMinorityCannotClaimATerm() {
    Guest leader = elect();
    long term = leader.term();
    List<Guest> rebels = members.stream().filter(it -> it != leader).toList();
    for (int count : List.of(3, 4)) {
      WireWriter claim = new WireWriter().varint(term).varint(0).u8(count + 1);
      for (int i = 0; i <= count; i++) {
        SigningKey key = rebels.get(i % count).roll.key();
        byte[] content = new WireWriter().varint(term).toBytes();
        claim
            .raw(Arrays.copyOf(key.publicKey(), 4))
            .raw(channel.epoch.sign(key, "chat vote", content));
      }
      rebels.get(0).endpoint.send(channel.source.endpoint.contact, new Raw(0x70, claim.toBytes()));
      channel.mesh.run(1);

      assertThat(leaders()).containsExactly(count == 3 ? leader : rebels.get(0));
    }
  }

  /** The batch after the leader's newest, under its mandate. */
  private Raw nextBatch(Guest leader, Guest signer, byte[]... lines) {
    List<byte[]> copies = new ArrayList<>();
    Mesh.Endpoint asker = channel.mesh.add(Place.UNKNOWN);
    new Epidemic(
        asker,
        channel.mesh.clock,
        Epidemic.Kind.BATCH_COPY,
        Choice.NOBODY,
        (from, rumor) -> () -> copies.add(rumor));
    asker.send(leader.endpoint.contact, new Raw(0x6B, new byte[5]));
    channel.mesh.run(1);

    WireReader in = new WireReader(copies.get(0));
    WireWriter out = new WireWriter().varint(in.varint()).varint(in.varint()).raw(in.raw(96));
    out.varint(in.varint() + 1)
        .varint(0)
        .varint(0)
        .varint(0)
        .list(List.of(lines), WireWriter::blob);
    byte[] content = out.toBytes();
    return Raw.rumor(
        Epidemic.Kind.BATCH, content, channel.epoch.sign(signer.roll.key(), "chat batch", content));
  }
}
