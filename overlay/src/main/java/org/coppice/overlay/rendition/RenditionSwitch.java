package org.coppice.overlay.rendition;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.jspecify.annotations.Nullable;

/**
 * Makes one stream for a player's listener out of the renditions that it receives. It reads one,
 * and keeps the others back to their last two starts.
 */
final class RenditionSwitch {
  /** When to go over to the next rendition. */
  enum Cut {
    /** At a start that both have, so that nothing is lost or repeated. */
    AT_KEYFRAME,
    /** From the next one's last start, since the picture is broken anyway. */
    AT_ONCE
  }

  private static final int NONE = -1;
  private static final int MAX_KEPT_BYTES = 16 << 20;

  /** As far back as a late joiner starts. */
  private static final long OLDEST_START_NS = Nanos.seconds(5);

  /** After so many starts that the next rendition lacked, the two are taken not to be aligned. */
  private static final int MAX_MISSES = 3;

  private record Piece(Delivery delivery, @Nullable Integer moment, long atNs) {
    boolean isStart() {
      return delivery.preamble() != null;
    }
  }

  private final Timers timers;
  private final long latencyNs;
  private final ChannelListener out;
  private final Alarm patience;
  private final Map<Integer, List<Piece>> kept = new HashMap<>();

  /** The rendition being read from a start on, while the next one's same start is awaited. */
  private final List<Piece> held = new ArrayList<>();

  private int reading;
  private int next = NONE;
  private Cut cut = Cut.AT_KEYFRAME;
  private int misses;
  private int played = NONE;
  private boolean isFlowing;
  private boolean afterGap;
  private @Nullable Integer lastMoment;
  private long switches;

  RenditionSwitch(Timers timers, long latencyNs, ChannelListener out) {
    this.timers = timers;
    this.latencyNs = latencyNs;
    this.out = out;
    patience = new Alarm(timers, this::giveUpWaiting);
  }

  /** Carries on from the source's last run. */
  void resume(RenditionSwitch old) {
    played = old.played;
    afterGap = true;
  }

  int reading() {
    return reading;
  }

  /** The rendition that the listener last got, or else the one that it will get. */
  int playing() {
    return played == NONE ? reading : played;
  }

  /** Whether the rendition being read has given the listener anything. */
  boolean isFlowing() {
    return isFlowing;
  }

  long switches() {
    return switches;
  }

  /** Gives up the rendition being read, and reads this one from its next or last start. */
  void jumpTo(int number) {
    stay();
    reading = number;
    isFlowing = false;
    afterGap = played != NONE;
    cutAtOnce(number);
  }

  /** Goes over to this rendition as soon as it can, unless told to {@link #stay}. */
  void moveTo(int number, Cut when) {
    misses = number == next ? misses : 0;
    next = number;
    cut = misses >= MAX_MISSES ? Cut.AT_ONCE : when;
    tryCut();
  }

  void stay() {
    next = NONE;
    release();
  }

  void forget(int number) {
    kept.remove(number);
  }

  /** Only a listener that has had nothing yet is shown a preview. */
  void onPreview(int number, Delivery it) {
    if (played == NONE && number == reading) {
      out.onPreview(
          new Delivery(
              it.block(), it.bytes(), it.preamble(), it.afterGap(), it.ageNs(), number, false));
    }
  }

  void onDelivery(int number, Delivery delivery, @Nullable Integer moment) {
    Piece piece = new Piece(delivery, moment, timers.nowNs());
    if (number != reading) {
      keep(number, piece);
      tryCut();
    } else if (!held.isEmpty() || (next != NONE && isFlowing && piece.isStart())) {
      if (held.isEmpty()) {
        // A transcoded rendition runs a little behind. Each miss allows it more.
        patience.after(latencyNs / 2 * (1 + misses));
      }
      held.add(piece);
      tryCut();
    } else if (isFlowing || (piece.isStart() && !isPast(piece))) {
      // Whoever asked for a cut at once did not know that this one still gives something.
      cut = Cut.AT_KEYFRAME;
      emit(piece);
    }
  }

  private void keep(int number, Piece piece) {
    List<Piece> pieces = kept.computeIfAbsent(number, key -> new ArrayList<>());
    int lastStart = 0;
    long bytes = 0;
    for (int i = 0; i < pieces.size(); i++) {
      lastStart = pieces.get(i).isStart() ? i : lastStart;
      bytes += pieces.get(i).delivery().bytes().length;
    }
    if (bytes > MAX_KEPT_BYTES) {
      pieces.clear();
    } else if (piece.isStart()) {
      pieces.subList(0, lastStart).clear();
    }
    if (piece.isStart() || !pieces.isEmpty()) {
      pieces.add(piece);
    }
  }

  private void tryCut() {
    List<Piece> pieces = kept.get(next);
    if (pieces == null) {
      return;
    }
    Integer moment = held.isEmpty() ? null : held.get(0).moment();
    for (int i = 0; i < pieces.size() && moment != null; i++) {
      if (moment.equals(pieces.get(i).moment())) {
        afterGap |= held.get(0).delivery().afterGap();
        cutAt(next, pieces.subList(i, pieces.size()));
        return;
      }
    }
    if (cut == Cut.AT_ONCE && held.isEmpty()) {
      cutAtOnce(next);
    }
  }

  private void cutAtOnce(int number) {
    List<Piece> pieces = kept.getOrDefault(number, List.of());
    for (int i = pieces.size() - 1; i >= 0; i--) {
      Piece piece = pieces.get(i);
      if (piece.isStart() && !isPast(piece) && timers.nowNs() - piece.atNs() < OLDEST_START_NS) {
        afterGap = played != NONE || afterGap;
        cutAt(number, pieces.subList(i, pieces.size()));
        return;
      }
    }
  }

  /** Whether the listener has had a later start. Timestamps that leap far back do not count. */
  private boolean isPast(Piece start) {
    Integer moment = start.moment();
    if (moment == null || lastMoment == null) {
      return false;
    }
    long backNs = (lastMoment - moment) * Nanos.MILLISECOND / 90;
    return backNs > 0 && backNs < OLDEST_START_NS;
  }

  private void cutAt(int number, List<Piece> fromStart) {
    List<Piece> pieces = List.copyOf(fromStart);
    kept.remove(number);
    held.clear();
    patience.cancel();
    reading = number;
    next = NONE;
    isFlowing = false;
    pieces.forEach(this::emit);
  }

  private void giveUpWaiting() {
    misses++;
    release();
  }

  private void release() {
    patience.cancel();
    List<Piece> pieces = List.copyOf(held);
    held.clear();
    pieces.forEach(this::emit);
  }

  private void emit(Piece piece) {
    Delivery delivery = piece.delivery();
    boolean isSwitch = played != NONE && played != reading;
    boolean isAfterGap = afterGap || (delivery.afterGap() && (isFlowing || !isSwitch));
    switches += isSwitch ? 1 : 0;
    played = reading;
    isFlowing = true;
    afterGap = false;
    lastMoment = piece.isStart() ? piece.moment() : lastMoment;
    out.onStream(
        new Delivery(
            delivery.block(),
            delivery.bytes(),
            delivery.preamble(),
            isAfterGap,
            delivery.ageNs() + timers.nowNs() - piece.atNs(),
            reading,
            isSwitch));
  }
}
