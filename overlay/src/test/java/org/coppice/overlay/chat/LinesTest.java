package org.coppice.overlay.chat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coppice.overlay.Mailbox.peer;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.ChatRules;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.chat.ChatMessage.Fetch;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

/** What docs/chat.md says of a line's way, its limits, and gaps in the order. */
class LinesTest {
  private final Room room = new Room(Role.PLAYER);

  private static Notices rules(int waitSeconds, String... muted) {
    return new Notices("", "", Set.of(muted), new ChatRules(0, waitSeconds, Set.of()));
  }

  private static SignedLine unsigned(long stamp, byte[] body) {
    return new SignedLine(new byte[32], stamp, body, new byte[64]);
  }

  @Test
  void theLeaderOrdersNoLineThatIsOverAMinuteOffOrOfAMutedKey() {
    Room source = new Room(Role.SOURCE);
    source.notices = rules(0, Chat.senderOf(Room.key(2)));

    for (int seconds : List.of(-61, -59, 61)) {
      long stamp = source.clock() + Nanos.seconds(seconds) / Forum.TICK_NS;
      source.submit(peer(1), SignedLine.sign(source.seat, Room.key(1), stamp, "", "" + seconds));
    }
    source.submit(peer(2), source.line(2, "muted"));
    source.notices = Notices.NONE;
    source.run(0.5);

    assertThat(source.shown).containsExactly("-59");
  }

  @Test
  void aFirstLineThatHasToBeSignedAnewWhileItWaitsIsShownOnce() {
    for (int waitSeconds : List.of(48, 60, 62, 120)) {
      Room source = new Room(Role.SOURCE);
      source.notices = rules(waitSeconds);

      source.chat.say(Room.key(1), "", "hello");
      source.run(waitSeconds + 5);

      assertThat(source.shown).as("after a wait of %d s", waitSeconds).containsExactly("hello");
    }
  }

  @Test
  void aViewerTakesSubmissionsOnlyFromPages() {
    Contact page = new Contact(peer(2).id(), peer(2).address().asPage(), Place.UNKNOWN);

    room.submit(peer(1), room.line(1, "native"));
    room.run(0.1);
    assertThat(room.mail.sent).isEmpty();

    room.submit(page, room.line(2, "page"));
    room.run(0.1);
    assertThat(room.mail.sentTo(Room.SOURCE, Message.class)).hasSize(1);
  }

  @Test
  void aViewerThatGetsNoBatchShowsBareLinesAfterFourSecondsButNoForgedOne() {
    SignedLine real = room.line(1, "real");
    SignedLine forged =
        new SignedLine(real.key(), real.stamp(), room.line(1, "forged").body(), real.signature());

    room.hear(peer(1), Epidemic.Kind.CHAT, real.toBytes());
    room.hear(peer(2), Epidemic.Kind.CHAT, forged.toBytes());
    room.run(3.9);
    assertThat(room.shown).isEmpty();
    room.run(0.2);

    assertThat(room.shown).containsExactly("real");
    assertThat(room.mail.shunned).containsExactly(peer(2).id());
  }

  @Test
  void aGapIsSoughtFromPeersAndEveryFourthTimeFromARootAndSkippedAfterTenSeconds() {
    room.neighbors.add(peer(5));
    room.hear(peer(1), Epidemic.Kind.BATCH, room.batch(1, room.line(1, "one")));
    room.hear(peer(1), Epidemic.Kind.BATCH, room.batch(3, room.line(1, "three")));

    room.run(1);
    assertThat(room.mail.receivers(Fetch.class))
        .containsExactly(
            peer(1), peer(1), peer(5), peer(1), peer(5), peer(1), peer(5), Room.SOURCE);
    assertThat(room.mail.sentTo(Room.SOURCE, Fetch.class)).containsExactly(new Fetch(2, ~0b10));
    room.run(9);
    assertThat(room.shown).containsExactly("one");
    room.run(0.5);

    assertThat(room.shown).containsExactly("one", "three");
  }

  @Test
  void aLineThatIsBlankTooLongOrNoTextIsNotShownThoughItIsSignedAndOrdered() {
    byte[] key = Room.key(1).publicKey();
    byte[] content = new WireWriter().raw(key).varint(1).blob(new byte[] {9}).toBytes();
    SignedLine noText =
        new SignedLine(
            key, 1, new byte[] {9}, room.seat.epoch().sign(Room.key(1), "chat", content));

    room.hear(
        peer(1),
        Epidemic.Kind.BATCH,
        room.batch(
            1, noText, room.line(1, " "), room.line(1, "x".repeat(501)), room.line(1, "ok")));

    assertThat(room.shown).containsExactly("ok");
  }

  @Test
  void aBatchOfOverSixteenLinesOrWithAnOverlongOneIsRefused() {
    SignedLine[] lines = new SignedLine[17];
    Arrays.fill(lines, unsigned(0, new byte[0]));

    assertThat(Batch.read(room.batch(1, Arrays.copyOf(lines, 16))).lines()).hasSize(16);
    for (byte[] batch : List.of(room.batch(1, lines), room.batch(1, unsigned(0, new byte[2149])))) {
      assertThatThrownBy(() -> Batch.read(batch)).isInstanceOf(MalformedException.class);
    }
  }

  @Test
  void aLineIsNotShownAgainOnceItHasBeenForgotten() {
    LineFilter filter = new LineFilter(room.seat, room);
    byte[] body = new WireWriter().text("").text("again").toBytes();
    List<SignedLine> lines = LongStream.range(0, 3000).mapToObj(it -> unsigned(it, body)).toList();

    lines.forEach(filter::show);
    lines.forEach(filter::show);

    assertThat(room.shown).hasSize(3000);
  }

  @Test
  void aFullDeskDropsTheFloodersLinesAndServesTheBroadcasterAndThenEachAddressInTurn() {
    Desk desk =
        new Desk(
            room.seat,
            room.timers,
            room,
            new LineFilter(room.seat, room),
            new Speakers(room.seat, room.timers, room));
    SignedLine guest = room.line(1, "guest");
    SignedLine host = SignedLine.sign(room.seat, Golden.KEY, room.clock(), "", "host");
    List<SignedLine> flood =
        IntStream.range(0, 100).mapToObj(it -> unsigned(room.clock() + it, new byte[0])).toList();

    for (int origin = 0; origin < flood.size(); origin++) {
      desk.add(flood.get(origin), new ChatRoute(10 + origin, 2), ChatRoute.NOBODY);
    }
    desk.add(guest, new ChatRoute(3, 3), ChatRoute.NOBODY);
    desk.add(host, new ChatRoute(2, 2), ChatRoute.NOBODY);

    assertThat(desk.slips()).hasSize(64);
    for (SignedLine expected : List.of(host, guest, flood.get(0), flood.get(1))) {
      assertThat(desk.next().line()).isSameAs(expected);
      desk.serve(desk.next());
    }
  }
}
