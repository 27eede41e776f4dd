package org.coppice.asdb.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.List;
import org.coppice.asdb.TableFormat;

/** The kinds of input, told apart by their content alone. */
enum ImportFormat {
  MRT("MRT", MrtDump::read),
  MMDB("MaxMind DB", MaxMindDb::read),
  OPERATOR_CSV("operator's CSV", OperatorCsv::read),
  DELEGATED("RIR delegated", DelegatedFile::read),
  PFX2AS("CAIDA pfx2as", RangeLists::readPfx2as),
  IPTOASN("iptoasn TSV", RangeLists::readTsv),
  RANGE_CSV("range CSV", RangeLists::readCsv),
  RPSL("RPSL", RpslDump::read);

  static final String UNRECOGNISED =
      "it is none of MRT, pfx2as, RPSL, RIR delegated, iptoasn TSV, range CSV, MaxMind DB,"
          + " or a CSV with the header prefix,asn,country";

  private interface Importer {
    void read(ImportFile input, ImportSink sink) throws IOException;
  }

  final String label;

  @SuppressWarnings("ImmutableEnumChecker") // Each is a reference to a static method.
  private final Importer importer;

  ImportFormat(String label, Importer importer) {
    this.label = label;
    this.importer = importer;
  }

  void read(ImportFile input, ImportSink sink) throws IOException {
    importer.read(input, sink);
  }

  static ImportFormat of(ImportFile input) throws IOException {
    if (input.head().length == 0) {
      throw new IOException("it is empty");
    }
    refuseContainers(input.head());
    String text = input.headText();
    if (text.isEmpty()) {
      if (MrtDump.recognises(input.head())) {
        return MRT;
      } else if (MaxMindDb.mayStartWith(input.head())) {
        return MMDB;
      }
      throw new IOException(UNRECOGNISED);
    }
    if (OperatorCsv.recognises(text)) {
      return OPERATOR_CSV;
    }
    // The second line may decide, because a list of ranges may have a heading.
    List<String> lines = text.lines().map(String::strip).filter(Rows::isData).limit(2).toList();
    for (String line : lines) {
      if (DelegatedFile.recognises(line)) {
        return DELEGATED;
      } else if (RangeLists.isPfx2as(line)) {
        return PFX2AS;
      } else if (RangeLists.isRange(line, '\t')) {
        return IPTOASN;
      } else if (RangeLists.isRange(line, ',')) {
        return RANGE_CSV;
      }
    }
    if (RpslDump.recognises(text)) {
      return RPSL;
    }
    throw new IOException(UNRECOGNISED);
  }

  private static void refuseContainers(byte[] head) throws IOException {
    String start = new String(head, ISO_8859_1);
    if (TableFormat.recognises(head)) {
      throw new IOException("it is a finished table; give the files that it was built from");
    } else if (start.startsWith("PK\3\4") || start.startsWith("\320\317\021\340")) {
      throw new IOException("it is a workbook or a zip archive; save it as CSV, or unpack it");
    } else if (start.startsWith("ustar", 257)) {
      throw new IOException("it is a tar archive; unpack it, and give the files in it");
    } else if (start.startsWith("\3757zXZ") || start.startsWith("(\265/\375")) {
      throw new IOException("it is packed with xz or zstd; unpack it, or use gzip or bzip2");
    }
  }
}
