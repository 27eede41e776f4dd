package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The batches that a node holds, and how far it has read them in order. */
final class Transcript {
  /** How many lines a newcomer gets. */
  static final int HISTORY_LINES = 100;

  /** Kept whatever the history needs, for peers with a gap. */
  private static final int KEPT_BATCHES = 128;

  private static final int MAX_AHEAD = 512;
  private static final int MAX_MANDATES = 16;

  private final Map<Long, Batch> held = new HashMap<>();

  /** By term. */
  private final List<Mandate> mandates = new ArrayList<>();

  private final List<Runnable> onMandate = new ArrayList<>();
  private final Consumer<Batch> reader;

  /** The number to read next; 0 until a batch says where to begin. */
  private long next;

  /** The highest number that a signature shows to exist. */
  private long newest;

  private long since;
  private boolean hasBegun;

  Transcript(Consumer<Batch> reader) {
    this.reader = reader;
  }

  void onMandate(Runnable listener) {
    onMandate.add(listener);
  }

  @Nullable Mandate mandate() {
    return mandates.isEmpty() ? null : mandates.get(mandates.size() - 1);
  }

  /** 0 before the first mandate. */
  long term() {
    Mandate mandate = mandate();
    return mandate == null ? 0 : mandate.term();
  }

  /** Whether its signature need not be checked again. */
  boolean knows(Mandate mandate) {
    return mandates.stream()
        .anyMatch(
            it -> it.term() == mandate.term() && Arrays.equals(it.toBytes(), mandate.toBytes()));
  }

  /** The number of the last batch read, or 0. */
  long head() {
    return Math.max(0, next - 1);
  }

  long next() {
    return next;
  }

  long newest() {
    return newest;
  }

  boolean hasGap() {
    return newest > head();
  }

  @Nullable Batch get(long number) {
    return held.get(number);
  }

  /** Whether a batch would be news, if it is authentic. */
  boolean lacks(Batch batch) {
    return !knows(batch.mandate())
        || (batch.number() >= next && !held.containsKey(batch.number()) && !isVoid(batch));
  }

  /** Takes an authentic batch, and returns whether it was news. */
  boolean take(Batch batch) {
    take(batch.mandate());
    if (batch.number() < next || held.containsKey(batch.number()) || isVoid(batch)) {
      return false;
    }
    held.put(batch.number(), batch);
    if (batch.number() >= newest) {
      newest = batch.number();
      since = batch.since();
    }
    if (next == 0 || batch.number() - next > MAX_AHEAD) {
      next = batch.since();
    } else if (!hasBegun) {
      // The first batch may have been an old one, whose history nobody keeps.
      next = Math.max(next, since);
    }
    readOn();
    return true;
  }

  /** Takes an authentic mandate. What earlier leaders signed beyond its beginning is undone. */
  void take(Mandate mandate) {
    if (mandates.stream().anyMatch(it -> it.term() == mandate.term())) {
      return;
    }
    boolean isNewest = mandate.term() > term();
    mandates.add(mandate);
    mandates.sort(Comparator.comparingLong(Mandate::term));
    for (Batch batch : List.copyOf(held.values())) {
      if (isVoid(batch)) {
        held.remove(batch.number());
        next = Math.min(next, batch.number());
      }
    }
    if (mandates.size() > MAX_MANDATES) {
      mandates.remove(0);
    }
    if (isNewest) {
      newest = mandate.first() - 1;
      next = Math.min(next, mandate.first());
      since = Math.min(since, newest);
      onMandate.forEach(Runnable::run);
    }
  }

  /** Gives up the first gap. */
  void skip() {
    next =
        next < since
            ? since
            : held.keySet().stream().filter(it -> it > next).min(Long::compare).orElse(newest + 1);
    readOn();
  }

  /** Where the history begins, for a next batch of so many lines. */
  long historyStart(int lines) {
    long number = newest + 1;
    int counted = lines;
    Batch before = held.get(number - 1);
    while (before != null && counted < HISTORY_LINES && newest + 1 - number < Batch.MAX_HISTORY) {
      counted += before.lines().size();
      number--;
      before = held.get(number - 1);
    }
    return number;
  }

  private boolean isVoid(Batch batch) {
    return mandates.stream()
        .anyMatch(it -> it.term() > batch.mandate().term() && it.first() <= batch.number());
  }

  private void readOn() {
    for (Batch batch = held.get(next); batch != null; batch = held.get(next)) {
      next++;
      hasBegun = true;
      reader.accept(batch);
    }
    long oldest = Math.max(next - Batch.MAX_HISTORY - 1, Math.min(since, next - KEPT_BATCHES));
    held.values().removeIf(batch -> batch.number() < oldest);
  }
}
