package org.coppice.relay;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.node.text.SafeText;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** Decides what is worth a line about each channel: a state that lasts, and a summary an hour. */
final class ChannelLog {
  private static final long SETTLE_NS = Nanos.seconds(1);
  private static final long SUMMARY_INTERVAL_NS = Nanos.seconds(3600);

  /** A channel that keeps changing gets a few lines at once, and then one a minute. */
  private static final long LINE_INTERVAL_NS = Nanos.seconds(60);

  private static final int LINES_AT_ONCE = 10;

  private static final class Entry {
    @Nullable ChannelState seen;
    @Nullable ChannelState said;
    long seenSinceNs;
    long saidAtNs;
    long linesPaidUntilNs = Nanos.LONG_AGO;
  }

  private Map<ChannelKey, Entry> entries = new HashMap<>();

  /** Enough of the key to tell channels apart. */
  static String name(ChannelKey key) {
    return "Channel " + key.toString().substring(0, 8);
  }

  List<String> look(List<ChannelStatus> channels, long nowNs) {
    List<String> lines = new ArrayList<>();
    Map<ChannelKey, Entry> current = new HashMap<>();
    for (ChannelStatus channel : channels) {
      Entry entry = entries.getOrDefault(channel.key(), new Entry());
      current.put(channel.key(), entry);
      if (isWorthALine(entry, channel.state(), nowNs)) {
        String title = SafeText.of(channel.notices().title(), 40);
        lines.add(
            name(channel.key())
                + (title.isEmpty() ? "" : " \"" + title + "\"")
                + ": "
                + describe(channel));
      }
    }
    entries = current;
    return lines;
  }

  private static boolean isWorthALine(Entry entry, ChannelState state, long nowNs) {
    if (state != entry.seen) {
      entry.seen = state;
      entry.seenSinceNs = nowNs;
    }
    boolean isNews = state != entry.said && nowNs - entry.seenSinceNs >= SETTLE_NS;
    boolean isSummary =
        entry.said == ChannelState.LIVE && nowNs - entry.saidAtNs >= SUMMARY_INTERVAL_NS;
    boolean mayTalk = entry.linesPaidUntilNs - nowNs < LINES_AT_ONCE * LINE_INTERVAL_NS;
    if (!(isNews || isSummary) || !mayTalk) {
      return false;
    }
    entry.said = state;
    entry.saidAtNs = nowNs;
    entry.linesPaidUntilNs = Math.max(entry.linesPaidUntilNs, nowNs) + LINE_INTERVAL_NS;
    return true;
  }

  private static String describe(ChannelStatus channel) {
    return switch (channel.state()) {
      case CONNECTING ->
          channel.role() == Role.MIRROR
              ? "waiting for the source to call; start it with --mirror and this relay's address"
              : "the source does not answer; waiting for it";
      case JOINING -> "looking for parents";
      case WAITING -> "joined; waiting for the broadcaster";
      case LIVE ->
          "live%s; children %d of %d, audience %d, blocks lost %d"
              .formatted(
                  channel.stream().bitsPerSecond() == 0
                      ? ""
                      : " at " + Units.rate(channel.stream().bitsPerSecond()),
                  channel.children().size(),
                  channel.slots(),
                  channel.audience().size(),
                  channel.stream().lost());
      case FULL -> "the channel is full; still trying";
      case RECONNECTING -> "the stream went silent; reconnecting";
      case ENDED -> "the broadcast ended; waiting for the next";
      case UNKNOWN_CHANNEL ->
          "that address carries no channel with this key; check the link. Still trying";
      case LOCKED -> "the channel is private";
    };
  }
}
