/**
 * Remuxes MPEG-TS into fragmented MP4 for Media Source Extensions. It uses no threads, reflection,
 * regular expressions, files or logging, so that it can be compiled for a browser.
 */
@NullMarked
package org.coppice.media.mp4;

import org.jspecify.annotations.NullMarked;
