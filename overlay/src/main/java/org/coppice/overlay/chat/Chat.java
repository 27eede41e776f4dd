package org.coppice.overlay.chat;

import java.util.Objects;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.committee.Committee;
import org.coppice.overlay.gossip.Community;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** A node's part in a channel's chat, for one epoch. It only wires the others. */
public final class Chat {
  /** A node that can get no batch at all shows a bare line after this long. */
  private static final long CUT_OFF_NS = Nanos.seconds(4);

  /** An ordered line up to this age is also told bare, to peers that read no batches. */
  private static final long ECHO_TICKS = Nanos.seconds(15) / Forum.TICK_NS;

  /** What the parts share. */
  record Parts(
      Seat seat,
      Timers timers,
      RandomGenerator random,
      Forum forum,
      Neighbors neighbors,
      Transcript transcript,
      Council council,
      LineFilter screen,
      Speakers speakers,
      Desk desk) {}

  private final Parts parts;
  private final Hearsay hearsay;
  private final Voice voice;

  /** Null under a source of release 0.1.0, where lines are shown as they come. */
  private final @Nullable Ordering ordering;

  /** Null if the channel has no chat, and at a monitor. */
  public static @Nullable Chat open(Seat seat, Community community) {
    Forum forum = community.forum();
    Committee committee = community.committee();
    return forum == null || committee == null || !seat.epoch().hasChat()
        ? null
        : new Chat(seat, forum, committee);
  }

  public Chat(Seat seat, Forum forum, Committee committee) {
    Timers timers = seat.timers().child();
    Transcript transcript = new Transcript(this::read);
    LineFilter screen = new LineFilter(seat, forum);
    Speakers speakers = new Speakers(seat, timers, forum);
    parts =
        new Parts(
            seat,
            timers,
            seat.entropy().newRandom(),
            forum,
            new Neighbors(forum, timers),
            transcript,
            new Council(seat, forum, committee, transcript),
            screen,
            speakers,
            new Desk(seat, timers, forum, screen, speakers));
    hearsay = new Hearsay(seat, timers, forum, screen, this::onBareLine);
    ordering = seat.epoch().ordersChat() ? new Ordering(parts, committee) : null;
    voice = new Voice(parts, hearsay, ordering == null ? null : ordering.clerk, this::onBareLine);
  }

  /** A viewer's key for one channel. */
  public static SigningKey keyFor(byte[] seed, ChannelKey channel) {
    byte[] purpose = new WireWriter().text("coppice/1 chat key").toBytes();
    return new SigningKey(Sha256.of(purpose, channel.bytes(), seed));
  }

  /** The {@link ChatLine#sender} of a key's lines. */
  public static String senderOf(SigningKey key) {
    return SignedLine.senderOf(key.publicKey());
  }

  /** The line comes back through the listener too. */
  public boolean say(SigningKey key, String name, String text) {
    return voice.say(key, name, text);
  }

  /** Whether this node may give lines their order now. */
  public boolean isLeading() {
    return ordering != null && ordering.isLeading();
  }

  /** How many leaders the chat has had, the source included, as far as this node knows. */
  public long term() {
    return parts.transcript().term();
  }

  /** Stops all periodic work, so that a leader that leaves is replaced. */
  public void leave() {
    parts.timers().close();
  }

  private void onBareLine(SignedLine line) {
    if (ordering == null) {
      parts.screen().show(line);
      return;
    }
    ordering.clerk.onBareLine(line);
    ordering.courier.onBareLine();
    if (parts.transcript().head() == 0) {
      parts.timers().after(CUT_OFF_NS, () -> showIfCutOff(line));
    }
  }

  private void showIfCutOff(SignedLine line) {
    if (parts.transcript().newest() == 0) {
      parts.screen().show(line);
    }
  }

  /** A leader can put anything in a batch, so every node checks each sender's signature. */
  private void read(Batch batch) {
    boolean isRecent = parts.forum().clock() - batch.stamp() < ECHO_TICKS;
    for (SignedLine line : batch.lines()) {
      if (!parts.screen().hasHad(line) && line.isAuthentic(parts.seat())) {
        parts.speakers().onOrdered(line, batch.stamp());
        if (isRecent) {
          parts.neighbors().unordered(parts.random()).forEach(peer -> hearsay.tell(peer, line));
        }
        parts.screen().show(line);
        voice.onOrdered();
        Objects.requireNonNull(ordering).onOrdered();
      }
    }
  }
}
