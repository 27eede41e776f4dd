package org.coppice.node;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.wire.Address;
import org.slf4j.LoggerFactory;

/** The chores that may block, and so stay off the node's thread. */
final class Chores implements Runnable {
  private static final long INTERVAL_MS = 2000;

  private final NodeLoop loop;
  private final ReachabilityReport reachability;
  private final CountDownLatch stopped = new CountDownLatch(1);

  Chores(NodeLoop loop, NodeOptions options) {
    this.loop = loop;
    reachability = new ReachabilityReport(options, loop.port().bound().getPort());
  }

  @Override
  public void run() {
    try {
      while (!stopped.await(INTERVAL_MS, TimeUnit.MILLISECONDS)) {
        List<Address> own = loop.port().findAddresses();
        loop.run(node -> loop.port().setAddresses(own));
        NodeStatus status = loop.call(Node::status);
        VectorCoding.consider(status);
        reachability.look(status).ifPresent(LoggerFactory.getLogger(Chores.class)::info);
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  void stop() {
    stopped.countDown();
  }
}
