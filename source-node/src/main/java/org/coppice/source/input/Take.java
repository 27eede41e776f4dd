package org.coppice.source.input;

import java.io.IOException;
import org.coppice.media.convert.NotMediaException;
import org.coppice.media.ts.TsSink;
import org.coppice.node.text.Failures;
import org.coppice.source.feed.Takes;
import org.jspecify.annotations.Nullable;

/** A take that begins with its first packets, and knows how to word its failure. */
final class Take implements TsSink {
  private final Takes takes;
  private @Nullable TsSink sink;

  Take(Takes takes) {
    this.takes = takes;
  }

  @Override
  public void accept(byte[] packets) throws IOException {
    if (sink == null) {
      sink = takes.next();
    }
    sink.accept(packets);
  }

  boolean hasPackets() {
    return sink != null;
  }

  /** One line for the user, about the input called {@code name}. */
  static IOException explain(String name, IOException failure) {
    return failure instanceof NotMediaException
        ? new IOException(name + " " + failure.getMessage(), failure)
        : Failures.of("cannot read " + name, failure);
  }
}
