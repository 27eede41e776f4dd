package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.coppice.overlay.api.ChatRules;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.jspecify.annotations.Nullable;

/** This node's own lines. They go one at a time, so that they keep their order. */
final class Voice {
  private static final double LINES_A_SECOND = 0.5;
  private static final int BURST_LINES = 4;
  private static final long CHECK_NS = Nanos.millis(250);

  /** After this long without a place in the order, a line also goes out bare. */
  private static final long BARE_NS = Nanos.seconds(3);

  private static final long GIVE_UP_NS = Nanos.seconds(20);

  /**
   * A line that still waits is signed anew, but only once no leader would take the old one: else
   * both could be shown. The margin is for clocks that lag, and a batch that is on its way.
   */
  private static final long RENEW_TICKS =
      SignedLine.MAX_AGE_TICKS + Nanos.seconds(2) / Forum.TICK_NS;

  private record Draft(SigningKey key, String name, String text) {}

  /** The first draft, on its way. */
  private record Attempt(SignedLine line, long bareNs, long giveUpNs) {}

  private final Seat seat;
  private final Timers timers;
  private final Forum forum;
  private final LineFilter screen;
  private final Speakers speakers;
  private final Hearsay hearsay;
  private final @Nullable Clerk clerk;
  private final Consumer<SignedLine> onBare;
  private final Alarm checking;
  private final TokenBucket allowance = new TokenBucket(LINES_A_SECOND, BURST_LINES);
  private final List<Draft> drafts = new ArrayList<>();
  private @Nullable Attempt attempt;
  private long saidNs = Nanos.LONG_AGO;
  private long stamp;

  /** With no clerk, the source does not order, and lines go out bare. */
  Voice(Chat.Parts parts, Hearsay hearsay, @Nullable Clerk clerk, Consumer<SignedLine> onBare) {
    seat = parts.seat();
    timers = parts.timers();
    forum = parts.forum();
    screen = parts.screen();
    speakers = parts.speakers();
    this.hearsay = hearsay;
    this.clerk = clerk;
    this.onBare = onBare;
    checking = new Alarm(timers, this::check);
  }

  boolean say(SigningKey key, String name, String text) {
    long nowNs = timers.nowNs();
    Notices notices = forum.notices();
    boolean isHeldBack =
        notices.muted().contains(SignedLine.senderOf(key.publicKey()))
            || nowNs - saidNs < Nanos.seconds(notices.chat().slowSeconds());
    if (!seat.privacy().canRead()
        || forum.clock() < 0
        || !SignedLine.isSayable(name, text)
        || (isHeldBack && seat.channelKey() == null)
        || drafts.size() >= BURST_LINES
        || !allowance.take(1, nowNs)) {
      return false;
    }
    saidNs = nowNs;
    Draft draft = new Draft(key, name, text);
    if (clerk == null) {
      return sayBare(sign(draft));
    }
    drafts.add(draft);
    check();
    return true;
  }

  /** Lines have got their place, so the next may be free to go. */
  void onOrdered() {
    if (attempt != null) {
      checking.within(0);
    }
  }

  private void check() {
    long nowNs = timers.nowNs();
    if (attempt != null && (screen.hasHad(attempt.line()) || nowNs > attempt.giveUpNs())) {
      attempt = null;
      drafts.remove(0);
    }
    if (drafts.isEmpty() || clerk == null) {
      return;
    }
    Attempt current = attempt != null ? attempt : begin(sign(drafts.get(0)), clerk.hasDoor());
    SignedLine line =
        forum.clock() - current.line().stamp() > RENEW_TICKS ? sign(drafts.get(0)) : current.line();
    boolean wentBare = nowNs >= current.bareNs() && sayBare(line);
    attempt = new Attempt(line, wentBare ? Nanos.NEVER : current.bareNs(), current.giveUpNs());
    clerk.submitOwn(line);
    checking.after(CHECK_NS);
  }

  /**
   * A new key may have to wait twice: a new leader, or another key at its address, came between.
   */
  private Attempt begin(SignedLine line, boolean hasDoor) {
    long nowNs = timers.nowNs();
    ChatRules rules = forum.notices().chat();
    long waitNs = speakers.mustWait(line.sender()) ? Nanos.seconds(rules.waitSeconds()) : 0;
    return new Attempt(
        line, hasDoor ? nowNs + waitNs + BARE_NS : nowNs, nowNs + 2 * waitNs + GIVE_UP_NS);
  }

  private boolean sayBare(SignedLine line) {
    boolean isSaid = hearsay.start(line);
    if (isSaid) {
      onBare.accept(line);
    }
    return isSaid;
  }

  private SignedLine sign(Draft draft) {
    stamp = Math.max(stamp + 1, forum.clock());
    return SignedLine.sign(seat, draft.key(), stamp, draft.name(), draft.text());
  }
}
