package org.coppice.overlay.api;

import org.coppice.overlay.wire.Address;

/**
 * What another node found when it sent to this one from a port that this one has never sent to.
 *
 * @param seenAt where the helper sees this node, which is the only address that it tries
 * @param isOpen the probe came. A NAT that filters by host alone lets it in too
 */
public record PortCheck(Address helper, Address seenAt, boolean isOpen) {}
