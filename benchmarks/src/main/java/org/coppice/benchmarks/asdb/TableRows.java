package org.coppice.benchmarks.asdb;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.coppice.asdb.AddressTable;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.lab.Row.Verdict;

/** The address table's rows. Builds run through the launcher, and their tables are checked. */
public final class TableRows {
  private static final int MILLION = 1_000_000;
  private static final int HOPS = 4;

  private TableRows() {}

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    double[] figures = probe(lab);
    Path input = lab.folder().resolve("input");
    writeCsv(input);
    Row csv = build(lab, "a million prefixes from an unsorted operator's CSV", MILLION, 512);
    writeMrt(input, MILLION, 10);
    Row mrt = build(lab, "a million prefixes from an MRT dump of 10 peers", MILLION, 512);
    writeMrt(input, 10_000, 1000);
    Row peers = build(lab, "10,000 prefixes from an MRT dump of 1,000 peers", 10_000, 32);
    return List.of(
        row("Cold start to the embedded table's first answer, ms", figures[0], 200, false),
        row("Heap of the embedded table once loaded, MB", figures[1], 30, false),
        row("The same after lookups all over the Internet, MB", figures[2], 30, false),
        row("Random IPv4 lookups, millions a CPU-second", figures[3], 5, true),
        row("Random IPv6 lookups, millions a CPU-second", figures[4], 5, true),
        csv,
        mrt,
        peers);
  }

  private static Row row(String measure, double value, int bar, boolean isFloor) {
    Verdict verdict = Verdict.of(isFloor ? value >= bar : value <= bar);
    return new Row(measure, text("%.1f", value), "", Integer.toString(bar), "", verdict);
  }

  private static double[] probe(Lab lab) throws IOException, InterruptedException {
    // The launcher's own jars, so that the table comes out of its archive as in a node.
    Path launcher = Path.of(System.getProperty("coppice.launcher"));
    Path jar;
    try (Stream<Path> homes = Files.list(launcher.resolveSibling("launcher/target/unpacked"))) {
      jar = homes.findAny().orElseThrow().resolve("lib/coppice.jar");
    }
    // By default a collection leaves some garbage in place, which would blur the heap's size.
    String flags = "-XX:+UseSerialGC -XX:MarkSweepDeadRatio=0";
    String classPath = jar + ":" + System.getProperty("java.class.path");
    Files.writeString(lab.folder().resolve("flags"), flags + " -cp \"" + classPath + "\"");
    LabProcess probe = lab.start("java @flags " + EmbeddedTable.class.getName());
    probe.awaitSuccess();
    return Stream.of(probe.output().strip().split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  private static Row build(Lab lab, String what, int prefixes, int heapMegabytes)
      throws IOException, InterruptedException {
    long startNs = System.nanoTime();
    lab.run(
        text(
            "env COPPICE_JAVA_OPTS=-Xmx%dm coppice asdb build input --output table",
            heapMegabytes));
    double seconds = (System.nanoTime() - startNs) / 1e9;
    AddressTable table = AddressTable.load(lab.folder().resolve("table"));
    for (int i = 0; i < prefixes; i++) {
      if (table.lookup(network(i)).asn() != asn(i)) {
        throw new IOException("the table of " + what + " misplaces prefix " + i);
      }
    }
    return row(text("Build %s in a %d MB heap, s", what, heapMegabytes), seconds, 20, false);
  }

  /** Distinct /24s, scattered over the address space: the multiplier is odd. */
  private static byte[] network(int index) {
    return ByteBuffer.allocate(4).putInt((index * 0x9E3779) << 8).array();
  }

  private static int asn(int index) {
    return 100_000 + index % 90_000;
  }

  private static void writeCsv(Path file) throws IOException {
    String[] countries = Locale.getISOCountries();
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("prefix,asn,country\n");
      for (int i = 0; i < MILLION; i++) {
        byte[] at = network(i);
        out.write((at[0] & 0xFF) + "." + (at[1] & 0xFF) + "." + (at[2] & 0xFF) + ".0/24,");
        out.write(asn(i) + "," + countries[i % countries.length] + "\n");
      }
    }
  }

  /** TABLE_DUMP_V2 records of IPv4 unicast, whose only attribute is the path. */
  private static void writeMrt(Path file, int prefixes, int peers) throws IOException {
    int pathBytes = 2 + 4 * HOPS;
    int bodyBytes = 10 + peers * (8 + 3 + pathBytes);
    ByteBuffer record = ByteBuffer.allocate(12 + bodyBytes);
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      for (int i = 0; i < prefixes; i++) {
        record.clear().putInt(1_700_000_000).putShort((short) 13).putShort((short) 2);
        record.putInt(bodyBytes).putInt(i).put((byte) 24).put(network(i), 0, 3);
        record.putShort((short) peers);
        for (int peer = 0; peer < peers; peer++) {
          record.putShort((short) peer).putInt(0).putShort((short) (3 + pathBytes));
          record.put(new byte[] {0x40, 2, (byte) pathBytes, 2, HOPS});
          for (int hop = 1; hop <= HOPS; hop++) {
            record.putInt(hop < HOPS ? peer + hop : asn(i));
          }
        }
        out.write(record.array());
      }
    }
  }
}
