/** What the window needs of the desktop around it: a display, a browser, and a lit screen. */
@NullMarked
package org.coppice.player.desktop;

import org.jspecify.annotations.NullMarked;
