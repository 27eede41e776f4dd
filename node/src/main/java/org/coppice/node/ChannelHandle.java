package org.coppice.node;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.identity.HostPort;

/** A channel on a running node. Any thread may call it. */
public final class ChannelHandle<C extends Channel> {
  private final NodeLoop loop;
  private final C channel;
  private final RootNames names;
  private final CompletableFuture<Void> left;

  ChannelHandle(NodeLoop loop, C channel, RootNames names, CompletableFuture<Void> left) {
    this.loop = loop;
    this.channel = channel;
    this.names = names;
    this.left = left;
  }

  /**
   * Queues a command for the node's thread, in order. It waits only while the node is a thousand
   * commands behind.
   */
  public void run(Consumer<C> command) {
    loop.run(node -> command.accept(channel));
  }

  /** Runs a command on the node's thread, and waits for its answer. */
  public <T> T call(Function<C, T> question) {
    return loop.call(node -> question.apply(channel));
  }

  /** Only the node's thread may call what this returns. */
  C channel() {
    return channel;
  }

  public ChannelStatus status() {
    return call(Channel::status);
  }

  /** The roots or mirrors for which no address has been found, though it was looked for. */
  public List<HostPort> unresolved() {
    return names.unresolved();
  }

  /** Completes when the node has left or ended the channel, or has been closed. */
  public CompletableFuture<Void> left() {
    return left.copy();
  }

  /** Hands the children over and leaves. The result completes then, or after the patience. */
  public CompletableFuture<Void> leave(Duration patience) {
    if (!left.isDone()) {
      run(Channel::leave);
    }
    return left().completeOnTimeout(null, patience.toNanos(), TimeUnit.NANOSECONDS);
  }
}
