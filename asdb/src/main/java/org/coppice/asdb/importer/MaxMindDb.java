package org.coppice.asdb.importer;

import com.maxmind.db.CHMCache;
import com.maxmind.db.DatabaseRecord;
import com.maxmind.db.InvalidNetworkException;
import com.maxmind.db.Networks;
import com.maxmind.db.Reader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.apache.commons.io.IOUtils;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.IpRange;
import org.coppice.asdb.text.Fields;
import org.jspecify.annotations.Nullable;

/** Imports a MaxMind DB with the fields of GeoLite2, DB-IP, IPinfo or ip-location-db. */
final class MaxMindDb {
  private static final long MAX_UNPACKED_BYTES = 1L << 30;

  private MaxMindDb() {}

  /**
   * The format is marked only at its end. But it starts with the root of a tree, whose records of
   * three bytes or more cannot be 0, as that would point back at the root.
   */
  static boolean mayStartWith(byte[] head) {
    return head.length > 6 && !Arrays.equals(head, 0, 6, new byte[6], 0, 6);
  }

  static void read(ImportFile input, ImportSink sink) throws IOException {
    Path file = input.seekable();
    if (file != null) {
      read(file, sink);
      return;
    }
    Path copy = Files.createTempFile("coppice", ".mmdb");
    try {
      try (OutputStream out = Files.newOutputStream(copy)) {
        IOUtils.copyLarge(input.bytes(), out, 0, MAX_UNPACKED_BYTES);
      }
      read(copy, sink);
    } finally {
      // Windows cannot delete a file while it is mapped.
      if (!copy.toFile().delete()) {
        copy.toFile().deleteOnExit();
      }
    }
  }

  private static void read(Path file, ImportSink sink) throws IOException {
    try (Reader reader = open(file)) {
      try {
        walk(reader, sink);
      } catch (IOException | InvalidNetworkException | RuntimeException | StackOverflowError e) {
        // The library follows a damaged file's pointers wherever they lead.
        throw new IOException("it is a damaged MaxMind DB; fetch it again", e);
      }
    }
  }

  private static Reader open(Path file) throws IOException {
    try {
      return new Reader(file.toFile(), new CHMCache());
    } catch (IOException | RuntimeException | StackOverflowError e) {
      throw new IOException(ImportFormat.UNRECOGNISED, e);
    }
  }

  private static void walk(Reader reader, ImportSink sink)
      throws IOException, InvalidNetworkException {
    Networks<Object> networks = reader.networks(Object.class);
    while (networks.hasNext()) {
      DatabaseRecord<Object> entry = networks.next();
      IpAddress address = IpAddress.of(entry.network().networkAddress().getAddress());
      Object data = entry.data();
      String asn = first(field(data, "autonomous_system_number"), field(data, "asn"));
      String country =
          first(
              field(field(data, "country"), "iso_code"),
              field(data, "country_code"),
              field(field(data, "registered_country"), "iso_code"),
              field(data, "country"));
      sink.claim(
          IpRange.prefix(address, entry.network().prefixLength()),
          Fields.asnOrUnknown(asn),
          Fields.countryOrUnknown(country));
    }
  }

  private static @Nullable Object field(@Nullable Object data, String name) {
    return data instanceof Map<?, ?> map ? map.get(name) : null;
  }

  private static String first(@Nullable Object... values) {
    for (Object value : values) {
      if (value instanceof String || value instanceof Number) {
        return value.toString();
      }
    }
    return "";
  }
}
