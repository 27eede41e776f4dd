package org.coppice.media.convert;

import java.io.IOException;

/** What a transcode makes of a track. */
sealed interface Plan permits VideoPlan, SoundPlan {
  /** The chain that turns any decoded frame into what the encoder takes. */
  String filters();

  Encoder openEncoder() throws IOException;
}
