package org.coppice.media.convert;

import java.io.IOException;
import org.bytedeco.ffmpeg.avutil.AVFrame;

/** Takes a frame that is valid only during the call. */
interface FrameSink {
  void accept(AVFrame frame) throws IOException;
}
