/**
 * Carries the overlay's datagrams to and from pages, as WebRTC data channels on the node's UDP
 * port. It has no socket, thread or clock: see docs/browser-transport.md.
 */
@NullMarked
package org.coppice.node.webrtc;

import org.jspecify.annotations.NullMarked;
