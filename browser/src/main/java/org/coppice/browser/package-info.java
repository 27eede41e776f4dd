/** A viewer's node and the remux, as they run in a page's Worker. */
@NullMarked
package org.coppice.browser;

import org.jspecify.annotations.NullMarked;
