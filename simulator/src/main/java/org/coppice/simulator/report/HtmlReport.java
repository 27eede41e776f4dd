package org.coppice.simulator.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Plot;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Study;
import org.coppice.simulator.api.Table;

/** One page with its styles, scripts and data inside it. uPlot draws the plots. */
public final class HtmlReport {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

  private final StringBuilder page = new StringBuilder();

  private HtmlReport() {}

  public static String of(Study study) {
    HtmlReport report = new HtmlReport();
    report.head(study);
    report.summary(study);
    study.results().forEach(report::trial);
    return report
        .page
        .append("</main>\n<script>\n/* uPlot:\n")
        .append(resource(UPLOT + "LICENSE"))
        .append("*/\n")
        .append(resource(UPLOT + "dist/uPlot.iife.min.js"))
        .append("</script>\n<script>\n")
        .append(resource("report.js"))
        .append("</script>\n</body>\n</html>\n")
        .toString();
  }

  private void head(Study study) {
    page.append(
        """
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        """);
    element("title", study.scenario().name() + " - Coppice simulation");
    page.append("<style>\n")
        .append(resource(UPLOT + "dist/uPlot.min.css"))
        .append(resource("report.css"))
        .append("</style>\n</head>\n<body>\n<main>\n");
  }

  private void summary(Study study) {
    String name = study.scenario().name();
    element("p", "brand", "Coppice simulation");
    element("h1", name);
    element(
        "p", "lead", ReportSummary.audience(study.viewers()) + ": " + study.scenario().summary());
    ReportSummary.conditions(study).forEach(line -> element("p", line));
    element("p", study.passed() ? "verdict met" : "verdict missed", ReportSummary.verdict(study));
    ReportSummary.violations(study).forEach(line -> element("p", "broken", "Broken in " + line));
    table(ReportSummary.figures(study));
    element("pre", command(study));
  }

  private static String command(Study study) {
    Long bitrate = study.options().bitsPerSecond();
    Long latencyNs = study.options().latencyNs();
    return "coppice simulate "
        + study.scenario().name()
        + (study.viewers() == Scenario.DRAWN ? "" : " --viewers " + study.viewers())
        + (bitrate == null ? "" : " --bitrate " + bitrate)
        + (latencyNs == null ? "" : " --latency " + latencyNs / Nanos.MILLISECOND + "ms")
        + " --seed "
        + study.results().keySet().iterator().next()
        + " --seeds "
        + study.results().size();
  }

  private void trial(long seed, Result result) {
    element("h2", "Seed " + seed);
    page.append("<div class=\"plots\">\n");
    for (Plot plot : result.plots()) {
      page.append("<figure>\n");
      element("figcaption", plot.title());
      page.append("<script type=\"application/json\">")
          .append(JsonReport.GSON.toJson(plot))
          .append("</script>\n</figure>\n");
    }
    page.append("</div>\n");
    for (Table table : result.tables()) {
      if (!table.rows().isEmpty()) {
        page.append("<details>\n");
        element("summary", table.title());
        table(table);
        page.append("</details>\n");
      }
    }
  }

  private void table(Table table) {
    page.append("<div class=\"table\"><table>\n").append(row("th", table.columns()));
    table.rows().forEach(cells -> page.append(row("td", cells)));
    page.append("</table></div>\n");
  }

  private static String row(String tag, List<String> cells) {
    return cells.stream()
        .map(cell -> markup(tag, verdictClass(cell), cell))
        .collect(Collectors.joining("", "<tr>", "</tr>\n"));
  }

  private static String verdictClass(String cell) {
    return switch (cell) {
      case ReportSummary.MET -> "met";
      case ReportSummary.MISSED -> "missed";
      default -> "";
    };
  }

  private void element(String tag, String text) {
    element(tag, "", text);
  }

  private void element(String tag, String classes, String text) {
    page.append(markup(tag, classes, text)).append('\n');
  }

  private static String markup(String tag, String classes, String text) {
    String attribute = classes.isEmpty() ? "" : " class=\"" + classes + "\"";
    String escaped = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    return "<" + tag + attribute + ">" + escaped + "</" + tag + ">";
  }

  private static String resource(String name) {
    try (InputStream in =
        Objects.requireNonNull(HtmlReport.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
