/**
 * One show at several bitrates, each on trees of its own: the source's list, which of them a node
 * carries, and a player's switches between them.
 */
@NullMarked
package org.coppice.overlay.rendition;

import org.jspecify.annotations.NullMarked;
