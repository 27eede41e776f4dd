/**
 * Chat in one order for all. The source, or the leader that the committee has elected, numbers the
 * lines, gossip spreads them, and a gap is filled from any peer. See docs/chat.md.
 */
@org.jspecify.annotations.NullMarked
package org.coppice.overlay.chat;
