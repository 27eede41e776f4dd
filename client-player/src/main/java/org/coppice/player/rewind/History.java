package org.coppice.player.rewind;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.coppice.node.feed.Chunk;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * The latest of a stream, on disk. Its times are those at which chunks reached the source. One
 * thread adds to it and closes it; any may read, and only reading and adding touch the disk.
 */
public final class History implements AutoCloseable {
  /** The oldest is forgotten a reel at a time, so a reel is a small share of the limits. */
  private static final int REELS = 60;

  /** Starts nearer than this are not worth a place in the index. */
  private static final long MIN_START_GAP_NS = Nanos.millis(200);

  /** How much is kept: the time, or less where it would take more than the bytes. */
  public record Limits(long timeNs, long bytes) {
    private static final long MAX_BYTES = 4_000_000_000L;

    /** Half an hour, in at most half of the room that the folder's disk has now. */
    public static Limits in(Path folder) {
      File disk = folder.toAbsolutePath().toFile();
      while (!disk.exists() && disk.getParentFile() != null) {
        disk = disk.getParentFile();
      }
      return new Limits(Nanos.seconds(30 * 60), Math.min(MAX_BYTES, disk.getUsableSpace() / 2));
    }
  }

  /** From the oldest start to the newest chunk. */
  public record Span(long fromNs, long toNs) {}

  /** Where a chunk lies. Reels are numbered from 0. */
  record Place(long reel, long offset) {}

  /** A chunk, and the place of the one after it. */
  record Found(Chunk chunk, Place next) {}

  private final Path folder;
  private final Limits limits;
  private final List<Reel> reels = new ArrayList<>();
  private final NavigableMap<Long, Place> starts = new TreeMap<>();
  private long forgottenReels;
  private long bytes;
  private long newestNs;

  /** The place of the next chunk. */
  private Place end = new Place(0, 0);

  private boolean hasEnded;

  public History(Path folder, Limits limits) {
    this.folder = folder;
    this.limits = limits;
  }

  /** Keeps a chunk, and forgets what the limits then leave no room for. */
  public void add(Chunk chunk) throws IOException {
    int size = Reel.sizeOf(chunk);
    for (Reel old : forget(chunk.inputNs(), size)) {
      old.close();
    }
    Reel last = lastReel();
    boolean isFull =
        last == null
            || last.bytes() + size > limits.bytes() / REELS
            || chunk.inputNs() - last.firstNs > limits.timeNs() / REELS;
    Reel reel = last == null || isFull ? begin(new Reel(folder, chunk.inputNs())) : last;
    reel.append(chunk);
    onAdded(chunk, size);
  }

  /** Nothing more is added, and readers come to an end. */
  public synchronized void end() {
    hasEnded = true;
    notifyAll();
  }

  /** Null while playback can start nowhere. */
  public synchronized @Nullable Span span() {
    return starts.isEmpty() ? null : new Span(starts.firstKey(), newestNs);
  }

  /** The time of the last start at or before a time, or else that of the first start. */
  public synchronized long startBefore(long ns) {
    Map.Entry<Long, Place> start = startEntry(ns);
    return start == null ? ns : start.getKey();
  }

  /** The place of that start; null if there is none. */
  synchronized @Nullable Place placeBefore(long ns) {
    Map.Entry<Long, Place> start = startEntry(ns);
    return start == null ? null : start.getValue();
  }

  synchronized boolean hasForgotten(Place place) {
    return place.reel() < forgottenReels;
  }

  /** Waits for the chunk at a place. Returns null at the end, or if it has been forgotten. */
  @Nullable Found read(Place place) throws IOException, InterruptedException {
    Reel reel;
    boolean isLast;
    synchronized (this) {
      while (place.equals(end) && !hasEnded) {
        wait();
      }
      if (place.equals(end) || hasForgotten(place)) {
        return null;
      }
      reel = reels.get((int) (place.reel() - forgottenReels));
      isLast = place.reel() == end.reel();
    }
    if (!isLast && place.offset() == reel.bytes()) {
      return read(new Place(place.reel() + 1, 0));
    }
    Chunk chunk = reel.read(place.offset());
    return new Found(chunk, new Place(place.reel(), place.offset() + Reel.sizeOf(chunk)));
  }

  /** Gives the disk's room back. */
  @Override
  public void close() throws IOException {
    List<Reel> all = new ArrayList<>();
    synchronized (this) {
      end();
      while (!reels.isEmpty()) {
        all.add(forgetOldest());
      }
    }
    for (Reel reel : all) {
      reel.close();
    }
  }

  private Map.@Nullable Entry<Long, Place> startEntry(long ns) {
    Map.Entry<Long, Place> start = starts.floorEntry(ns);
    return start != null ? start : starts.firstEntry();
  }

  private synchronized @Nullable Reel lastReel() {
    return reels.isEmpty() ? null : reels.get(reels.size() - 1);
  }

  private synchronized Reel begin(Reel reel) {
    reels.add(reel);
    end = new Place(forgottenReels + reels.size() - 1, 0);
    return reel;
  }

  private synchronized void onAdded(Chunk chunk, int size) {
    if (chunk.preamble() != null
        && (starts.isEmpty() || chunk.inputNs() - starts.lastKey() >= MIN_START_GAP_NS)) {
      starts.put(chunk.inputNs(), end);
    }
    end = new Place(end.reel(), end.offset() + size);
    bytes += size;
    newestNs = chunk.inputNs();
    notifyAll();
  }

  private synchronized List<Reel> forget(long nowNs, int comingBytes) {
    List<Reel> old = new ArrayList<>();
    while (reels.size() > 1
        && (bytes + comingBytes > limits.bytes()
            || nowNs - reels.get(1).firstNs > limits.timeNs())) {
      old.add(forgetOldest());
    }
    return old;
  }

  private Reel forgetOldest() {
    Reel oldest = reels.remove(0);
    forgottenReels++;
    bytes -= oldest.bytes();
    while (!starts.isEmpty() && starts.firstEntry().getValue().reel() < forgottenReels) {
      starts.pollFirstEntry();
    }
    return oldest;
  }
}
