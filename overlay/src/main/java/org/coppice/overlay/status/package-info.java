/** A node's status as scripts read it, the same from a native node and from a page. */
@NullMarked
package org.coppice.overlay.status;

import org.jspecify.annotations.NullMarked;
