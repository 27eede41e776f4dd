package org.coppice.player.web;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import org.coppice.node.http.Request;
import org.coppice.node.http.Response;
import org.coppice.player.session.ChatLog;
import org.coppice.player.session.Refusal;

/**
 * Reads and sends chat over HTTP. The server keeps other sites' pages from doing either.
 *
 * @param say sends a name and a text
 * @param usualName goes with a line that states none
 */
record ChatRoutes(
    ChatLog log, BiFunction<String, String, Optional<Refusal>> say, String usualName) {

  Response read(Request request) {
    String after = request.query().getOrDefault("after", "0");
    if (!after.matches("[0-9]{1,18}")) {
      return Response.text(400, "after is the number of the last line that you have");
    }
    JsonArray lines = new JsonArray();
    for (ChatLog.Entry entry : log.after(Long.parseLong(after))) {
      JsonObject line = new JsonObject();
      line.addProperty("number", entry.number());
      line.addProperty("id", entry.id());
      line.addProperty("sender", entry.sender());
      line.addProperty("tag", entry.tag());
      line.addProperty("name", entry.name());
      line.addProperty("text", entry.text());
      line.addProperty("from_broadcaster", entry.fromBroadcaster());
      lines.add(line);
    }
    JsonObject json = new JsonObject();
    json.add("lines", lines);
    return Response.json(json);
  }

  /** Takes a JSON object if the request says so, and otherwise the text itself. */
  Response send(Request request) {
    String body = new String(request.body(), StandardCharsets.UTF_8);
    String type = request.headers().getOrDefault("content-type", "").toLowerCase(Locale.ROOT);
    if (!type.startsWith("application/json")) {
      return send(usualName, body);
    }
    try {
      JsonElement json = JsonParser.parseString(body);
      String name = field(json, "name");
      return send(name.isBlank() ? usualName : name, field(json, "text"));
    } catch (JsonParseException malformed) {
      return Response.text(400, "send {\"name\": \"...\", \"text\": \"...\"}");
    }
  }

  private Response send(String name, String text) {
    return say.apply(name, text)
        .map(refusal -> Response.text(status(refusal), refusal.text()))
        .orElseGet(() -> Response.text(200, "sent"));
  }

  private static String field(JsonElement json, String name) {
    if (json instanceof JsonObject object) {
      JsonElement value = object.get(name);
      if (value == null || value.isJsonNull()) {
        return "";
      }
      if (value.isJsonPrimitive()) {
        return value.getAsString();
      }
    }
    throw new JsonParseException("not an object of strings");
  }

  private static int status(Refusal refusal) {
    return switch (refusal) {
      case CHAT_IS_OFF -> 409;
      case BAD_TEXT, LONG_NAME -> 400;
      case MUTED -> 403;
      case SLOW_MODE, TOO_SOON -> 429;
    };
  }
}
