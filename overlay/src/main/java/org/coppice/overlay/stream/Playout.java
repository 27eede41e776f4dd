package org.coppice.overlay.stream;

import java.util.Objects;
import java.util.function.Consumer;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** Hands blocks on in order as soon as they are whole, and gives each up at its deadline. */
public final class Playout {
  private enum State {
    /** The node has no place in the channel. */
    STOPPED,
    /** A late joiner gets the blocks back to the last start. It only previews until it has all. */
    FETCHING,
    /** The last start is too far back, so it gets and previews only the first picture there. */
    FETCHING_STILL,
    /** It passes blocks by until one where playback can start. */
    SEEKING,
    PLAYING,
    ENDED
  }

  /** After a stall of this process, a block's fragments may sit in the socket behind its digest. */
  private static final long GRACE_NS = Nanos.millis(30);

  /** This much of the stream from a start holds its keyframe, and lets a decoder give it up. */
  private static final long STILL_SPAN_NS = Nanos.millis(300);

  private final Context context;
  private final Window window;
  private final StreamClock clock;
  private final BlockCounts tally;
  private final Privacy privacy;
  private final @Nullable Consumer<Delivery> reader;
  private final PublicTap tap;
  private final Alarm alarm;
  private Consumer<Delivery> previewer = delivery -> {};
  private int next;
  private int nextPreview;
  private State state = State.STOPPED;
  private boolean isIdle;
  private boolean afterGap;
  private boolean hasDelivered;
  private boolean fetches = true;
  private long startedNs;
  private long fetchedNs = Nanos.LONG_AGO;
  private long handedOnNs = Nanos.LONG_AGO;

  /** With no reader, blocks are only counted. */
  Playout(
      Context context,
      Window window,
      StreamClock clock,
      BlockCounts tally,
      Privacy privacy,
      PublicTap tap,
      @Nullable Consumer<Delivery> reader) {
    this.context = context;
    this.window = window;
    this.clock = clock;
    this.tally = tally;
    this.privacy = privacy;
    this.tap = tap;
    this.reader = reader;
    alarm = new Alarm(context.timers(), this::advance);
  }

  /** Starts at the live edge; a reader goes back to the last block where playback can start. */
  void start() {
    startedNs = context.nowNs();
    Digest newest = Objects.requireNonNull(window.at(window.newest()).digest());
    int sinceStart = newest.header().sinceStart();
    int first = window.newest() - sinceStart;
    // One that had a place before must not hand on again what it did then.
    boolean isRepeat = handedOnNs != Nanos.LONG_AGO && first - next < 0;
    isIdle = newest.has(Digest.IDLE);
    boolean isDistant = newest.has(Digest.DISTANT_START);
    // One that has had a picture already gains nothing from an old one.
    boolean isOfUse = isDistant ? !hasDelivered : !isRepeat;
    if (reader != null && fetches && sinceStart != Digest.NO_START && isOfUse) {
      next = first;
      nextPreview = first;
      window.extendBackTo(next, context.nowNs());
      for (int number = window.oldest(); number != window.newest(); number++) {
        window.at(number).isBackfill = true;
      }
      enter(isDistant ? State.FETCHING_STILL : State.FETCHING);
    } else {
      next = window.newest() + (newest.isEmpty() ? 0 : 1);
      enter(reader == null ? State.PLAYING : State.SEEKING);
    }
    advance();
  }

  /** The node has lost its place in the channel; it starts afresh when it gets another. */
  void stop() {
    state = isEnded() ? State.ENDED : State.STOPPED;
    afterGap = true;
    alarm.cancel();
  }

  /** It is shown the blocks from the last start on, while later ones are still being fetched. */
  public void setPreviewer(Consumer<Delivery> previewer) {
    this.previewer = previewer;
  }

  /** What comes next does not follow from what the reader last had. */
  public void markGap() {
    afterGap = true;
  }

  /** Its reader is in no hurry, and begins at the next start instead of the last. */
  public void skipBackfill() {
    fetches = false;
  }

  /** If it has yet to find a start, it goes back to the last one afresh. */
  public void fetchAgain() {
    fetches = true;
    if (isFetching() || state == State.SEEKING) {
      handedOnNs = Nanos.LONG_AGO;
      stop();
    }
  }

  public boolean isStarted() {
    return state != State.STOPPED;
  }

  /** The first block that is neither handed on nor given up. */
  public int next() {
    return next;
  }

  /** When the block will be given up. */
  public long dueNs(Block block) {
    long nowNs = context.nowNs();
    // The trees start at different times, so the first blocks get a whole deadline from then.
    long dueNs = Math.max(startedNs, nowNs - clock.ageNs(block, nowNs)) + clock.deadlineNs();
    return block.digest() == null ? dueNs : Math.max(dueNs, block.noticedNs() + GRACE_NS);
  }

  public boolean isEnded() {
    return state == State.ENDED;
  }

  /** The broadcaster is there, but sends nothing. */
  public boolean isIdle() {
    return isIdle;
  }

  /** When a whole block, even an empty one, last came to the front. */
  public long handedOnNs() {
    return handedOnNs;
  }

  void advance() {
    if (isFetching()) {
      fetch();
    }
    if (state == State.SEEKING) {
      seek();
    }
    while ((state == State.SEEKING || state == State.PLAYING) && !window.isAhead(next)) {
      Block block = window.get(next);
      if (block != null && block.isWhole() && !isBygone(block)) {
        handOn(block, Objects.requireNonNull(block.digest()));
      } else if (block != null && context.nowNs() < dueNs(block)) {
        alarm.within(dueNs(block) - context.nowNs());
        return;
      } else {
        giveUp(block);
      }
      next++;
    }
  }

  private boolean isFetching() {
    return state == State.FETCHING || state == State.FETCHING_STILL;
  }

  /** What lay in the socket while this node slept is not played as live. The end still counts. */
  private boolean isBygone(Block block) {
    return !block.isBackfill
        && clock.isBygone(block, context.nowNs())
        && !has(block.number(), Digest.END);
  }

  /** Live blocks are no use without the old ones, until the next start. That ends the wait. */
  private void fetch() {
    int live = next;
    boolean hasAll = true;
    for (Block old = window.get(live); old != null && old.isBackfill; old = window.get(++live)) {
      hasAll &= old.isWhole();
    }
    int start = live;
    while (!window.isAhead(start) && !has(start, Digest.START | Digest.END)) {
      start++;
    }
    if (hasAll && state == State.FETCHING) {
      fetchedNs = context.nowNs();
      enter(State.SEEKING);
    } else if (!window.isAhead(start) || context.nowNs() - startedNs >= Window.BACKFILL_NS) {
      next = window.isAhead(start) ? live : start;
      enter(State.SEEKING);
    } else {
      preview();
      if (hasStill() || hasAll) {
        next = live;
        enter(State.SEEKING);
      }
    }
  }

  /** Whether the preview of a distant start has reached the end of what it needs. */
  private boolean hasStill() {
    Block start = window.get(next);
    Block upcoming = window.get(nextPreview);
    return state == State.FETCHING_STILL
        && nextPreview != next
        && upcoming != null
        && upcoming.digest() != null
        && (start == null || upcoming.inputNs - start.inputNs >= STILL_SPAN_NS);
  }

  private void preview() {
    for (Block block = window.get(nextPreview);
        block != null && block.isWhole() && !hasStill();
        block = window.get(++nextPreview)) {
      Digest digest = Objects.requireNonNull(block.digest());
      Content content = digest.isEmpty() ? null : Content.decode(block.join(), digest, privacy);
      if (content != null) {
        long ageNs = Math.max(0, clock.ageNs(block, context.nowNs()));
        boolean isAfterGap = afterGap && nextPreview == next;
        previewer.accept(
            new Delivery(nextPreview, content.bytes(), content.preamble(), isAfterGap, ageNs));
      }
    }
  }

  /** The blocks before a start are waited for, since children may need them, but never delay it. */
  private void seek() {
    for (int number = next; ; number++) {
      Block block = window.get(number);
      if (block == null || block.digest() == null) {
        return;
      }
      if (has(number, Digest.START)) {
        next = number;
        return;
      }
    }
  }

  private boolean has(int number, int flags) {
    Block block = window.get(number);
    Digest digest = block == null ? null : block.digest();
    return digest != null && digest.has(flags);
  }

  private void enter(State entered) {
    state = entered;
    context.trace(() -> "playout is " + entered + " at block " + next);
  }

  private void handOn(Block block, Digest digest) {
    long nowNs = context.nowNs();
    long ageNs = Math.max(0, clock.ageNs(block, nowNs));
    handedOnNs = nowNs;
    tap.onBlock(block, ageNs);
    isIdle = digest.has(Digest.IDLE);
    if (state == State.SEEKING && digest.has(Digest.START)) {
      enter(State.PLAYING);
    }
    boolean isPlayed = state == State.PLAYING && !digest.isEmpty();
    if (digest.has(Digest.END)) {
      enter(State.ENDED);
    }
    if (!isPlayed) {
      return;
    }
    block.wasHandedOn = true;
    if (!block.isBackfill && nowNs != fetchedNs) {
      tally.onDelay(ageNs);
    }
    Content content = reader == null ? null : Content.decode(block.join(), digest, privacy);
    tally.onDelivered(
        content == null ? digest.header().length() : content.bytes().length,
        block.isBackfill ? Rung.FEC : block.rung,
        nowNs);
    if (reader != null && content != null) {
      reader.accept(
          new Delivery(block.number(), content.bytes(), content.preamble(), afterGap, ageNs));
      afterGap = false;
      hasDelivered = true;
    }
  }

  private void giveUp(@Nullable Block block) {
    boolean wasSurelyEmpty = isIdle && (block == null || block.digest() == null);
    if (state == State.PLAYING && !wasSurelyEmpty) {
      tally.onLost();
      afterGap = true;
    }
  }
}
