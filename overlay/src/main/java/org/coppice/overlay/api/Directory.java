package org.coppice.overlay.api;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** Commands for a node's part in a directory of channels. Call on the node's thread. */
public interface Directory {
  /**
   * What a node holds.
   *
   * @param groups into how many affinity groups it divides the directory
   * @param members the other nodes of its group
   * @param contacts the nodes that it knows in other groups
   * @param records those of its group's channels
   * @param guests the channels whose sources announce themselves at this node
   */
  record Status(int groups, int members, int contacts, int records, int guests) {
    public int stateEntries() {
      return members + contacts + records + guests;
    }
  }

  /**
   * How a lookup went.
   *
   * @param addresses empty if the channel is unknown or has ended
   * @param hops how far away the answer lay: 0 if at this node
   * @param tries how many rounds of asking it took
   */
  record Lookup(List<Address> addresses, int hops, int tries) {}

  /** Replaces the addresses through which it joins. Its own may be among them. */
  void setSeeds(List<Address> seeds);

  /** Leaves these channels out of this node's list. Their links go on working. */
  void setHidden(Set<ChannelKey> hidden);

  /** Answers within a few seconds, and perhaps at once. */
  void find(ChannelKey key, Consumer<Lookup> then);

  /**
   * Lists the channels whose titles hold every word of the search. It answers within a few seconds,
   * and perhaps at once: with null if the node has too many searches to make.
   *
   * @param reader who asks. Channels with no address that means anything there are left out
   */
  void list(String search, Address reader, Consumer<@Nullable ChannelList> then);

  Status status();

  /** Stops serving. The other nodes notice by themselves. */
  void leave();
}
