package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.coppice.benchmarks.lab.Build;
import org.coppice.benchmarks.lab.DelayLine;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.NumberedTs;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.lab.Row.Verdict;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.time.Nanos;

/** One channel's source, relays and viewers, each at its own site, 20 ms from any other. */
final class Town implements Closeable {
  static final int STREAM_BITS_PER_SECOND = 2_000_000;
  static final double CONTINUITY_PERCENT = 99.9;

  private static final double LATENCY_SECONDS = 1;
  private static final int INPUT_PORT = 5000;
  private static final AtomicInteger SITES = new AtomicInteger();

  private final Lab lab;
  private final int bitsPerSecond;
  private final DelayLine internet;
  private final DatagramSocket encoder = new DatagramSocket();
  private final AtomicInteger packets = new AtomicInteger();
  private final List<Viewer> viewers = new ArrayList<>();
  private boolean isEncoding;
  private volatile long startNs;

  Town(Lab lab) throws IOException, InterruptedException {
    this(lab, STREAM_BITS_PER_SECOND);
  }

  Town(Lab lab, int bitsPerSecond) throws IOException, InterruptedException {
    this.bitsPerSecond = bitsPerSecond;
    this.lab = lab;
    internet = lab.own(new DelayLine(lab, Nanos.millis(20)));
  }

  DelayLine internet() {
    return internet;
  }

  List<Viewer> viewers() {
    return viewers;
  }

  Premises site(Premises.Line line) throws IOException, InterruptedException {
    return Premises.create(lab, internet, SITES.incrementAndGet(), line);
  }

  /** Starts a node from a command line such as "coppice relay LINK". */
  RunningNode start(Premises site, String commandLine) throws IOException {
    String flags = text(" --state-dir state --http %s:%d", site.directIp(), RunningNode.HTTP_PORT);
    return new RunningNode(site, site.computer().start(commandLine + flags));
  }

  RunningNode source(Premises site, String flags) throws IOException, InterruptedException {
    return source(Build.CURRENT, site, flags);
  }

  /** Starts the source, or starts it again, and waits for its link. The encoder never pauses. */
  RunningNode source(Build build, Premises site, String flags)
      throws IOException, InterruptedException {
    Path file = lab.folder().resolve("link");
    Files.deleteIfExists(file);
    String input = "udp://" + site.directIp() + ":" + INPUT_PORT;
    RunningNode source =
        start(site, build.word() + " source " + input + " --link-file link " + flags);
    if (!isEncoding) {
      isEncoding = true;
      new Thread(() -> encode(new InetSocketAddress(site.directIp(), INPUT_PORT))).start();
    }
    lab.await("the source's link", () -> Files.exists(file));
    return source;
  }

  ChannelLink link() throws IOException {
    return ChannelLink.parse(Files.readString(lab.folder().resolve("link")));
  }

  /** Starts a viewer, and waits until it plays. */
  Viewer viewer(Premises site, String flags) throws IOException, InterruptedException {
    Viewer viewer = arrive(Build.CURRENT, site, flags);
    lab.await("the viewer at " + site.ip() + " to play", () -> viewer.hasSeenFrom(0));
    return viewer;
  }

  /** Starts a viewer, which may never play. */
  Viewer arrive(Build build, Premises site, String flags) throws IOException {
    DatagramSocket output = new DatagramSocket();
    output.setReceiveBufferSize(1 << 22);
    String to = site.labIp() + ":" + output.getLocalPort();
    RunningNode peer =
        start(site, text("%s play %s --output udp://%s %s", build.word(), link(), to, flags));
    Viewer viewer = lab.own(new Viewer(peer, output, this::isTimely));
    viewers.add(viewer);
    return viewer;
  }

  void addViewers(int count, Premises.Line line, String flags)
      throws IOException, InterruptedException {
    for (int i = 0; i < count; i++) {
      viewer(site(line), flags);
    }
  }

  /** The number of the next TS packet to go in. */
  int mark() {
    return packets.get();
  }

  /** The packets that went in during some time. */
  record Stretch(int from, int to) {
    double worstPercent(List<Viewer> viewers) {
      return viewers.stream().mapToDouble(v -> v.percentSeen(from, to)).min().orElseThrow();
    }

    Row timeliness(String who, List<Viewer> viewers) {
      double percent =
          viewers.stream().mapToDouble(v -> v.percentTimely(from, to)).min().orElseThrow();
      return row(
          who + ": TS packets within 1 s at the worst viewer",
          text("%.3f%%", percent),
          CONTINUITY_PERCENT + "%",
          percent >= CONTINUITY_PERCENT);
    }

    Row continuity(String who, List<Viewer> viewers) {
      double percent = worstPercent(viewers);
      return row(
          who + ": TS packets at the worst viewer",
          text("%.3f%%", percent),
          CONTINUITY_PERCENT + "%",
          percent >= CONTINUITY_PERCENT);
    }
  }

  /** Lets the stream run for the lab's time. */
  Stretch watch() throws InterruptedException {
    int from = mark();
    Thread.sleep(lab.seconds() * 1000L);
    return since(from);
  }

  /** Ends a stretch now, and waits out the deadline of its last packet. */
  Stretch since(int from) throws InterruptedException {
    Stretch stretch = new Stretch(from, mark());
    Thread.sleep(2000);
    return stretch;
  }

  static Row row(String measure, String value, String bar, boolean isMet) {
    return new Row(measure, value, "", bar, "", Verdict.of(isMet));
  }

  private boolean isTimely(int packet) {
    double inputSeconds = 8.0 * NumberedTs.PACKET_BYTES * packet / bitsPerSecond;
    return (System.nanoTime() - startNs) / 1e9 - inputSeconds <= LATENCY_SECONDS;
  }

  private void encode(InetSocketAddress source) {
    NumberedTs stream = new NumberedTs(bitsPerSecond);
    startNs = System.nanoTime();
    try {
      while (true) {
        LockSupport.parkNanos(startNs + stream.dueNs() - System.nanoTime());
        encoder.send(new DatagramPacket(stream.next(), NumberedTs.DATAGRAM_BYTES, source));
        packets.addAndGet(NumberedTs.PACKETS_PER_DATAGRAM);
      }
    } catch (IOException closed) {
      // The trial is over. Were it not, the viewers would starve and the trial would fail.
    }
  }

  @Override
  public void close() {
    encoder.close();
  }
}
