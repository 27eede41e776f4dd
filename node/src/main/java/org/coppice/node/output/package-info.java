/** Copies the stream, unchanged, to a file, to standard output or to a UDP port. */
@NullMarked
package org.coppice.node.output;

import org.jspecify.annotations.NullMarked;
