package org.coppice.asdb.importer;

import java.io.IOException;
import java.math.BigInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.IpRange;
import org.coppice.asdb.text.Fields;

/** Imports the plain lists: CAIDA's pfx2as, iptoasn's TSV and ip-location-db's CSV. */
final class RangeLists {
  private static final Pattern PFX2AS =
      Pattern.compile("[0-9A-Fa-f]*[.:][0-9A-Fa-f.:]+\\s+[0-9]{1,3}\\s+[0-9][0-9_,.]*");
  private static final Pattern NUMBER = Pattern.compile("[0-9]{1,39}");
  private static final Pattern HEADING = Pattern.compile("(?i)\"?[a-z_ ]*(start|first|from)");

  private RangeLists() {}

  static boolean isPfx2as(String line) {
    return line.length() < 2000 && PFX2AS.matcher(line).matches();
  }

  static boolean isRange(String line, char separator) {
    try {
      range(Rows.split(line, String.valueOf(separator), 3));
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /** Several origins are joined by "_" and the members of a set by ","; the first one counts. */
  static void readPfx2as(ImportFile input, ImportSink sink) throws IOException {
    Rows.forEach(
        input,
        line -> {
          String[] fields = Rows.split(line, line.contains(" ") ? "\\s+" : "\t", 3);
          String origin = fields[2].replace(',', '_').split("_", 2)[0];
          long asn = Fields.asn(origin.contains(".") ? "AS" + origin : origin);
          sink.claim(IpRange.parse(fields[0] + "/" + fields[1]), asn, "");
        });
  }

  /** First, last, AS, country, name; or first, last, country. */
  static void readTsv(ImportFile input, ImportSink sink) throws IOException {
    Rows.forEach(input, rangeRow("\t", sink));
  }

  /** First, last, AS, name; or first, last, country. Only the name may hold a comma. */
  static void readCsv(ImportFile input, ImportSink sink) throws IOException {
    Rows.forEach(input, rangeRow(",", sink));
  }

  private static Consumer<String> rangeRow(String separator, ImportSink sink) {
    return line -> {
      if (HEADING.matcher(line).lookingAt()) {
        return;
      }
      String[] fields = Rows.split(line, separator, 3);
      String value = bare(fields[2]);
      if (Fields.isCountry(value) || value.equals("None") || value.equals("-")) {
        sink.claim(range(fields), 0, Fields.countryOrUnknown(value));
      } else {
        String country = separator.equals("\t") && fields.length > 3 ? bare(fields[3]) : "";
        sink.claim(range(fields), Fields.asn(value), Fields.countryOrUnknown(country));
      }
    };
  }

  private static IpRange range(String[] fields) {
    return IpRange.between(address(bare(fields[0])), address(bare(fields[1])));
  }

  private static IpAddress address(String text) {
    return NUMBER.matcher(text).matches()
        ? IpAddress.of(new BigInteger(text))
        : IpAddress.parse(text);
  }

  private static String bare(String field) {
    return field.replace("\"", "").strip();
  }
}
