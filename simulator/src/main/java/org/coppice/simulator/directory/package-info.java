/** The scenario that holds the directory to the claims of the Kelips paper. */
@NullMarked
package org.coppice.simulator.directory;

import org.jspecify.annotations.NullMarked;
