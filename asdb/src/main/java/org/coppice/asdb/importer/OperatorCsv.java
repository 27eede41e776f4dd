package org.coppice.asdb.importer;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.io.input.ProxyReader;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.IpRange;
import org.coppice.asdb.Location;
import org.coppice.asdb.Printable;
import org.coppice.asdb.text.Fields;
import org.coppice.asdb.text.Lines;
import org.jspecify.annotations.Nullable;

/** Imports the list that an operator keeps by hand, however a spreadsheet or an editor saved it. */
final class OperatorCsv {
  private static final String SEPARATORS = ",;\t|";

  /** Spaces of all kinds, quotes that the parser left, and a legacy code page's hard space. */
  private static final String PADDING =
      " \t\"'\u00A0\u2007\u202F\u200B\uFEFF\uFFFD\u2018\u2019\u201C\u201D";

  /** A whole number as a spreadsheet may format it: 64,512 or 64 512 or 559.0. */
  private static final Pattern GROUPED =
      Pattern.compile("[0-9]{1,3}([,' \u00A0\u202F\u2019][0-9]{3}){1,3}");

  private static final Pattern DECIMAL = Pattern.compile("[0-9]+[.,]00?");

  private static final List<String> COLUMNS = List.of("prefix", "asn", "country");
  private static final Pattern NUMBERED = Pattern.compile("#[0-9]");

  /** How an address starts, be the rest of it right or wrong. */
  private static final Pattern ADDRESS = Pattern.compile("[0-9]+\\.[0-9]+\\.|(\\p{XDigit}*:){2}");

  private record Row(Location location, long line) {}

  private final ImportSink sink;
  private final Map<IpRange, Row> seen = new HashMap<>();
  private List<String> header = List.of();

  private OperatorCsv(ImportSink sink) {
    this.sink = sink;
  }

  static boolean recognises(String head) {
    return separator(head) != null;
  }

  /** The separator is the one that makes a line into the header. */
  private static @Nullable String separator(String head) {
    for (String line : head.lines().limit(200).toList()) {
      for (String separator : SEPARATORS.split("", SEPARATORS.length())) {
        if (isHeader(names(List.of(line.split(Pattern.quote(separator), -1))))) {
          return separator;
        }
      }
    }
    return null;
  }

  private static List<String> names(List<String> cells) {
    return cells.stream()
        .map(cell -> trim(cell.replace('#', ' ')).toLowerCase(Locale.ROOT))
        .toList();
  }

  private static boolean isHeader(List<String> names) {
    return names.contains("prefix") && (names.contains("asn") || names.contains("country"));
  }

  static void read(ImportFile input, ImportSink sink) throws IOException {
    CSVFormat format =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(separator(input.headText()))
            .setIgnoreSurroundingSpaces(true)
            .setTrailingData(true)
            .get();
    OperatorCsv file = new OperatorCsv(sink);
    RowLimit text = new RowLimit(input.text());
    long line = 1;
    try (CSVParser parser = format.parse(text)) {
      for (Iterator<CSVRecord> rows = parser.iterator(); rows.hasNext(); ) {
        file.onRow(rows.next().stream().map(OperatorCsv::trim).toList(), line);
        line = parser.getCurrentLineNumber() + 1;
        text.count = 0;
      }
    } catch (IllegalArgumentException e) {
      throw Rows.bad(line, e);
    } catch (UncheckedIOException e) {
      throw e.getCause() instanceof CSVException
          ? new IOException("line " + line + ": a quote is opened and never closed", e)
          : e.getCause();
    }
  }

  private void onRow(List<String> cells, long line) {
    if (header.isEmpty() || cells.stream().anyMatch("prefix"::equalsIgnoreCase)) {
      if (isHeader(names(cells))) {
        onHeader(names(cells));
        return;
      }
    }
    if (header.isEmpty() || isComment(cells, line)) {
      return; // A title, or a comment.
    }
    String prefix = cell(cells, "prefix");
    String asn = cell(cells, "asn");
    String country = cell(cells, "country");
    if (prefix.isEmpty() && asn.isEmpty() && country.isEmpty()) {
      return;
    }
    IpRange range = range(prefix);
    Location location = new Location(asn(asn), country(country));
    Row earlier = seen.putIfAbsent(range, new Row(location, line));
    if (earlier != null && !earlier.location.equals(location)) {
      throw new IllegalArgumentException(
          "line " + earlier.line + " places " + prefix + " elsewhere; remove one of the two");
    } else if (range.isEverything()) {
      sink.skip("line " + line + ": a default route places nobody");
    } else if (location.equals(Location.UNKNOWN)) {
      sink.skip("line " + line + ": it has neither an AS nor a country");
    } else {
      sink.claim(range, location.asn(), location.country());
    }
  }

  /**
   * In a column of names, a # may also start a name. It does if a digit follows, as in "#1
   * building". Any other such row with a prefix may be meant either way, so it is skipped aloud.
   */
  private boolean isComment(List<String> cells, long line) {
    String first = cells.get(0);
    if (!first.startsWith("#") || header.get(0).isEmpty()) {
      return false;
    }
    if (COLUMNS.contains(header.get(0)) || !ADDRESS.matcher(cell(cells, "prefix")).lookingAt()) {
      return true;
    }
    if (NUMBERED.matcher(first).lookingAt()) {
      return false;
    }
    sink.skip("line " + line + ": a # makes it a comment; remove the # if the row should count");
    return true;
  }

  private void onHeader(List<String> names) {
    for (String name : COLUMNS) {
      if (names.indexOf(name) != names.lastIndexOf(name)) {
        throw new IllegalArgumentException("two columns are named " + name + "; rename one");
      } else if (!names.contains(name) && names.stream().filter(n -> !n.isEmpty()).count() > 2) {
        throw new IllegalArgumentException("no column is named " + name + "; rename or add one");
      }
    }
    header = names;
  }

  private String cell(List<String> cells, String name) {
    int column = header.indexOf(name);
    return column < 0 || column >= cells.size() ? "" : cells.get(column);
  }

  /** Bits past the length are more often a slip in the length than a way to name the network. */
  private static IpRange range(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("the prefix is missing");
    }
    IpRange range = IpRange.parse(text);
    int slash = text.indexOf('/');
    if (slash > 0 && !IpAddress.parse(text.substring(0, slash).strip()).equals(range.first())) {
      throw new IllegalArgumentException(
          Printable.quote(text)
              + " has bits set past its length; its network starts at "
              + range.first());
    }
    return range;
  }

  private static long asn(String text) {
    if (GROUPED.matcher(text).matches()) {
      return Fields.asn(text.replaceAll("[^0-9]", ""));
    } else if (DECIMAL.matcher(text).matches()) {
      return Fields.asn(text.split("[.,]", 2)[0]);
    }
    return text.isEmpty() ? 0 : Fields.asn(text);
  }

  private static String country(String text) {
    if (!text.isEmpty() && !Fields.isCountry(text)) {
      throw new IllegalArgumentException(
          Printable.quote(text) + " is not a two-letter country code such as CH");
    }
    return Fields.countryOrUnknown(text);
  }

  private static String trim(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && PADDING.indexOf(cell.charAt(from)) >= 0) {
      from++;
    }
    while (from < to && PADDING.indexOf(cell.charAt(to - 1)) >= 0) {
      to--;
    }
    return cell.substring(from, to).strip();
  }

  /** Stops the parser from taking the rest of a large file into memory as one cell. */
  private static final class RowLimit extends ProxyReader {
    long count;

    RowLimit(Reader text) {
      super(text);
    }

    @Override
    protected void afterRead(int read) {
      count += read;
      if (count > Lines.MAX_LINE_CHARS) {
        throw new IllegalArgumentException("the row runs on past a million characters");
      }
    }
  }
}
