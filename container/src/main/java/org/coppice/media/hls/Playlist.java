package org.coppice.media.hls;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A sliding playlist and its segments, in memory. Its owner keeps threads apart. */
public final class Playlist {
  private static final int MIN_LISTED = 6;

  /** Players start three target durations from the end, and RFC 8216 (6.2.2) allows no fewer. */
  private static final int LISTED_TARGETS = 4;

  private static final int MAX_SEGMENTS = 256;
  private static final long MAX_BYTES = 64_000_000;

  /** No text is longer, given a prefix of up to 64 characters. */
  public static final int MAX_TEXT_BYTES = 256 + MAX_SEGMENTS * 128;

  /** A segment, which once it is no longer listed stays until the stream is at {@code untilMs}. */
  private static final class Entry {
    final Segment segment;
    long untilMs;

    Entry(Segment segment) {
      this.segment = segment;
    }
  }

  private final List<Entry> entries = new ArrayList<>();
  private long firstKept;
  private long firstListed;
  private long unlistedBreaks;
  private long keptBytes;
  private long listedMs;
  private long longestListedMs;
  private long streamMs;
  private int targetSeconds = 2;
  private boolean hasEnded;

  public void add(Segment segment) {
    entries.add(new Entry(segment));
    targetSeconds = segment.targetSeconds();
    keptBytes += segment.bytes().length;
    listedMs += segment.millis();
    streamMs += segment.millis();
    longestListedMs = Math.max(longestListedMs, listedMs);
    while (nextNumber() - firstListed > MIN_LISTED
        && listedMs - entry(firstListed).segment.millis()
            >= 1000L * LISTED_TARGETS * targetSeconds) {
      unlistFirst();
    }
    while (entries.size() > MAX_SEGMENTS
        || keptBytes > MAX_BYTES
        || (firstKept < firstListed && entries.get(0).untilMs < streamMs)) {
      if (firstKept == firstListed) {
        unlistFirst();
      }
      keptBytes -= entries.remove(0).segment.bytes().length;
      firstKept++;
    }
  }

  public void end() {
    hasEnded = true;
  }

  /** Players give up on a playlist that lists nothing. */
  public boolean isReady() {
    return hasEnded || !entries.isEmpty();
  }

  public int targetSeconds() {
    return targetSeconds;
  }

  public boolean isLast(long number) {
    return hasEnded && number == nextNumber() - 1;
  }

  public Optional<byte[]> segment(long number) {
    return number < firstKept || number >= nextNumber()
        ? Optional.empty()
        : Optional.of(entry(number).segment.bytes());
  }

  /** Each segment's address is the prefix, its number and ".ts". */
  public String text(String prefix) {
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:3\n");
    text.append("#EXT-X-TARGETDURATION:").append(targetSeconds).append('\n');
    text.append("#EXT-X-MEDIA-SEQUENCE:").append(firstListed).append('\n');
    text.append("#EXT-X-DISCONTINUITY-SEQUENCE:").append(unlistedBreaks).append('\n');
    for (long number = firstListed; number < nextNumber(); number++) {
      Segment segment = entry(number).segment;
      text.append(segment.afterBreak() ? "#EXT-X-DISCONTINUITY\n" : "");
      text.append("#EXTINF:").append(segment.millis() / 1000).append('.');
      text.append(Integer.toString(1000 + segment.millis() % 1000).substring(1)).append(",\n");
      text.append(prefix).append(number).append(".ts\n");
    }
    return text.append(hasEnded ? "#EXT-X-ENDLIST\n" : "").toString();
  }

  /** A client may ask for it for its own duration and that of the longest playlist. */
  private void unlistFirst() {
    Entry first = entry(firstListed++);
    first.untilMs = streamMs + first.segment.millis() + longestListedMs;
    listedMs -= first.segment.millis();
    unlistedBreaks += first.segment.afterBreak() ? 1 : 0;
  }

  private Entry entry(long number) {
    return entries.get((int) (number - firstKept));
  }

  private long nextNumber() {
    return firstKept + entries.size();
  }
}
