package org.coppice.benchmarks.lab;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A second network namespace, reached over a path that delays and drops IP packets. The path is two
 * TUN devices with this process between them, so it treats every protocol alike. A separate, clean
 * link brings a receiver's output back to be measured.
 */
public final class LossyPath implements Closeable {
  public static final String NEAR = "198.18.0.1";
  public static final String FAR = "198.18.1.1";

  /** This namespace, as the far one reaches it over the clean link. */
  public static final String NEAR_DIRECTLY = "198.19.0.1";

  private static final int READ_WRITE = 2;
  private static final long TUNSETIFF = 0x400454CA;
  private static final short TUN_WITHOUT_HEADER = 0x1001;

  private final Lab lab;
  private final long delayNs;
  private final LabProcess farNamespace;
  private final ScheduledExecutorService deliveries = Executors.newSingleThreadScheduledExecutor();
  private final AtomicLong bytesToFar = new AtomicLong();
  private final int near;
  private final int far;
  private volatile double loss;

  public LossyPath(Lab lab, long delayNs) throws IOException, InterruptedException {
    this.lab = lab;
    this.delayNs = delayNs;
    farNamespace = lab.start("unshare --net sleep infinity");
    long pid = farNamespace.pid();
    Path ours = Files.readSymbolicLink(Path.of("/proc/self/ns/net"));
    Path theirs = Path.of("/proc/" + pid + "/ns/net");
    lab.await("a second namespace", () -> !Files.readSymbolicLink(theirs).equals(ours));

    near = openTun("near");
    far = openTun("far");
    lab.run("ip link set far netns " + pid);
    lab.run("ip link add clean type veth peer name clean netns " + pid);
    lab.run(onFarSide("ip link set lo up"));
    connect("near", NEAR, "far", FAR);
    connect("clean", NEAR_DIRECTLY, "clean", "198.19.0.2");
    new Thread(() -> carry(near, far, new Random(1), bytesToFar)).start();
    new Thread(() -> carry(far, near, new Random(2), new AtomicLong())).start();
  }

  /** The command line that runs a program in the far namespace. */
  public String onFarSide(String commandLine) {
    return "nsenter --net --target " + farNamespace.pid() + " " + commandLine;
  }

  /** Drops this share of the packets in each direction, each on its own. */
  public void setLoss(double share) {
    loss = share;
  }

  /** The IP bytes sent to the far side so far, lost ones included. */
  public long bytesToFar() {
    return bytesToFar.get();
  }

  static int openTun(String name) throws IOException {
    int fd = Libc.check(Libc.open("/dev/net/tun", READ_WRITE), "open /dev/net/tun");
    ByteBuffer request = ByteBuffer.allocate(40).order(ByteOrder.nativeOrder());
    request.put(name.getBytes(US_ASCII)).putShort(16, TUN_WITHOUT_HEADER);
    Libc.check(Libc.ioctl(fd, TUNSETIFF, request.array()), "make a TUN device");
    return fd;
  }

  private void connect(String nearDevice, String nearIp, String farDevice, String farIp)
      throws IOException, InterruptedException {
    lab.run("ip address add " + nearIp + " peer " + farIp + " dev " + nearDevice);
    lab.run("ip link set " + nearDevice + " up");
    lab.run(onFarSide("ip address add " + farIp + " peer " + nearIp + " dev " + farDevice));
    lab.run(onFarSide("ip link set " + farDevice + " up"));
  }

  /** Runs until its device is deleted. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failed write is a lost packet.
  private void carry(int from, int to, Random random, AtomicLong bytes) {
    byte[] buffer = new byte[2048];
    for (long length; (length = Libc.read(from, buffer, buffer.length)) > 0; ) {
      bytes.addAndGet(length);
      if (random.nextDouble() >= loss) {
        byte[] packet = Arrays.copyOf(buffer, (int) length);

        deliveries.schedule(
            () -> Libc.write(to, packet, packet.length), delayNs, TimeUnit.NANOSECONDS);
      }
    }
  }

  @Override
  public void close() throws IOException {
    try {
      lab.run("ip link delete near");
      lab.run(onFarSide("ip link delete far"));
      lab.run("ip link delete clean");
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    deliveries.shutdownNow();
    Libc.close(near);
    Libc.close(far);
  }
}
