/** Cuts MPEG-TS into HLS (RFC 8216): segments and their playlist, in memory and with no HTTP. */
@NullMarked
package org.coppice.media.hls;

import org.jspecify.annotations.NullMarked;
