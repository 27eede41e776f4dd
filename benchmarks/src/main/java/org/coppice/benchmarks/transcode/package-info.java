/** What renditions cost the source, beside FFmpeg's command. */
@NullMarked
package org.coppice.benchmarks.transcode;

import org.jspecify.annotations.NullMarked;
