/** What a node keeps on disk: the state folder, and the keys and mutes in it. */
@NullMarked
package org.coppice.node.keys;

import org.jspecify.annotations.NullMarked;
