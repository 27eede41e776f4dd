package org.coppice.simulator.report;

import java.util.ArrayList;
import java.util.List;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Study;
import org.coppice.simulator.api.Table;

/** Aligned tables for a terminal. */
public final class TextReport {
  private TextReport() {}

  public static String list(List<Scenario> scenarios) {
    List<List<String>> rows =
        scenarios.stream().map(one -> List.of(one.name(), size(one), one.summary())).toList();
    return table(new Table("", List.of("scenario", "viewers", "what happens"), rows));
  }

  private static String size(Scenario scenario) {
    return scenario.viewers() == Scenario.DRAWN ? "drawn" : Integer.toString(scenario.viewers());
  }

  /** With details, each seed's own tables come first, so that the verdict ends the output. */
  public static String of(Study study, boolean withDetails) {
    StringBuilder text = new StringBuilder();
    if (withDetails) {
      study
          .results()
          .forEach(
              (seed, result) ->
                  result.tables().stream()
                      .filter(table -> !table.rows().isEmpty())
                      .map(table -> table.title() + ", seed " + seed + "\n" + table(table) + "\n")
                      .forEach(text::append));
    }
    Scenario scenario = study.scenario();
    text.append(
        scenario.name()
            + ", "
            + ReportSummary.audience(study.viewers())
            + ": "
            + scenario.summary());
    ReportSummary.conditions(study).forEach(line -> text.append('\n').append(line));
    text.append("\n\n").append(table(ReportSummary.figures(study))).append('\n');
    ReportSummary.violations(study)
        .forEach(line -> text.append("BROKEN in ").append(line).append('\n'));
    return text.append(ReportSummary.verdict(study)).append('\n').toString();
  }

  private static String table(Table table) {
    List<List<String>> rows = new ArrayList<>(List.of(table.columns()));
    rows.addAll(table.rows());
    int[] widths = new int[table.columns().size()];
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        String cell = row.get(column);
        line.append(cell).append(" ".repeat(widths[column] - cell.length() + 2));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
