/** {@code coppice channels}: what is on in a directory. */
@NullMarked
package org.coppice.launcher.channels;

import org.jspecify.annotations.NullMarked;
