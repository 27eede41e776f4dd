/**
 * Hands the stream from the node's thread to any number of readers, none of which can hold it up.
 */
@NullMarked
package org.coppice.node.feed;

import org.jspecify.annotations.NullMarked;
