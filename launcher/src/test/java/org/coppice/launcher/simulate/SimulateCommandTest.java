package org.coppice.launcher.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import org.coppice.node.text.Units;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class SimulateCommandTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int simulate(String... args) {
    return new CommandLine(new SimulateCommand())
        .registerConverter(Duration.class, Units::parseTime)
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(args);
  }

  @Test
  void withNoScenarioItListsThem() {
    assertThat(simulate()).isZero();
    assertThat(out.toString()).contains("\ncalm ", "\nchurn ", "\nhostile-forge ");
  }

  @Test
  void aRunGivesJsonAndAPage(@TempDir Path folder) {
    Path page = folder.resolve("a report.html");
    int status =
        simulate("restart", "--viewers=20", "--seed=7", "--seeds=2", "--json", "--report=" + page);
    JsonObject json = JsonParser.parseString(out.toString()).getAsJsonObject();
    assertThat(status).isEqualTo(json.get("passed").getAsBoolean() ? 0 : 1);
    assertThat(json.getAsJsonArray("trials"))
        .map(trial -> trial.getAsJsonObject().get("seed").getAsInt())
        .containsExactly(7, 8);
    assertThat(page).content().contains("<h2>Seed 8</h2>", "<figcaption>Continuity");
  }

  @Test
  void eveningTakesABitrateAndALatencyAndTracesANode() {
    simulate("evening", "--viewers=2", "--bitrate=200k", "--latency=2s", "--trace=1");
    assertThat(out.toString()).contains("200 kbit/s, latency 2 s", "\nserved ", "\nceiling ");
    assertThat(err.toString()).containsPattern("seed 1: \\d+\\.\\d{3} s \\w");
  }

  @ParameterizedTest
  @CsvSource({
    "clam, --seed=1, no such scenario",
    "calm, --viewers=0, from 20 to 20000",
    "calm, --viewers=1000000, from 20 to 20000",
    "calm, --seeds=0, from 1 to 1000",
    "calm, --bitrate=4M, are for evening",
    "random, --latency=1s, are for evening",
    "calm, --rendition=600k, are for evening",
    "evening, --rendition=4M, below --bitrate",
    "evening, --thin=101, from 0 to 100",
    "evening, --bitrate=1k, from 100k to 20M",
    "evening, --latency=1ms, between 50ms and 30s",
    "evening, --trace=-1, from 0"
  })
  void wrongUsageNamesTheWayOut(String scenario, String flag, String advice) {
    assertThat(simulate(scenario, flag)).isEqualTo(2);
    assertThat(err.toString()).contains(advice);
  }

  @Test
  void aReportThatCouldNotBeSavedIsRefusedBeforeTheRun(@TempDir Path folder) {
    assertThat(simulate("scale", "--report=" + folder.resolve("missing/page.html"))).isEqualTo(1);
    assertThat(err.toString()).contains("its folder does not exist");
    assertThat(out.toString()).isEmpty();
  }
}
