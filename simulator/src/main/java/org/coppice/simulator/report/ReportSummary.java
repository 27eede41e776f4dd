package org.coppice.simulator.report;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Study;
import org.coppice.simulator.api.Table;

/** What the text and the page both say first: each figure over all seeds, and the verdict. */
final class ReportSummary {
  static final String MET = "met";
  static final String MISSED = "MISSED";

  /** With more seeds than this, three columns stand for them all. */
  private static final int MOST_COLUMNS = 20;

  private ReportSummary() {}

  static String audience(int viewers) {
    return viewers == Scenario.DRAWN ? "a drawn audience" : viewers + " viewers";
  }

  static Table figures(Study study) {
    List<String> columns = new ArrayList<>(List.of("figure"));
    if (isLarge(study)) {
      columns.addAll(List.of("lowest", "highest"));
    } else {
      study.results().keySet().forEach(seed -> columns.add("seed " + seed));
    }
    boolean hasMean =
        isLarge(study) || (study.results().size() > 1 && !study.judgedMeans().isEmpty());
    boolean hasPaper = study.rows().stream().anyMatch(row -> row.get(0).published() != null);
    if (hasMean) {
      columns.add("mean");
    }
    if (hasPaper) {
      columns.add("paper");
    }
    columns.addAll(List.of("target", ""));
    return new Table(
        "Figures", columns, study.rows().stream().map(row -> row(row, hasMean, hasPaper)).toList());
  }

  private static boolean isLarge(Study study) {
    return study.results().size() > MOST_COLUMNS;
  }

  private static List<String> row(List<Figure> figures, boolean hasMean, boolean hasPaper) {
    Figure mean = Study.mean(figures);
    FigureUnit unit = mean.unit();
    List<String> cells = new ArrayList<>(List.of(mean.name()));
    if (figures.size() > MOST_COLUMNS) {
      DoubleSummaryStatistics all = figures.stream().mapToDouble(Figure::value).summaryStatistics();
      cells.addAll(List.of(unit.format(all.getMin()), unit.format(all.getMax())));
    } else {
      figures.forEach(figure -> cells.add(unit.format(figure.value())));
    }
    if (hasMean) {
      cells.add(unit.format(mean.value()));
    }
    if (hasPaper) {
      Double published = mean.published();
      cells.add(published == null ? "" : unit.format(published));
    }
    // A target may depend on the seed's audience. The one shown is one that was missed, if any is.
    Figure telling =
        mean.isJudgedOnMean()
            ? mean
            : figures.stream().filter(Figure::failsTrial).findFirst().orElse(figures.get(0));
    cells.add(telling.targetText());
    cells.add(telling.target() == null ? "" : telling.isMet() ? MET : MISSED);
    return cells;
  }

  /**
   * What the seeds ran under: once if it is the same for all. Of many seeds, only those that failed
   * are listed, with what they missed.
   */
  static List<String> conditions(Study study) {
    List<String> distinct =
        study.results().values().stream().map(Result::conditions).distinct().toList();
    List<String> lines = new ArrayList<>();
    boolean isShared = distinct.size() == 1;
    if (isShared && !distinct.get(0).isEmpty()) {
      lines.add(distinct.get(0));
    }
    study
        .results()
        .forEach(
            (seed, result) -> {
              if (isLarge(study) ? !result.passed() : !isShared) {
                lines.add("seed " + seed + ":" + (isShared ? "" : " " + result.conditions()));
                result.figures().stream()
                    .filter(figure -> isLarge(study) && figure.failsTrial())
                    .map(figure -> figure.name() + ": " + figure.unit().format(figure.value()))
                    .forEach(miss -> lines.add("  " + MISSED + " " + miss));
              }
            });
    return lines;
  }

  static List<String> violations(Study study) {
    List<String> lines = new ArrayList<>();
    study
        .results()
        .forEach(
            (seed, result) ->
                result.violations().forEach(line -> lines.add("seed " + seed + ": " + line)));
    return lines;
  }

  static String verdict(Study study) {
    if (study.passed()) {
      return "Every target was met, and no invariant was broken.";
    }
    long missed = figures(study).rows().stream().filter(row -> row.contains(MISSED)).count();
    long failed = study.results().values().stream().filter(result -> !result.passed()).count();
    return "Targets missed: %d. Invariants broken: %d.".formatted(missed, violations(study).size())
        + (isLarge(study)
            ? " Seeds failed: " + failed + " of " + study.results().size() + "."
            : "");
  }
}
