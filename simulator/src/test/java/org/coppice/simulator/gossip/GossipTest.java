package org.coppice.simulator.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class GossipTest {
  private static final String TREES = "\uD83C\uDF33".repeat(500);
  private static final SigningKey STRANGER = new SigningKey(new byte[32]);

  private static Gathering settled(boolean isPrivate, int viewers) {
    Gathering channel = new Gathering(1, isPrivate, true);
    channel.joinOver(viewers, 1);
    channel.mesh.run(9);
    return channel;
  }

  private static Raw line(Gathering channel, SigningKey key, long stamp, String text) {
    byte[] body = new WireWriter().text("").text(text).toBytes();
    byte[] content = new WireWriter().raw(key.publicKey()).varint(stamp).blob(body).toBytes();
    return Raw.rumor(Epidemic.Kind.CHAT, content, channel.epoch.sign(key, "chat", content));
  }

  @Test
  void aTitleReachesAHandfulWithinTwoSecondsOfTheirJoiningDespiteLoss() {
    for (long seed = 1; seed <= 100; seed++) {
      Gathering channel = new Gathering(seed, false, false);
      channel.mesh.loss = 0.05;
      channel.joinOver(5, 0.1 * (seed % 10));
      channel.source.community.setTitle("new");
      channel.mesh.run(2);

      assertThat(channel.viewers)
          .as("seed %d", seed)
          .allMatch(it -> it.community.notices().title().equals("new"));
    }
  }

  @Test
  void aLateJoinerGetsTheCurrentState() {
    Gathering channel = settled(false, 30);
    Community source = channel.source.community;
    source.setTitle("old");
    source.setTitle(TREES);
    source.setMessage(TREES);
    source.mute("00112233445566AA", true);
    source.mute("not a sender", true);
    channel.mesh.run(3);
    Gathering.Guest late = channel.join(Role.PLAYER, channel.drawPlace(), channel.source);
    channel.mesh.run(1);

    assertThat(late.community.notices())
        .isEqualTo(new Notices(TREES.substring(0, 200), TREES, Set.of("00112233445566aa")));
  }

  @Test
  void theEndIsHeardOnceByAll() {
    Gathering channel = settled(false, 30);
    channel.source.community.announceEnd();
    channel.mesh.run(1);
    channel.source.community.announceEnd();
    channel.mesh.run(1);

    assertThat(channel.viewers).allMatch(it -> it.ends == 1);
  }

  @Test
  void onlyTheBroadcasterChangesTheTitle() {
    Gathering channel = settled(false, 10);
    Mesh.Endpoint forger = channel.mesh.add(Place.UNKNOWN);
    byte[] content =
        new WireWriter()
            .u8(0)
            .varint(999)
            .blob(new WireWriter().text("forged").toBytes())
            .toBytes();
    Gathering.Guest victim = channel.viewers.get(0);
    forger.send(
        victim.endpoint.contact,
        Raw.rumor(Epidemic.Kind.NOTICE, content, channel.epoch.sign(STRANGER, "notice", content)));
    channel.viewers.get(1).community.setTitle("forged");
    channel.mesh.run(2);

    assertThat(channel.viewers).allMatch(it -> it.community.notices().equals(Notices.NONE));
    assertThat(victim.endpoint.shunned).containsExactly(forger.contact.id());
  }

  @Test
  void theLongestLineReachesEveryoneOnceAndALongerIsRefused() {
    Gathering channel = settled(false, 100);
    Gathering.Guest sender = channel.viewers.get(7);

    assertThat(sender.say("Zoë", TREES + "!")).isFalse();
    assertThat(sender.say("n".repeat(33), "hello")).isFalse();
    assertThat(sender.say("Zoë", " ")).isFalse();
    assertThat(sender.say("Zoë", TREES)).isTrue();
    channel.mesh.run(2);
    assertThat(channel.source.say("Host", "welcome")).isTrue();
    channel.mesh.run(2);

    List<ChatLine> lines = channel.source.lines;
    assertThat(lines).extracting(ChatLine::text).containsExactly(TREES, "welcome");
    assertThat(lines).extracting(ChatLine::fromBroadcaster).containsExactly(false, true);
    assertThat(channel.viewers).allMatch(it -> it.lines.equals(lines));
  }

  @Test
  void chatIsOffUnlessTheSourceTurnsItOn() {
    Gathering channel = new Gathering(1, false, false);
    channel.joinOver(3, 3);
    channel
        .mesh
        .add(Place.UNKNOWN)
        .send(channel.viewers.get(0).endpoint.contact, line(channel, STRANGER, 30, "hello"));
    channel.mesh.run(1);

    assertThat(channel.viewers.get(0).say("", "hello")).isFalse();
    assertThat(channel.viewers).allMatch(it -> it.lines.isEmpty());
  }

  @Test
  void aMutedSenderIsNotHeardUntilRestored() {
    Gathering channel = settled(false, 10);
    Mesh.Endpoint troll = channel.mesh.add(Place.UNKNOWN);
    String sender = HexFormat.of().formatHex(STRANGER.publicKey(), 0, 8);
    for (boolean isMuted : List.of(true, false)) {
      channel.source.community.mute(sender, isMuted);
      channel.mesh.run(2);
      troll.send(
          channel.viewers.get(0).endpoint.contact,
          line(channel, STRANGER, 120, "muted: " + isMuted));
      channel.mesh.run(2);
    }

    assertThat(channel.viewers)
        .allSatisfy(
            it ->
                assertThat(it.lines)
                    .extracting(line -> line.sender() + " " + line.text())
                    .containsExactly(sender + " muted: false"));
  }

  @Test
  void everyHopLimitsASenderWhoIgnoresItsOwnLimit() {
    Gathering channel = settled(false, 20);
    Mesh.Endpoint flooder = channel.mesh.add(Place.UNKNOWN);
    for (int i = 0; i < 200; i++) {
      flooder.send(
          channel.viewers.get(i % 20).endpoint.contact, line(channel, STRANGER, 100, "spam " + i));
      channel.mesh.run(0.05);
    }
    channel.viewers.get(0).say("", "hello");
    channel.mesh.run(1);

    assertThat(channel.viewers)
        .allSatisfy(
            it ->
                assertThat(it.lines)
                    .hasSizeBetween(9, 8 + 11 + 1)
                    .extracting(ChatLine::text)
                    .contains("hello"));
  }

  @Test
  void aFloodUnderFreshKeysMeetsTheTotalLimitAndSparesTheBroadcaster() {
    Gathering channel = settled(false, 10);
    Mesh.Endpoint flooder = channel.mesh.add(Place.UNKNOWN);
    Entropy entropy = new Entropy(new byte[1]);
    for (int i = 0; i < 200; i++) {
      flooder.send(
          channel.viewers.get(i % 10).endpoint.contact,
          line(channel, new SigningKey(entropy.secret(32)), 100, "x".repeat(500)));
      channel.mesh.run(0.025);
    }
    channel.source.say("", TREES);
    channel.mesh.run(1);

    int allowed = (12_000 + 6 * 2000) / 680;
    assertThat(channel.viewers)
        .allSatisfy(
            it ->
                assertThat(it.lines)
                    .hasSizeBetween(10, allowed + 1)
                    .anyMatch(ChatLine::fromBroadcaster));
  }

  @Test
  void aReplayedLineIsNeverShownAgain() {
    Gathering channel = settled(false, 3);
    Mesh.Endpoint replayer = channel.mesh.add(Place.UNKNOWN);
    Raw line = line(channel, STRANGER, 100, "once");
    for (int i = 0; i < 30; i++) {
      replayer.send(channel.viewers.get(0).endpoint.contact, line);
      channel.mesh.run(10);
    }

    assertThat(channel.viewers).allMatch(it -> it.lines.size() == 1);
  }

  @Test
  void aRelayCarriesAPrivateChannelsWordsWithoutReadingThem() {
    Gathering channel = new Gathering(1, true, true);
    Gathering.Guest relay = channel.join(Role.RELAY, channel.drawPlace(), channel.source);
    Gathering.Guest player = channel.join(Role.PLAYER, channel.drawPlace(), channel.source);
    Gathering.Guest monitor = channel.monitor(1, channel.source);
    channel.mesh.isBlocked =
        (from, to) -> Set.of(from, to).equals(Set.of(channel.source.endpoint, player.endpoint));
    StringBuilder wire = new StringBuilder();
    channel.mesh.watcher =
        (from, to, message) ->
            wire.append(new String(Raw.copyOf(message).bytes(), StandardCharsets.ISO_8859_1));
    channel.mesh.run(3);
    channel.source.community.setTitle("secret title");
    channel.source.community.setThumbnail("secret picture".getBytes(StandardCharsets.US_ASCII));
    player.say("secret name", "secret line");
    channel.mesh.run(5);

    assertThat(player.community.notices().title()).isEqualTo("secret title");
    assertThat(channel.source.lines).extracting(ChatLine::text).containsExactly("secret line");
    assertThat(monitor.samples)
        .anyMatch(it -> it.title().equals("secret title") && it.thumbnail() != null);
    assertThat(relay.community.notices()).isEqualTo(Notices.NONE);
    assertThat(relay.lines).isEmpty();
    assertThat(relay.say("", "hello")).isFalse();
    assertThat(wire).doesNotContain("secret");
  }

  @Test
  void aFewMonitorsGetExactlyTheirShareOfSamplesAndOfThumbnails() {
    Gathering channel = settled(false, 3);
    Gathering.Guest mirror = channel.add(Role.MIRROR, channel.drawPlace());
    channel.source.community.meetRoot(mirror.endpoint.contact);
    mirror.community.meetRoot(channel.source.endpoint.contact);
    channel.source.community.setThumbnail(new byte[Sample.MAX_THUMBNAIL_BYTES]);
    assertThat(channel.source.community.isMonitored()).isFalse();
    List<Gathering.Guest> monitors =
        List.of(channel.monitor(0.2, channel.source), channel.monitor(1, mirror));
    channel.mesh.run(10.5);
    monitors.forEach(it -> it.samples.clear());
    channel.mesh.run(100);

    assertThat(monitors).extracting(it -> it.samples.size()).containsExactly(20, 100);
    assertThat(monitors.get(0).samples).filteredOn(it -> it.thumbnail() != null).hasSize(4);
    assertThat(monitors.get(1).samples).allMatch(it -> it.audience() == 3);
    monitors.get(0).community.leave();
    monitors.get(1).crash();
    assertThat(channel.source.community.isMonitored()).isTrue();
    channel.mesh.run(25);
    assertThat(channel.source.community.isMonitored()).isFalse();
  }

  @Test
  void aMonitorChangesRootOnlyWhenItsOwnFallsSilent() {
    Gathering channel = settled(false, 1);
    Gathering.Guest mirror = channel.add(Role.MIRROR, channel.drawPlace());
    Gathering.Guest monitor = channel.monitor(1, mirror);
    channel.mesh.run(3);
    monitor.community.meetRoot(channel.source.endpoint.contact);
    channel.mesh.run(3);
    assertThat(channel.source.community.isMonitored()).isFalse();

    mirror.crash();
    channel.mesh.run(8);
    monitor.community.meetRoot(channel.source.endpoint.contact);
    channel.mesh.run(2);
    assertThat(monitor.samples).isNotEmpty();
  }
}
