package org.coppice.node.dashboard;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.coppice.node.ChannelHandle;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.identity.ChannelLink;
import org.jspecify.annotations.Nullable;

/**
 * What a source's dashboard has beyond a relay's.
 *
 * @param webLink null without a web port; it holds the link, and is guarded like it
 * @param ingest what to paste into an encoder, which only the broadcaster sees
 * @param hint asked on any thread, and shown only to the broadcaster
 */
public record Studio(
    ChannelHandle<Broadcast> broadcast,
    ChannelLink link,
    @Nullable String webLink,
    ChatLog chat,
    List<Copyable> ingest,
    Supplier<Optional<Hint>> hint) {}
