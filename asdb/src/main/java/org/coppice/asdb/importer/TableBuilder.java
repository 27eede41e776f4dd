package org.coppice.asdb.importer;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.coppice.asdb.Disk;
import org.coppice.asdb.IpRange;
import org.coppice.asdb.Location;
import org.coppice.asdb.Run;
import org.coppice.asdb.TableFormat;
import org.coppice.asdb.TableInfo;
import org.jspecify.annotations.Nullable;

/**
 * Merges files into one table. The AS and the country are settled apart, each by the narrowest
 * range that gives it. Between equal ranges an operator's CSV wins, then the later file, then the
 * value that most of that file's entries give, and then the lowest.
 */
public final class TableBuilder {
  private static final int OPERATOR_RANK = 1 << 30;

  private final Consumer<String> progress;
  private final Consumer<String> warnings;
  private final Layer ases = new Layer();
  private final Layer countries = new Layer();
  private final Map<Location, Location> values = new HashMap<>();
  private final List<TableInfo.Source> sources = new ArrayList<>();

  /** {@code progress} is called several times for each megabyte that is read. */
  public TableBuilder(Consumer<String> progress, Consumer<String> warnings) {
    this.progress = progress;
    this.warnings = warnings;
  }

  /**
   * Reads a file of any known format. One that is cut off gives what it has, with a warning. After
   * a failure, whose message is fit to show, the builder is of no more use.
   */
  public TableInfo.Source add(Path file) throws IOException {
    try {
      long size = Files.size(file);
      try (ImportFile input = ImportFile.open(file, count -> onProgress(file, count, size))) {
        TableInfo.Source source = read(file, input);
        sources.add(source);
        return source;
      }
    } catch (IOException e) {
      throw Disk.failure("cannot use", file, e);
    }
  }

  /** The size is 0 for a pipe. */
  private void onProgress(Path file, long bytesRead, long size) {
    String amount = size > 0 ? 100 * bytesRead / size + "%" : (bytesRead >> 20) + " MB";
    progress.accept("reading " + Disk.name(file.getFileName()) + ": " + amount);
  }

  private TableInfo.Source read(Path file, ImportFile input) throws IOException {
    ImportFormat format = ImportFormat.of(input);
    FileSink sink =
        new FileSink(
            input, sources.size() + (format == ImportFormat.OPERATOR_CSV ? OPERATOR_RANK : 0));
    boolean isCutOff = false;
    try {
      format.read(input, sink);
    } catch (CutOffException e) {
      isCutOff = true;
    }
    if (sink.skipped > 0) {
      warn("%s: skipped %,d, first %s", Disk.name(file), sink.skipped, sink.firstSkip);
    }
    if (sink.last == null) {
      throw new IOException(
          isCutOff
              ? "it is cut off before its first entry; fetch it again"
              : "it reads as " + format.label + ", but places no address");
    } else if (isCutOff) {
      warn(
          "%s is cut off: read %,d entries, the last at %s",
          Disk.name(file), sink.entries, sink.last.first());
    }
    return new TableInfo.Source(
        String.valueOf(file.getFileName()), format.label, sink.entries, isCutOff);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on this module's class path.
  private void warn(String format, Object... values) {
    warnings.accept(String.format(Locale.ROOT, format, values));
  }

  /** Writes the table, whole or not at all. The same inputs and date give the same bytes. */
  public TableInfo write(Path output, LocalDate date, String credit) throws IOException {
    List<Run> ipv4 = Layer.combine(ases.flatten(false), countries.flatten(false));
    List<Run> ipv6 = Layer.combine(ases.flatten(true), countries.flatten(true));
    List<Location> all = Stream.concat(ipv4.stream(), ipv6.stream()).map(Run::location).toList();
    TableInfo info =
        new TableInfo(
            date,
            credit,
            List.copyOf(sources),
            countKnown(ipv4),
            countKnown(ipv6),
            (int) all.stream().map(Location::asn).filter(asn -> asn != 0).distinct().count(),
            (int) all.stream().map(Location::country).filter(c -> !c.isEmpty()).distinct().count());
    try {
      Disk.replace(output, TableFormat.write(info, ipv4, ipv6));
    } catch (IOException e) {
      throw Disk.failure("cannot write", output, e);
    }
    return info;
  }

  private static int countKnown(List<Run> runs) {
    return (int) runs.stream().filter(run -> !run.location().equals(Location.UNKNOWN)).count();
  }

  private final class FileSink implements ImportSink {
    private final ImportFile input;
    private final int rank;
    private long entries;
    private long skipped;
    private String firstSkip = "";
    private @Nullable IpRange last;

    FileSink(ImportFile input, int rank) {
      this.input = input;
      this.rank = rank;
    }

    @Override
    public void claim(IpRange range, long asn, String country) {
      if (range.isEverything() || (asn == 0 && country.isEmpty())) {
        return;
      }
      if (asn != 0) {
        ases.add(range, shared(new Location(asn, "")), rank);
      }
      if (!country.isEmpty()) {
        countries.add(range, shared(new Location(0, country)), rank);
      }
      if (!range.equals(last)) {
        input.onEntry();
      }
      entries++;
      last = range;
    }

    /** A million claims name a few thousand values. */
    private Location shared(Location value) {
      return values.computeIfAbsent(value, first -> first);
    }

    @Override
    public void skip(String reason) {
      if (skipped++ == 0) {
        firstSkip = reason;
      }
    }
  }
}
