package org.coppice.overlay.committee;

import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.Contact;

/**
 * A member of the committee.
 *
 * @param contact open to all, without an introduction
 * @param key the Ed25519 key with which it signs as a member
 */
public record Delegate(Contact contact, ChannelKey key) {}
