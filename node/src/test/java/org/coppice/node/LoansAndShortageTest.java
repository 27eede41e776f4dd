package org.coppice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import org.coppice.overlay.api.Role;
import org.junit.jupiter.api.Test;

class LoansAndShortageTest {
  @Test
  void theStatusCountsLoansMarksTheirEdgesAndSaysWhoWaits() {
    JsonObject channel =
        StatusJson.of(Role.RELAY, Statuses.ofALender())
            .getAsJsonArray("channels")
            .get(0)
            .getAsJsonObject();

    assertThat(channel.get("lent").getAsInt()).isEqualTo(2);
    assertThat(channel.get("borrowed").getAsInt()).isEqualTo(1);
    assertThat(channel.getAsJsonArray("children").asList())
        .extracting(edge -> edge.getAsJsonObject().get("loan").getAsBoolean())
        .containsExactly(false, true, true);
    assertThat(channel.get("waiting"))
        .isEqualTo(
            JsonParser.parseString("{viewers: 5, symmetric_nat: 3, upload_needed: 25000000}"));
  }

  @Test
  void theMetricsGiveTheSameFigures() {
    Metrics metrics = new Metrics();
    NodeMetrics.addNode(metrics, Statuses.ofALender());

    assertThat(new String(metrics.toText(), UTF_8).replaceAll("\\{channel=\"[^\"]+\"}", "").lines())
        .contains(
            "coppice_lent 2.0",
            "coppice_borrowed 1.0",
            "coppice_waiting_viewers 5.0",
            "coppice_waiting_symmetric_nat_viewers 3.0",
            "coppice_upload_needed_bits_per_second 2.5E7");
  }
}
