package org.coppice.overlay.rendition;

import java.util.HashMap;
import java.util.Map;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.Nanos;

/** When a player may next try each rendition, so that it does not flap between two. */
final class Attempts {
  /** What kept it from a rendition. */
  enum Obstacle {
    /** Its own line, which may recover at any moment, and whose test costs others little. */
    LINE,
    /** Trees with no room, which seldom changes. */
    TREES
  }

  private static final long BETWEEN_NS = Nanos.seconds(3);

  /** After this long on a rendition, its earlier failures are forgotten. */
  private static final long SETTLED_NS = Nanos.seconds(120);

  private static final int MOST_DOUBLINGS = 4;

  private static final class History {
    final Backoff line = new Backoff(Nanos.seconds(6), Nanos.seconds(12));
    final Backoff trees = new Backoff(Nanos.seconds(8), Nanos.seconds(128));
    int falls;
    long notBeforeNs = Nanos.LONG_AGO;
  }

  private final Context context;
  private final Map<Integer, History> histories = new HashMap<>();
  private long nextNs = Nanos.LONG_AGO;

  Attempts(Context context) {
    this.context = context;
  }

  /** Whether it is time to think of a higher rendition. Viewers come to it at different times. */
  boolean takeTurn() {
    boolean isDue = context.nowNs() >= nextNs;
    if (isDue) {
      pause();
    }
    return isDue;
  }

  boolean allows(int number) {
    return context.nowNs() >= historyOf(number).notBeforeNs;
  }

  /** For how long a rendition must come without a fault before it is played: longer after falls. */
  long proofNs(int number) {
    return Nanos.SECOND << Math.min(MOST_DOUBLINGS, 2 * historyOf(number).falls);
  }

  void onFailure(int number, Obstacle obstacle) {
    History history = historyOf(number);
    Backoff waits = obstacle == Obstacle.LINE ? history.line : history.trees;
    history.notBeforeNs = context.nowNs() + context.jitter(waits.next());
    pause();
  }

  /** It has had to leave a rendition that it had played for so long. */
  void onFall(int number, Obstacle obstacle, long playedNs) {
    if (playedNs > SETTLED_NS) {
      histories.remove(number);
    }
    // A fall costs two switches, and a try in vain none.
    if (obstacle == Obstacle.TREES) {
      historyOf(number).trees.next();
      historyOf(number).falls++;
    }
    onFailure(number, obstacle);
  }

  private void pause() {
    nextNs = context.nowNs() + context.jitter(BETWEEN_NS);
  }

  private History historyOf(int number) {
    return histories.computeIfAbsent(number, key -> new History());
  }
}
