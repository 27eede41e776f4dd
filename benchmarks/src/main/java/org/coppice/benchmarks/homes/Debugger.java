package org.coppice.benchmarks.homes;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Commands to a browser. Chromium's DevTools protocol and WebDriver BiDi frame them alike. */
final class Debugger implements WebSocket.Listener {
  private static final int PATIENCE_SECONDS = 60;

  private final Map<Integer, CompletableFuture<JsonObject>> awaited = new ConcurrentHashMap<>();
  private final StringBuilder message = new StringBuilder();
  private final WebSocket socket;
  private int lastId;

  Debugger(URI endpoint) throws IOException {
    // Firefox answers only to the name that it listens under.
    System.setProperty("jdk.httpclient.allowRestrictedHeaders", "host");
    socket =
        await(
            HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .header("Host", "127.0.0.1:" + endpoint.getPort())
                .buildAsync(endpoint, this));
  }

  JsonObject call(String method, Map<String, ?> parameters) throws IOException {
    CompletableFuture<JsonObject> answer = new CompletableFuture<>();
    awaited.put(++lastId, answer);
    await(
        socket.sendText(
            new Gson().toJson(Map.of("id", lastId, "method", method, "params", parameters)), true));
    JsonObject reply = await(answer);
    if (!reply.has("result")) {
      throw new IOException(method + " failed: " + reply);
    }
    return reply.getAsJsonObject("result");
  }

  @Override
  public @Nullable CompletionStage<?> onText(WebSocket from, CharSequence part, boolean isLast) {
    message.append(part);
    if (isLast) {
      JsonObject reply = JsonParser.parseString(message.toString()).getAsJsonObject();
      message.setLength(0);
      CompletableFuture<JsonObject> answer =
          reply.has("id") ? awaited.remove(reply.get("id").getAsInt()) : null;
      if (answer != null) {
        answer.complete(reply);
      }
    }
    from.request(1);
    return null;
  }

  private static <T> T await(Future<T> result) throws IOException {
    try {
      return result.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException failed) {
      throw new IOException("the browser does not answer: " + failed, failed);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted", interrupted);
    }
  }
}
