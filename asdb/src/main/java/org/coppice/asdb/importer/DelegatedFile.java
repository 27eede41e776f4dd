package org.coppice.asdb.importer;

import java.io.IOException;
import java.math.BigInteger;
import java.util.regex.Pattern;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.IpRange;
import org.coppice.asdb.Printable;
import org.coppice.asdb.text.Fields;

/** Imports countries from the registries' statistics: registry|cc|type|start|size|date|status. */
final class DelegatedFile {
  private static final Pattern VERSION = Pattern.compile("[0-9.]+\\|\\w+\\|\\w*\\|[0-9]{1,9}\\|");
  private static final Pattern RECORD = Pattern.compile("\\w+\\|[\\w*]{0,2}\\|(asn|ipv4|ipv6)\\|");
  private static final Pattern COUNT = Pattern.compile("[1-9][0-9]{0,9}");

  private final ImportSink sink;
  private long recordsDue;

  private DelegatedFile(ImportSink sink) {
    this.sink = sink;
  }

  static boolean recognises(String line) {
    return VERSION.matcher(line).lookingAt() || RECORD.matcher(line).lookingAt();
  }

  static void read(ImportFile input, ImportSink sink) throws IOException {
    DelegatedFile file = new DelegatedFile(sink);
    Rows.forEach(input, file::onLine);
    if (file.recordsDue > 0) {
      throw new CutOffException();
    }
  }

  private void onLine(String line) {
    if (VERSION.matcher(line).lookingAt()) {
      recordsDue += Long.parseLong(Rows.split(line, "\\|", 4)[3]);
    } else if (!line.endsWith("|summary")) {
      String[] fields = Rows.split(line, "\\|", 7);
      recordsDue--;
      boolean isInUse =
          fields[6].equalsIgnoreCase("allocated") || fields[6].equalsIgnoreCase("assigned");
      if (isInUse && !fields[2].equals("asn")) {
        sink.claim(range(fields[3], fields[4]), 0, Fields.countryOrUnknown(fields[1]));
      }
    }
  }

  /** The size is a prefix length for IPv6, and for IPv4 a count that may be any number. */
  private static IpRange range(String start, String size) {
    IpAddress first = IpAddress.parse(start);
    if (first.isV6()) {
      return IpRange.parse(start + "/" + size);
    }
    if (!COUNT.matcher(size).matches()) {
      throw new IllegalArgumentException(Printable.quote(size) + " is not a count of addresses");
    }
    long last = (first.high() >>> 32) + Long.parseLong(size) - 1;
    return IpRange.between(first, IpAddress.of(BigInteger.valueOf(last)));
  }
}
