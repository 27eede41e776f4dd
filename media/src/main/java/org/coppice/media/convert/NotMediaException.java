package org.coppice.media.convert;

import java.io.IOException;

/** The input holds nothing to broadcast. The message reads on from the input's name. */
public final class NotMediaException extends IOException {
  private static final long serialVersionUID = 1;

  NotMediaException(String predicate) {
    super(predicate);
  }

  static NotMediaException noTrack() {
    return new NotMediaException("has no audio or video track that can be read");
  }
}
