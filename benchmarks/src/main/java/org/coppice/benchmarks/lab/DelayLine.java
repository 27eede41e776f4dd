package org.coppice.benchmarks.lab;

import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Makes the lab's namespace a router that delays all that it forwards: packets go into a TUN
 * device, and come back out of it later. Not every kernel has netem.
 */
public final class DelayLine implements Closeable {
  private final Lab lab;
  private final int device = LossyPath.openTun("delay");
  private final ScheduledExecutorService later = Executors.newSingleThreadScheduledExecutor();
  private volatile double loss;
  private volatile Consumer<byte[]> tap = packet -> {};
  private volatile Predicate<byte[]> filter = packet -> true;

  public DelayLine(Lab lab, long delayNs) throws IOException, InterruptedException {
    this.lab = lab;
    lab.run("ip link set delay up txqueuelen 10000");
    lab.run(
        "sysctl -w net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1"
            + " net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.delay.rp_filter=0");
    for (String ip : new String[] {"ip -4", "ip -6"}) {
      lab.run(ip + " route add default dev delay table 1");
    }
    new Thread(() -> carry(delayNs)).start();
  }

  /** Delays what comes in on a device. */
  public void attach(String link) throws IOException, InterruptedException {
    lab.run("ip -4 rule add iif " + link + " table 1");
    lab.run("ip -6 rule add iif " + link + " table 1");
  }

  /** Shows each IP packet to {@code tap}, which must not change it. */
  public void setTap(Consumer<byte[]> tap) {
    this.tap = tap;
  }

  /** Drops the IP packets that {@code filter} does not pass. */
  public void setFilter(Predicate<byte[]> filter) {
    this.filter = filter;
  }

  /** Drops this share of the packets, each on its own. */
  public void setLoss(double share) {
    loss = share;
  }

  /** Forwards an IP packet at once. */
  public void inject(byte[] packet) {
    Libc.write(device, packet, packet.length);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed write is a lost packet.
  private void carry(long delayNs) {
    byte[] buffer = new byte[2048];
    Random random = new Random(1);
    for (long length; (length = Libc.read(device, buffer, buffer.length)) > 0; ) {
      byte[] packet = Arrays.copyOf(buffer, (int) length);
      tap.accept(packet);
      if (random.nextDouble() >= loss && filter.test(packet)) {
        later.schedule(() -> inject(packet), delayNs, TimeUnit.NANOSECONDS);
      }
    }
  }

  @Override
  public void close() throws IOException {
    try {
      lab.run("ip link delete delay");
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    later.shutdownNow();
    Libc.close(device);
  }
}
