package org.coppice.player.web;

import org.coppice.node.feed.Chunk;
import org.coppice.node.feed.Feed;
import org.coppice.node.feed.Reader;
import org.coppice.node.http.BodyStream;

/** A client of {@code /live.ts}. The server queues for it, and drops it if it stalls. */
record TsClient(BodyStream body) implements Reader {
  @SuppressWarnings("FutureReturnValueIgnored") // The clean-up cannot fail.
  static void serve(Feed feed, BodyStream body) {
    TsClient client = new TsClient(body);
    feed.add(client);
    body.closed().thenRun(() -> feed.remove(client));
  }

  @Override
  public boolean offer(Chunk chunk) {
    return body.write(chunk.content());
  }

  @Override
  public void onEnd() {
    body.end();
  }
}
