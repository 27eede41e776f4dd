/** Makes the added renditions beside the broadcast, and gives up those that the machine cannot. */
@NullMarked
package org.coppice.source.rendition;

import org.jspecify.annotations.NullMarked;
