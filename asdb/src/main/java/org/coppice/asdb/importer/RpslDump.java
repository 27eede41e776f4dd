package org.coppice.asdb.importer;

import java.io.IOException;
import java.util.regex.Pattern;
import org.coppice.asdb.IpRange;
import org.coppice.asdb.text.Fields;
import org.coppice.asdb.text.Lines;
import org.coppice.asdb.text.RpslObject;

/** Imports ASes from route and route6 objects, and countries from inetnum and inet6num objects. */
final class RpslDump {
  private static final Pattern ATTRIBUTE =
      Pattern.compile("(?im)^(route6?|inet6?num|aut-num|as-set|mntner|mnt-by|source):");

  private RpslDump() {}

  static boolean recognises(String head) {
    return ATTRIBUTE.matcher(head).find();
  }

  /** People type these objects, and every registry has bad ones: they are skipped and counted. */
  static void read(ImportFile input, ImportSink sink) throws IOException {
    Lines lines = new Lines(input.text());
    for (RpslObject object; (object = RpslObject.read(lines)) != null; ) {
      try {
        if (object.isRoute()) {
          sink.claim(
              IpRange.parse(object.get(object.type())), Fields.asn(object.get("origin")), "");
        } else if (object.isNetwork()) {
          sink.claim(IpRange.parse(object.get(object.type())), 0, object.country());
        }
      } catch (IllegalArgumentException e) {
        sink.skip("line " + object.line() + ": " + e.getMessage());
      }
    }
  }
}
