package org.coppice.source;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import org.coppice.node.NodeRuntime;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;

/**
 * Has the relays that the user named check the source's port: at once, and then now and again, so
 * that a change in the router shows. Looking names up may block, so it needs a thread.
 */
record PortCheckLoop(NodeRuntime runtime, List<HostPort> helpers, ReachAdvice advice)
    implements Runnable {
  private static final long FIRST_PAUSE_MS = 4000;
  private static final long LONGEST_PAUSE_MS = 30_000;

  /** Ends when the doubt does, or at an interrupt. */
  @Override
  public void run() {
    try {
      long pauseMs = FIRST_PAUSE_MS;
      while (!helpers.isEmpty() && advice.isInDoubt()) {
        List<Address> inLink = resolve(advice.named());
        for (Address helper : resolve(helpers)) {
          runtime.checkPort(helper, check -> advice.onCheck(check, inLink));
        }
        Thread.sleep(pauseMs);
        pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS);
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  /** A name gives its first address in each family, or none while it cannot be found. */
  private static List<Address> resolve(List<HostPort> names) {
    List<Address> all = new ArrayList<>();
    for (HostPort name : names) {
      List<Address> own = new ArrayList<>();
      for (InetAddress ip : lookUp(name.host())) {
        Address address = Address.of(ip.getAddress(), name.port());
        if (own.stream().noneMatch(address::isSameFamily)) {
          own.add(address);
        }
      }
      all.addAll(own);
    }
    return all;
  }

  private static List<InetAddress> lookUp(String host) {
    try {
      return List.of(InetAddress.getAllByName(host));
    } catch (UnknownHostException unknown) {
      return List.of();
    }
  }
}
