package org.coppice.simulator.report;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Study;

/** The forms that docs/simulator.md describes. A number that is not finite becomes null. */
public final class JsonReport {
  /** Gson escapes {@code <} and {@code &}, so its output is safe within a page's script. */
  static final Gson GSON =
      new GsonBuilder()
          .serializeNulls()
          .registerTypeAdapter(
              double[].class, (JsonSerializer<double[]>) (values, type, context) -> array(values))
          .create();

  private JsonReport() {}

  public static String list(List<Scenario> scenarios) {
    JsonArray list = new JsonArray();
    for (Scenario scenario : scenarios) {
      list.add(heading(scenario, scenario.viewers()));
    }
    return GSON.toJson(list) + "\n";
  }

  public static String of(Study study) {
    JsonObject json = heading(study.scenario(), study.viewers());
    json.addProperty("passed", study.passed());
    if (!study.judgedMeans().isEmpty()) {
      JsonArray means = new JsonArray();
      study.judgedMeans().forEach(mean -> means.add(judged(mean)));
      json.add("means", means);
    }
    JsonArray trials = new JsonArray();
    study.results().forEach((seed, result) -> trials.add(trial(seed, result)));
    json.add("trials", trials);
    return GSON.toJson(json) + "\n";
  }

  private static JsonObject heading(Scenario scenario, int viewers) {
    JsonObject json = new JsonObject();
    json.addProperty("scenario", scenario.name());
    json.addProperty("summary", scenario.summary());
    json.addProperty("viewers", viewers);
    return json;
  }

  private static JsonObject trial(long seed, Result result) {
    JsonObject json = new JsonObject();
    json.addProperty("seed", seed);
    json.addProperty("passed", result.passed());
    if (!result.conditions().isEmpty()) {
      json.addProperty("conditions", result.conditions());
    }
    JsonArray figures = new JsonArray();
    result.figures().forEach(figure -> figures.add(figure(figure)));
    json.add("figures", figures);
    json.add("violations", GSON.toJsonTree(result.violations()));
    json.add("plots", GSON.toJsonTree(result.plots()));
    json.add("tables", GSON.toJsonTree(result.tables()));
    return json;
  }

  /** A target on the mean is shown with the mean, and not with each seed's value. */
  private static JsonObject figure(Figure figure) {
    return judged(
        figure.isJudgedOnMean() ? Figure.of(figure.name(), figure.value(), figure.unit()) : figure);
  }

  private static JsonObject judged(Figure figure) {
    JsonObject json = new JsonObject();
    json.addProperty("name", figure.name());
    json.add("value", number(figure.value()));
    json.addProperty("unit", figure.unit().name().toLowerCase(Locale.ROOT));
    Figure.Target target = figure.target();
    if (target != null) {
      json.add(target.isFloor() ? "atLeast" : "atMost", number(target.bound()));
      json.addProperty("met", figure.isMet());
    }
    if (figure.published() != null) {
      json.addProperty("paper", figure.published());
    }
    return json;
  }

  private static JsonArray array(double[] values) {
    JsonArray array = new JsonArray();
    Arrays.stream(values).forEach(value -> array.add(number(value)));
    return array;
  }

  private static JsonElement number(double value) {
    return Double.isFinite(value) ? new JsonPrimitive(value) : JsonNull.INSTANCE;
  }
}
