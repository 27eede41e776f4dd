/**
 * The directory of channels (Kelips): the nodes that keep signed records, and the sources and
 * viewers that use them. See docs/directory.md.
 */
@NullMarked
package org.coppice.overlay.directory;

import org.jspecify.annotations.NullMarked;
