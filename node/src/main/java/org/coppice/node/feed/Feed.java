package org.coppice.node.feed;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.coppice.media.ts.RenditionSplicer;
import org.coppice.overlay.api.Delivery;

/**
 * One channel's stream, spliced where it changes rendition. It keeps what came since the last
 * keyframe, so that a new reader has a picture at once. Any thread may call it.
 */
public final class Feed {
  /** Two seconds at 64 Mbit/s. With keyframes further apart, a new reader waits for the next. */
  static final int MAX_KEPT_BYTES = 16_000_000;

  private static final class Place {
    final Reader reader;
    boolean hasStarted;

    Place(Reader reader) {
      this.reader = reader;
    }

    void pass(Chunk chunk) {
      if (hasStarted) {
        hasStarted = reader.offer(chunk);
      } else if (chunk.preamble() != null) {
        hasStarted = reader.offer(chunk.restarting());
      }
    }
  }

  private final List<Place> places = new CopyOnWriteArrayList<>();
  private final List<Chunk> kept = new ArrayList<>();
  private final RenditionSplicer splicer = new RenditionSplicer();
  private int keptBytes;
  private boolean hasEnded;

  /** Passes a block to every reader. */
  public synchronized void publish(Delivery delivery, long nowNs) {
    if (hasEnded) {
      return;
    }

    RenditionSplicer.Block block =
        splicer.splice(
            delivery.bytes(), delivery.preamble(), delivery.afterGap(), delivery.isSwitch());
    Chunk chunk =
        new Chunk(block.bytes(), block.preamble(), delivery.afterGap(), nowNs - delivery.ageNs());
    keep(chunk);
    for (Place place : places) {
      place.pass(chunk);
    }
  }

  private void keep(Chunk chunk) {
    if (chunk.preamble() != null || keptBytes + chunk.bytes().length > MAX_KEPT_BYTES) {
      forgetKept();
    }
    if (chunk.preamble() != null || !kept.isEmpty()) {
      kept.add(chunk);
      keptBytes += chunk.bytes().length;
    }
  }

  /** New readers wait for the next keyframe: after a silence, what was kept is no longer live. */
  public synchronized void forgetKept() {
    kept.clear();
    keptBytes = 0;
  }

  /** Starts a reader at the last keyframe. */
  public synchronized void add(Reader reader) {
    Place place = new Place(reader);
    kept.forEach(place::pass);
    if (hasEnded) {
      reader.onEnd();
    } else {
      places.add(place);
    }
  }

  public synchronized void remove(Reader reader) {
    places.removeIf(place -> place.reader == reader);
  }

  /** How much a new reader gets at once. */
  public synchronized int keptBytes() {
    return keptBytes;
  }

  /** Ends the stream for all readers, present and future. */
  public synchronized void end() {
    hasEnded = true;
    places.forEach(place -> place.reader.onEnd());
    places.clear();
  }
}
