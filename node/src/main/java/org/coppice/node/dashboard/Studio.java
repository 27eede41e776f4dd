package org.coppice.node.dashboard;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.coppice.node.ChannelHandle;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.identity.ChannelLink;
import org.jspecify.annotations.Nullable;

/**
 * What a source's dashboard has beyond a relay's. The suppliers are asked on any thread.
 *
 * @param ingest what to paste into an encoder, which only the broadcaster sees
 * @param hints shown only to the broadcaster
 * @param preview a recent picture, as a JPEG
 */
public record Studio(
    ChannelHandle<Broadcast> broadcast,
    Links links,
    RecentChat chat,
    List<Copyable> ingest,
    Supplier<List<Hint>> hints,
    Supplier<Optional<byte[]>> preview) {
  /**
   * What the broadcaster hands out, each with what limits its use.
   *
   * @param web null without a web port; it holds the link, and is guarded like it
   */
  public record Links(
      ChannelLink link,
      @Nullable String caveat,
      @Nullable String web,
      @Nullable String webCaveat) {}
}
