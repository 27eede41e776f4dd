/** Pause and rewind: what the viewer has received, kept on disk, and where in it they are. */
@NullMarked
package org.coppice.player.rewind;

import org.jspecify.annotations.NullMarked;
