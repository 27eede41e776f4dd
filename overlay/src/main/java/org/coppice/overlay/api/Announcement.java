package org.coppice.overlay.api;

import java.util.List;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * What a source tells a directory, beside its title and audience.
 *
 * @param addresses those of its link, resolved
 * @param ownPort the port at which viewers find the source itself, whatever its IP address becomes;
 *     0 if they come only through mirrors
 * @param isListed anyone may see the title and the audience. A private channel never is
 * @param web its web port, or null
 */
public record Announcement(
    List<Address> addresses, int ownPort, boolean isListed, @Nullable HostPort web) {}
