package org.coppice.overlay.api;

import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * What a directory node lists.
 *
 * @param channels the largest audience first
 * @param total how many match, as the node says: more than are here if the list was cut
 */
public record ChannelList(List<Entry> channels, int total) {
  public static final int MAX_CHANNELS = 500;
  public static final int MAX_SEARCH_CHARACTERS = 100;

  /**
   * A channel as its broadcaster has signed it. Show the title as plain text, and the audience as a
   * claim.
   *
   * @param addresses never empty
   * @param web its web port, or null
   */
  public record Entry(
      ChannelKey key, String title, int audience, List<Address> addresses, @Nullable HostPort web) {
    /** A link that also names the directory node which listed the channel. */
    public ChannelLink link(HostPort directory) {
      List<HostPort> roots = addresses.stream().map(it -> HostPort.parse(it.toString())).toList();
      return new ChannelLink(key, roots, null, List.of(directory));
    }
  }
}
