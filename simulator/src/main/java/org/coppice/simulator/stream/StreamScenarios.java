package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;

/** The scenarios of this package. */
public final class StreamScenarios {
  private StreamScenarios() {}

  public static List<Scenario> all() {
    List<Scenario> all = new ArrayList<>(List.of(Evening.scenario(), RandomRun.scenario()));
    all.addAll(Calm.scenarios());
    all.addAll(Loss.scenarios());
    all.addAll(FailureScenarios.scenarios());
    all.addAll(Crowds.scenarios());
    all.addAll(Raid.scenarios());
    all.add(HomeChat.scenario());
    all.add(standard("withhold", "every parent of 5% sends them nothing", Withholding::run));
    all.addAll(Homes.scenarios());
    all.addAll(RootScenarios.scenarios());
    all.addAll(Hostility.scenarios());
    all.add(Endurance.scenario("two-hours", 120));
    all.add(Endurance.scenario("two-days", 48 * 60));
    all.addAll(Papers.scenarios());
    return all;
  }

  static Scenario standard(String name, String summary, Function<Trial, Result> body) {
    return new Scenario(name, summary, Standard.VIEWERS, Standard.MIN_VIEWERS, body);
  }
}
