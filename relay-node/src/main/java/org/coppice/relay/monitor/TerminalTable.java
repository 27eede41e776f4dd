package org.coppice.relay.monitor;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.coppice.node.text.Units;

/** Prints the channels: in place on a terminal, and otherwise as plain tables now and then. */
final class TerminalTable {
  private static final int PLAIN_INTERVAL_TICKS = 10;

  private static final String HEADER =
      line("KEY", "STATE", "AUDIENCE", "BITRATE", "CONTINUITY", "SAMPLES", "HEARD", "TITLE");

  private static final String CSI = "\u001b[";

  private final PrintStream out;
  private final boolean isTerminal;
  private List<Health> printed = List.of();
  private int ticksSincePrinted;

  TerminalTable(PrintStream out, boolean isTerminal) {
    this.out = out;
    this.isTerminal = isTerminal;
  }

  /** Call once a second. */
  void show(List<Reading> readings) {
    List<Health> healths = readings.stream().map(Reading::health).toList();
    if (isTerminal) {
      redraw(readings);
    } else if (!healths.equals(printed) || ++ticksSincePrinted == PLAIN_INTERVAL_TICKS) {
      ticksSincePrinted = 0;
      out.println(HEADER);
      readings.forEach(reading -> out.println(row(reading)));
      out.println();
    }
    printed = healths;
    out.flush();
  }

  private void redraw(List<Reading> readings) {
    List<String> lines = new ArrayList<>(List.of(CSI + "1m" + HEADER));
    readings.forEach(reading -> lines.add(CSI + color(reading.health()) + "m" + row(reading)));
    String up = printed.isEmpty() ? "" : CSI + lines.size() + "F";
    // Wrapping is off meanwhile, so that a row takes one line however narrow the window.
    StringBuilder screen = new StringBuilder(up + CSI + "?7l");
    lines.forEach(line -> screen.append(CSI + "2K").append(line).append(CSI + "0m\n"));
    out.print(screen.append(CSI + "?7h"));
  }

  private static String color(Health health) {
    return switch (health) {
      case LIVE -> "0";
      case CONNECTING, ENDED -> "2";
      case NO_INPUT -> "33";
      case SILENT, NOT_FOUND, LOCKED -> "1;31";
    };
  }

  private static String row(Reading reading) {
    boolean isCurrent = reading.health() == Health.LIVE || reading.health() == Health.NO_INPUT;
    // Rounded down, so that 100% means all.
    double percent = Math.floor(reading.continuity() * 1000 + 1e-9) / 10;
    return line(
        reading.key().substring(0, 8),
        reading.health().label(),
        isCurrent ? reading.audience() : "-",
        isCurrent ? Units.rate(reading.bitrate()) : "-",
        isCurrent && reading.audience() > 0 ? percent + "%" : "-",
        reading.samples(),
        reading.samples() == 0 ? "never" : reading.quietSeconds() + " s",
        reading.name());
  }

  private static String line(Object... cells) {
    // The title comes last, since its width on screen depends on its script.
    return String.format(Locale.ROOT, "%-8s  %-10s  %8s  %12s  %10s  %7s  %6s  %s", cells);
  }
}
