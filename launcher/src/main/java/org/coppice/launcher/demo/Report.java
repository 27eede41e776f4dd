package org.coppice.launcher.demo;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.coppice.launcher.demo.MeasuringViewer.Receipt;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.StreamStatus;

/**
 * What the demo measured.
 *
 * @param streamBytes what the source took in
 * @param sourceSentBytes all that the source sent, IP headers counted
 * @param kill what came of killing the relay, in words
 */
record Report(
    List<Receipt> receipts, long streamBytes, long checksum, long sourceSentBytes, String kill) {
  private static final String ROW = "%6s  %-10s  %5s  %8s  %9s  %8s  %9s%n";

  Optional<String> failure() {
    long incomplete = receipts.stream().filter(receipt -> receipt.bytes() != streamBytes).count();
    if (streamBytes == 0) {
      return Optional.of("the demo failed: the source sent no stream");
    }
    if (incomplete > 0) {
      return Optional.of(
          "the demo failed: %d of %d viewers lost data; on a busy machine, try fewer --viewers"
              .formatted(incomplete, receipts.size()));
    }
    return receipts.stream().anyMatch(receipt -> receipt.checksum() != checksum)
        ? Optional.of("the demo failed: a viewer got other bytes than the source took in")
        : Optional.empty();
  }

  String text() {
    StringBuilder out = new StringBuilder(System.lineSeparator());
    out.append(
        ROW.formatted(
            "viewer", "place", "color", "children", "delivered", "repaired", "delay p99"));
    Delays all = new Delays();
    for (int i = 0; i < receipts.size(); i++) {
      out.append(row(i + 1, receipts.get(i)));
      all.addAll(receipts.get(i).delays());
    }
    long due = streamBytes * receipts.size();
    long delivered = receipts.stream().mapToLong(Receipt::bytes).sum();
    out.append(System.lineSeparator())
        .append(
            "Delivered      %s of %s to %d viewers%n"
                .formatted(percent(delivered, due), Units.size(streamBytes), receipts.size()))
        .append(
            "Delay          median %s, p99 %s, from the source's input%n"
                .formatted(Units.time(all.quantileNs(0.5)), Units.time(all.quantileNs(0.99))))
        .append(
            "Source upload  %s, against %s for a copy to each viewer: %s%n"
                .formatted(
                    Units.size(sourceSentBytes),
                    Units.size(due),
                    sourceSentBytes < due
                        ? percent(due - sourceSentBytes, due) + " saved"
                        : "nothing saved with so few"))
        .append("Relay          %s%n".formatted(kill));
    return out.toString();
  }

  private String row(int number, Receipt receipt) {
    StreamStatus stream = receipt.status().stream();
    return ROW.formatted(
        number,
        receipt.place().country() + " AS" + receipt.place().asn(),
        Objects.toString(receipt.status().color(), "-"),
        receipt.status().children().size(),
        percent(receipt.bytes(), streamBytes),
        stream.byFec() + stream.byParent() + stream.byGossip(),
        Units.time(receipt.delays().quantileNs(0.99)));
  }

  /** Rounded down, so that only all of it reads as 100%. */
  private static String percent(long part, long whole) {
    double tenths = whole == 0 ? 0 : Math.floor(1000.0 * part / whole);
    return String.format(Locale.ROOT, "%.1f%%", tenths / 10).replace(".0%", "%");
  }
}
