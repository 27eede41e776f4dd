/** Finds out, with the help of another node, whether strangers can send to this one. */
@NullMarked
package org.coppice.overlay.reach;

import org.jspecify.annotations.NullMarked;
