package org.coppice.relay;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.coppice.node.NodeOptions;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.ChannelKey;
import org.jspecify.annotations.Nullable;

/**
 * All of a relay's settings.
 *
 * @param duties one for each channel: where several were given, a mirror's wins, or else the last
 * @param quotaBytes the most to send in a month, or null for no limit
 * @param quotaDay the day of the month, in UTC, on which the count starts again
 */
public record RelayConfig(
    NodeOptions node,
    List<Duty> duties,
    @Nullable Long quotaBytes,
    int quotaDay,
    DirectoryDuty directory) {
  public static final int MAX_CHANNELS = 256;

  /** Throws an {@link IllegalArgumentException} with a message fit to show. */
  public RelayConfig {
    Map<ChannelKey, Duty> byKey = new LinkedHashMap<>();
    for (Duty duty : duties) {
      byKey.merge(duty.key(), duty, (old, next) -> old instanceof Duty.Mirror ? old : next);
    }
    duties = List.copyOf(byKey.values());
    if (duties.size() > MAX_CHANNELS) {
      throw new IllegalArgumentException("a relay carries at most " + MAX_CHANNELS + " channels");
    }
    if (quotaDay < 1 || quotaDay > 28) {
      throw new IllegalArgumentException("give a day from 1 to 28");
    }
  }

  public static RelayConfig defaults() {
    return new RelayConfig(
        NodeOptions.defaults(Role.RELAY), List.of(), null, 1, DirectoryDuty.NONE);
  }

  public RelayConfig withNode(NodeOptions options) {
    return new RelayConfig(options, duties, quotaBytes, quotaDay, directory);
  }

  public RelayConfig withMoreDuties(List<Duty> more) {
    List<Duty> all = Stream.concat(duties.stream(), more.stream()).toList();
    return new RelayConfig(node, all, quotaBytes, quotaDay, directory);
  }

  public RelayConfig withQuota(@Nullable Long bytes, int day) {
    return new RelayConfig(node, duties, bytes, day, directory);
  }

  public RelayConfig withDirectory(DirectoryDuty duty) {
    return new RelayConfig(node, duties, quotaBytes, quotaDay, duty);
  }
}
