package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.PORT_RESTRICTED;
import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.lab.Row.text;

import com.google.gson.JsonElement;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import org.coppice.benchmarks.lab.DelayLine;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Row;
import org.coppice.overlay.wire.Wire;

/**
 * Noise, and spoiled copies of a relay's own traffic, at a relay with a small heap that is its
 * viewer's only way to the source.
 */
public final class Junk {
  private static final int PER_SECOND = 25_000;
  private static final int IP_BYTES = 20;
  private static final int HEADER_BYTES = IP_BYTES + 8;
  private static final int UDP = 17;
  private static final int TYPES = Wire.REPAIR_FRAGMENT + 1;
  private static final int KEPT_OF_A_TYPE = 16;

  private final SplittableRandom random = new SplittableRandom(1);
  private final AtomicReferenceArray<byte[]> captured =
      new AtomicReferenceArray<>(TYPES * KEPT_OF_A_TYPE);
  private final DelayLine internet;
  private final int target;
  private int captures;

  private Junk(DelayLine internet, Premises target) {
    this.internet = internet;
    this.target = 11 << 24 | target.number() << 8 | 2;
    internet.setTap(this::capture);
  }

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    Premises host = town.site(RENTED);
    Junk junk = new Junk(town.internet(), host);
    town.source(town.site(PORT_RESTRICTED), "--mirror " + host.address());
    RunningNode relay =
        town.start(
            host, "env COPPICE_JAVA_OPTS=-Xmx128m coppice relay --mirror-for " + town.link().key());
    town.addViewers(1, PORT_RESTRICTED, "");
    double before = liveMegabytes(lab, relay);
    long lines = -relay.program().output().lines().count();
    long refused = -refused(relay);
    int from = town.mark();
    junk.send(500_000, false);
    Town.Stretch first = town.since(from);
    double halfway = liveMegabytes(lab, relay);
    from = town.mark();
    junk.send(500_000, false);
    Town.Stretch second = town.since(from);
    double after = liveMegabytes(lab, relay);
    refused += refused(relay);
    from = town.mark();
    junk.send(100_000, true);
    Town.Stretch forged = town.since(from);
    lines += relay.program().output().lines().count();
    return List.of(
        Town.row(
            "A million junk datagrams from strangers: those that the relay counts as dropped",
            text("%,d", refused),
            "900,000",
            refused >= 900_000),
        first.continuity("During the first half", town.viewers()),
        second.continuity("During the second half", town.viewers()),
        Town.row(
            "Its live heap before, halfway and after",
            text("%.1f, %.1f, %.1f MB", before, halfway, after),
            "0.5 MB more after than halfway",
            after - halfway <= 0.5),
        forged.continuity("100,000 more that bear its own peers' addresses", town.viewers()),
        Town.row("Lines that it logs in all", "" + lines, "10", lines <= 10));
  }

  private static long refused(RunningNode relay) throws IOException {
    return relay.status().getAsJsonObject("drops").asMap().values().stream()
        .mapToLong(JsonElement::getAsLong)
        .sum();
  }

  /** A class histogram collects the garbage first, and ends with the total. */
  private static double liveMegabytes(Lab lab, RunningNode relay)
      throws IOException, InterruptedException {
    LabProcess histogram = lab.start("jcmd " + relay.program().pid() + " GC.class_histogram");
    histogram.awaitSuccess();
    String output = histogram.output().strip();
    return Long.parseLong(output.substring(output.lastIndexOf(' ') + 1)) / 1e6;
  }

  /** Keeps recent datagrams of each type apart, or fragments would crowd out the handshakes. */
  private void capture(byte[] packet) {
    if (packet.length > HEADER_BYTES
        && packet[0] == 0x45
        && packet[9] == UDP
        && ByteBuffer.wrap(packet).getInt(16) == target) {
      int type = Math.floorMod(packet[HEADER_BYTES], TYPES);
      captured.set(type * KEPT_OF_A_TYPE + captures++ % KEPT_OF_A_TYPE, packet);
    }
  }

  private void send(int count, boolean asPeers) {
    long startNs = System.nanoTime();
    List<byte[]> models = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      if (i % 50 == 0) {
        LockSupport.parkNanos(startNs + i * 1_000_000_000L / PER_SECOND - System.nanoTime());
        models.clear();
        for (int slot = 0; slot < captured.length(); slot++) {
          if (captured.get(slot) != null) {
            models.add(captured.get(slot));
          }
        }
      }
      ByteBuffer model = ByteBuffer.wrap(models.get(random.nextInt(models.size())));
      // Strangers are in 11.1.0.0/16, to which the lab has no route.
      int sender = asPeers ? model.getInt(12) : 11 << 24 | 1 << 16 | random.nextInt(1 << 16);
      int port = asPeers ? model.getChar(IP_BYTES) : random.nextInt(1024, 1 << 16);
      internet.inject(packet(sender, port, spoil(model.array())));
    }
  }

  private byte[] spoil(byte[] packet) {
    byte[] payload = Arrays.copyOfRange(packet, HEADER_BYTES, packet.length);
    switch (random.nextInt(4)) {
      case 0 -> {
        payload = new byte[random.nextInt(1400)];
        random.nextBytes(payload);
      }
      case 1 -> payload = Arrays.copyOf(payload, random.nextInt(1400));
      default -> payload[random.nextInt(payload.length)] ^= (byte) random.nextInt(1, 256);
    }
    return payload;
  }

  /** IPv4 and UDP headers. UDP's checksum may be left at zero; IP's may not. */
  private byte[] packet(int sender, int port, byte[] payload) {
    ByteBuffer packet = ByteBuffer.allocate(HEADER_BYTES + payload.length);
    packet.putInt(0x4500_0000 | packet.capacity()).putInt(0).putInt(64 << 24 | UDP << 16);
    packet.putInt(sender).putInt(target);
    packet.putInt(port << 16 | Premises.PORT).putInt((8 + payload.length) << 16).put(payload);
    int sum = 0;
    for (int at = 0; at < IP_BYTES; at += 2) {
      sum += packet.getChar(at);
    }
    return packet.putShort(10, (short) ~(sum % 0xFFFF)).array();
  }
}
