package org.coppice.simulator.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coppice.simulator.TakesLong;
import org.coppice.simulator.api.Options;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Study;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.report.TextReport;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Small versions of the scenarios, held to their full targets. -Dcoppice.seeds=N runs more. */
@Execution(ExecutionMode.CONCURRENT)
class ScenariosTest {
  private static final int SEEDS = Integer.getInteger("coppice.seeds", 1);
  private static final int VIEWERS = 30;
  private static final int DRAWN_VIEWERS = 12;

  /** The paper's depths are a bar only at the paper's size, which takes long. */
  private static final String PAPER_DEPTH = "paper-depth";

  /** They repeat other scenarios or tests at greater length. */
  private static final Set<String> TOO_LONG =
      Set.of("scale", "two-hours", "two-days", "chat-homes", "raid", "treason");

  /** One of each kind of fault. The others are left to CI. */
  private static final Set<String> QUICK =
      Set.of("loss-5", "churn", "nat", "mirrors", "restart", "hostile-mixed", "random");

  /** Its target is on the mean over seeds. */
  private static final String EVENING = "evening";

  @Test
  void aSmallHomeAudienceIsServed() {
    Options options = new Options(2_500_000L, null, 0, List.of(), 0, null);
    Study study = Study.run(Evening.scenario(), new Trial(1, 5, line -> {}, options), 4 * SEEDS);
    assertPassed(study, "evening --viewers 5 --bitrate 2.5M --seeds " + 4 * SEEDS);
  }

  @Test
  void aRenditionServesHomesWhoseDownlinkIsThinnerThanTheStream() {
    Options options = new Options(3_000_000L, null, 0, List.of(300_000L), 1, null);
    Result result = Evening.scenario().body().apply(new Trial(1, 3, line -> {}, options));

    assertThat(result.violations()).isEmpty();
    assertThat(figure(result, "served")).isGreaterThan(0.98);
    assertThat(figure(result, "mean bitrate")).isBetween(0.09, 0.15);
    assertThat(figure(result, "switches")).isLessThanOrEqualTo(1);
  }

  private static double figure(Result result, String name) {
    return result.figures().stream()
        .filter(it -> it.name().startsWith(name))
        .findFirst()
        .orElseThrow()
        .value();
  }

  @TestFactory
  Stream<DynamicTest> everyTargetIsMetAndNoInvariantBroken() {
    assertThat(all().map(Scenario::name)).containsAll(QUICK);
    return tests(all().filter(scenario -> QUICK.contains(scenario.name())));
  }

  @TestFactory
  @TakesLong
  Stream<DynamicTest> theSameHoldsInAllOtherScenarios() {
    return tests(
        all()
            .filter(scenario -> !QUICK.contains(scenario.name()))
            .filter(scenario -> !TOO_LONG.contains(scenario.name()))
            .filter(scenario -> !scenario.name().equals(EVENING)));
  }

  private static Stream<Scenario> all() {
    return Stream.concat(
        StreamScenarios.all().stream(), Stream.of(Endurance.scenario("ten-minutes", 10)));
  }

  private static Stream<DynamicTest> tests(Stream<Scenario> scenarios) {
    return scenarios.flatMap(
        scenario -> IntStream.rangeClosed(1, SEEDS).mapToObj(seed -> test(scenario, seed)));
  }

  private static DynamicTest test(Scenario scenario, int seed) {
    int most = scenario.name().equals(PAPER_DEPTH) ? scenario.viewers() : VIEWERS;
    int viewers =
        scenario.viewers() == Scenario.DRAWN
            ? DRAWN_VIEWERS
            : Math.max(scenario.minViewers(), Math.min(scenario.viewers(), most));
    String command = scenario.name() + " --viewers " + viewers + " --seed " + seed;
    return dynamicTest(
        command, () -> assertPassed(Study.run(scenario, viewers, seed, 1, line -> {}), command));
  }

  private static void assertPassed(Study study, String command) {
    assertThat(study.passed())
        .withFailMessage(() -> "coppice simulate " + command + "\n" + TextReport.of(study, false))
        .isTrue();
  }
}
