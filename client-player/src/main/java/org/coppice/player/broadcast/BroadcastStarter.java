package org.coppice.player.broadcast;

import java.io.IOException;
import java.net.URI;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coppice.overlay.identity.ChannelLink;

/** Starts the broadcasts that a window asks for. */
public interface BroadcastStarter {
  /**
   * A broadcast that takes joins.
   *
   * @param stop asks it to end, and returns at once
   * @param ended completes once its ports and key are free; it fails with a message fit to show
   */
  record Running(
      ChannelLink link,
      Optional<String> webLink,
      URI dashboard,
      Runnable stop,
      CompletableFuture<Void> ended) {}

  /**
   * May take seconds.
   *
   * @throws IOException with a message fit to show
   */
  Running start(BroadcastPlan plan) throws IOException;
}
