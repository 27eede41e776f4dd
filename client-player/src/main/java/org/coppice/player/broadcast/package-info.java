/** What the window asks of a source, which lives in a module that this one does not know. */
@NullMarked
package org.coppice.player.broadcast;

import org.jspecify.annotations.NullMarked;
