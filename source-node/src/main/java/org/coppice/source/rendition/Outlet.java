package org.coppice.source.rendition;

import org.coppice.media.ts.RenditionMuxer;

/** Where one rendition goes. It is called on the transcoder's thread. */
public interface Outlet extends RenditionMuxer.Sink {
  long bitsPerSecond();

  /** Nothing more comes. */
  void drop();
}
