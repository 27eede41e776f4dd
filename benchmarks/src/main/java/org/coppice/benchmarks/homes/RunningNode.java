package org.coppice.benchmarks.homes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.List;
import org.coppice.benchmarks.lab.LabProcess;

/** A running source, relay or viewer. */
record RunningNode(Premises site, LabProcess program) {
  static final int HTTP_PORT = 8000;

  JsonObject status() throws IOException {
    URI route = URI.create("http://" + site.directIp() + ":" + HTTP_PORT + "/status");
    try (InputStream in = route.toURL().openStream()) {
      return JsonParser.parseString(new String(in.readAllBytes(), UTF_8)).getAsJsonObject();
    }
  }

  /** The addresses of its children, one for each tree that it feeds them on. */
  List<String> children() throws IOException {
    return edges("children");
  }

  /** The addresses of its parents, one for each tree that it is on. */
  List<String> parents() throws IOException {
    return edges("parents");
  }

  private List<String> edges(String kind) throws IOException {
    return status().getAsJsonArray("channels").asList().stream()
        .flatMap(channel -> channel.getAsJsonObject().getAsJsonArray(kind).asList().stream())
        .map(JsonElement::getAsJsonObject)
        .map(edge -> edge.get("address").getAsString())
        .toList();
  }
}
