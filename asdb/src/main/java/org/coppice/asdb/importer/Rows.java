package org.coppice.asdb.importer;

import java.io.IOException;
import java.util.function.Consumer;
import org.coppice.asdb.text.Lines;

/** Walks a file that a program wrote with one entry to a line. */
final class Rows {
  private Rows() {}

  static boolean isData(String line) {
    return !line.isEmpty() && !line.startsWith("#");
  }

  /** {@code row} refuses a line with an IllegalArgumentException, which gains the line's number. */
  static void forEach(ImportFile input, Consumer<String> row) throws IOException {
    Lines lines = new Lines(input.text());
    for (String line; (line = lines.next()) != null; ) {
      try {
        if (isData(line.strip())) {
          row.accept(line.strip());
        }
      } catch (IllegalArgumentException e) {
        throw lines.isUnended() ? new CutOffException() : bad(lines.number(), e);
      }
    }
  }

  static IOException bad(long line, IllegalArgumentException cause) {
    return new IOException("line " + line + ": " + cause.getMessage(), cause);
  }

  /** Splits a line that must have at least {@code count} fields. */
  static String[] split(String line, String separator, int count) {
    String[] fields = line.split(separator, -1);
    if (fields.length < count) {
      throw new IllegalArgumentException(count + " fields are needed, and it has " + fields.length);
    }
    return fields;
  }
}
