package org.coppice.node.web;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** What the web port has done. Its thread writes, and any may read. */
public final class WebCounts {
  private final Map<Integer, Long> answers = new ConcurrentHashMap<>(Map.of(200, 0L, 503, 0L));
  private final AtomicLong crowdedOut = new AtomicLong();
  private final AtomicLong timedOut = new AtomicLong();
  private volatile int connections;
  private volatile int hlsViewers;

  WebCounts() {}

  void onAnswer(int status) {
    answers.merge(status, 1L, Long::sum);
  }

  void onCrowdedOut() {
    crowdedOut.incrementAndGet();
  }

  void onTimedOut() {
    timedOut.incrementAndGet();
  }

  void setConnections(int open) {
    connections = open;
  }

  void setHlsViewers(int admitted) {
    hlsViewers = admitted;
  }

  /** How many there were of each status. */
  public Map<Integer, Long> answers() {
    return Map.copyOf(answers);
  }

  /** Connections closed or refused at a bound. */
  public long crowdedOut() {
    return crowdedOut.get();
  }

  /** Connections closed for being idle or slow. */
  public long timedOut() {
    return timedOut.get();
  }

  public int connections() {
    return connections;
  }

  public int hlsViewers() {
    return hlsViewers;
  }
}
