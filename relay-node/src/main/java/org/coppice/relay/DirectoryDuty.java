package org.coppice.relay;

import io.netty.util.NetUtil;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;

/**
 * A relay's part in a directory.
 *
 * @param seeds the directory nodes that it joins through; none if it is no directory node
 * @param hidden the channels that its own list leaves out
 */
public record DirectoryDuty(List<HostPort> seeds, Set<ChannelKey> hidden) {
  public static final DirectoryDuty NONE = new DirectoryDuty(List.of(), Set.of());
  private static final int MAX_SEEDS = 16;

  /** Throws an {@link IllegalArgumentException} with a message fit to show. */
  public DirectoryDuty {
    seeds = seeds.stream().distinct().toList();
    hidden = Set.copyOf(hidden);
    if (seeds.size() > MAX_SEEDS) {
      throw new IllegalArgumentException("name at most " + MAX_SEEDS + " directory nodes");
    }
    for (HostPort seed : seeds) {
      byte[] ip = NetUtil.createByteArrayFromIpAddressString(seed.host());
      if (seed.port() == 0 || (ip != null && Address.of(ip, 1).scope() == Address.Scope.NONE)) {
        throw new IllegalArgumentException(
            "nobody can send to " + seed + "; give a directory node's host and its port");
      }
    }
  }

  public DirectoryDuty withSeeds(List<HostPort> more) {
    return new DirectoryDuty(Stream.concat(seeds.stream(), more.stream()).toList(), hidden);
  }

  DirectoryDuty hiding(List<ChannelKey> more) {
    return new DirectoryDuty(
        seeds, Stream.concat(hidden.stream(), more.stream()).collect(Collectors.toSet()));
  }
}
