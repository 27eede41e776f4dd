package org.coppice.player.session;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.ChatRules;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class NarratorTest {
  private final List<String> lines = new ArrayList<>();
  private final Narrator narrator = new Narrator(lines::add, Optional.empty());
  private final ChatLog chat = new ChatLog();
  private Map<String, Long> drops = Map.of();

  @Test
  void eachChangeIsToldOnceAndEscapesStayText() {
    Notices notices = new Notices("News\u001b[2J", "Back\nsoon", Set.of());
    narrator.tell(view(Phase.FULL, Notices.NONE, 1000, Reachability.NAT));
    narrator.tell(view(Phase.LIVE, notices, 1000, Reachability.NAT));
    narrator.tell(view(Phase.LIVE, notices, 1000, Reachability.NAT));

    assertThat(lines).hasSize(5);
    assertThat(lines.get(0)).startsWith("The channel is full");
    assertThat(lines.get(1)).contains("IP address", "10 Mbit/s");
    assertThat(lines).endsWith("Live.", "Title: News\ufffd[2J", "Message: Back soon");
  }

  @Test
  void aLengthenedDeadlineAndAClosedRouterAreEachToldOnce() {
    narrator.tell(view(Phase.LIVE, Notices.NONE, 1400, Reachability.SYMMETRIC_NAT));
    narrator.tell(view(Phase.LIVE, Notices.NONE, 1500, Reachability.SYMMETRIC_NAT));

    assertThat(lines)
        .filteredOn(line -> line.contains("latency of 1 s"))
        .singleElement()
        .asString()
        .contains("1.4 s");
    assertThat(lines).filteredOn(line -> line.contains("cannot reach you")).hasSize(1);
  }

  @Test
  void aRecordingThatWasRefusedIsExplained() {
    drops = Map.of("outdated", 3L);
    narrator.tell(view(Phase.LIVE, Notices.NONE, 1000, Reachability.NAT));
    assertThat(lines).noneMatch(line -> line.contains("recording"));

    narrator.tell(view(Phase.CONNECTING, Notices.NONE, 1000, Reachability.NAT));
    assertThat(lines).anyMatch(line -> line.contains("recording") && line.contains("clock"));
  }

  @Test
  void noNameCanPassForTheBroadcaster() {
    chat.add(new ChatLine("abcdef0123", "\r[broadcaster]", "hi", false));
    narrator.tell(chat);
    narrator.tell(chat);

    assertThat(lines).containsExactly("Chat [abcdef]  [broadcaster]: hi");
  }

  @Test
  void aHiddenSendersFloodPushesNothingOutAndMutingTakesPastLinesAway() {
    chat.add(new ChatLine("01", "Ana", "first", false));
    chat.add(new ChatLine("02", "Troll", "boo", false));
    chat.add(new ChatLine("03", "Rude", "bah", false));
    chat.hide("02");
    chat.follow(new Notices("", "", Set.of("03")));
    IntStream.range(0, 2 * ChatLog.MAX_LINES)
        .forEach(i -> chat.add(new ChatLine("02", "Troll", "boo", false)));
    assertThat(chat.after(0)).extracting(ChatLog.Entry::text).containsExactly("first");

    chat.showAll();
    IntStream.range(0, 2 * ChatLog.MAX_LINES)
        .forEach(i -> chat.add(new ChatLine("02", "Troll", "boo", false)));
    assertThat(chat.after(0)).hasSize(ChatLog.MAX_LINES);
  }

  private View view(Phase phase, Notices notices, long deadlineMs, Reachability reach) {
    StreamStatus stream = new StreamStatus(0, 0, 0, 0, 0, 0, 0, 0, Nanos.millis(deadlineMs));
    ChannelStatus channel =
        new ChannelStatus(
            new ChannelKey(new byte[32]),
            Role.PLAYER,
            phase == Phase.CONNECTING ? ChannelState.CONNECTING : ChannelState.LIVE,
            Layout.DEFAULT,
            true,
            notices,
            Audience.NOBODY,
            null,
            0,
            0,
            List.of(),
            List.of(),
            stream);
    NodeStatus node =
        new NodeStatus(
            new NodeId(0, 0),
            Place.UNKNOWN,
            null,
            reach,
            10_000_000,
            0,
            0,
            Map.of(),
            0,
            drops,
            0,
            0,
            List.of(channel));
    return new View(phase, phase.detail(), channel, node);
  }

  @Test
  void aDeletedLineStaysGoneInTheNextBroadcast() {
    ChatLog chat = new ChatLog();
    chat.add(new ChatLine("01", "Ana", "kept", false, "0a"));
    chat.add(new ChatLine("01", "Ana", "rude", false, "0b"));
    chat.follow(new Notices("", "", Set.of(), new ChatRules(0, 0, Set.of("0b"))));
    chat.follow(Notices.NONE);

    assertThat(chat.after(0)).extracting(ChatLog.Entry::text).containsExactly("kept");
  }
}
