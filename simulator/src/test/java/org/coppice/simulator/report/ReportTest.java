package org.coppice.simulator.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Plot;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Study;
import org.coppice.simulator.api.Table;
import org.coppice.simulator.api.Trial;
import org.junit.jupiter.api.Test;

class ReportTest {
  private static final Scenario SCENARIO = new Scenario("toy", "a toy", 5, 1, ReportTest::toy);

  private static Result toy(Trial trial) {
    boolean isGood = trial.seed() == 1;
    Plot.Line line = new Plot.Line("</script>", new double[] {1, 2}, new double[] {3, Double.NaN});
    Result result =
        new Result()
            .add(Figure.of("continuity", isGood ? 1 : 0.99999999, FigureUnit.SHARE).atLeast(1))
            .add(Figure.of("wait", isGood ? 0.25 : 1 / 0.0, FigureUnit.SECONDS).inPaper(240))
            .add(new Plot("plot", "x", "y", List.of(line)))
            .add(new Table("table", List.of("column"), List.of(List.of("<b>"))));
    return isGood ? result : result.addViolation("a cycle");
  }

  private static Study study(long firstSeed, int seeds) {
    return Study.run(SCENARIO, 5, firstSeed, seeds, line -> {});
  }

  @Test
  void oneBadSeedMissesTheTargetAndNeverRoundsToAHundredPercent() {
    assertThat(study(1, 1).passed()).isTrue();
    assertThat(study(1, 2).passed()).isFalse();
    assertThat(TextReport.of(study(1, 2), false))
        .isEqualTo(
            """
            toy, 5 viewers: a toy

            figure      seed 1  seed 2    paper  target
            continuity  100%    99.9999%         >= 100%  MISSED
            wait        250 ms  never     240 s

            BROKEN in seed 2: a cycle
            Targets missed: 1. Invariants broken: 1.
            """);
  }

  @Test
  void aFigureWithoutSamplesMissesEitherKindOfTarget() {
    Figure empty = Figure.of("empty", Double.NaN, FigureUnit.SHARE);
    assertThat(empty.atLeast(0).isMet()).isFalse();
    assertThat(empty.atMost(1).isMet()).isFalse();
  }

  @Test
  void jsonKeepsItsForm() {
    assertThat(JsonReport.of(study(2, 1)))
        .isEqualTo(
            """
            {"scenario":"toy","summary":"a toy","viewers":5,"passed":false,"trials":[\
            {"seed":2,"passed":false,"figures":[\
            {"name":"continuity","value":0.99999999,"unit":"share","atLeast":1.0,"met":false},\
            {"name":"wait","value":null,"unit":"seconds","paper":240.0}],\
            "violations":["a cycle"],\
            "plots":[{"title":"plot","xLabel":"x","yLabel":"y","lines":[\
            {"name":"\\u003c/script\\u003e","x":[1.0,2.0],"y":[3.0,null]}]}],\
            "tables":[{"title":"table","columns":["column"],"rows":[["\\u003cb\\u003e"]]}]}]}
            """);
  }

  @Test
  void thePageLoadsNothingAndKeepsTextAsText() {
    String page = HtmlReport.of(study(1, 1));
    assertThat(page).contains("<td>&lt;b&gt;</td>", "var uPlot=").doesNotContain("\"</script>");
    assertThat(page).doesNotContainPattern("(src|href)=\"(?!data:)|url\\(|@import");
  }

  @Test
  void aTargetOnTheMeanForgivesOneSeedButNotTheMean() {
    Scenario falling =
        new Scenario(
            "falling",
            "each seed is worse",
            5,
            1,
            trial ->
                new Result()
                    .add(
                        Figure.of("served", 1 - trial.seed() / 8.0, FigureUnit.SHARE)
                            .meanAtLeast(0.75)));
    Study three = Study.run(falling, 5, 1, 3, line -> {});
    assertThat(three.passed()).isTrue();
    assertThat(TextReport.of(three, false)).containsPattern("62.5% +75% +mean >= 75% +met");
    Study four = Study.run(falling, 5, 1, 4, line -> {});
    assertThat(four.passed()).isFalse();
    assertThat(JsonReport.of(four))
        .contains("\"means\":[{\"name\":\"served\",\"value\":0.6875,", "\"met\":false");
  }

  @Test
  void ofManySeedsThoseThatFailedAreListed() {
    assertThat(TextReport.of(study(1, 21), false))
        .contains("seed 2:\n  MISSED continuity", "Seeds failed: 20 of 21.")
        .doesNotContain("seed 1:");
  }
}
