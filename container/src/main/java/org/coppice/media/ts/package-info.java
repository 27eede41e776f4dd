/** MPEG-TS in plain Java: packets, tables, keyframes and timestamps. Nothing here loads FFmpeg. */
@NullMarked
package org.coppice.media.ts;

import org.jspecify.annotations.NullMarked;
