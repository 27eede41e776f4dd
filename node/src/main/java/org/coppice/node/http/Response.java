package org.coppice.node.http;

import com.google.gson.JsonElement;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** What a route answers. Unless it sets {@code cache-control}, clients are told to keep no copy. */
public record Response(int status, Map<String, String> headers, Body body) {
  /** All at once, or for as long as the route likes. */
  public sealed interface Body {}

  /** The array is sent as it is, and must not change afterwards. */
  public record Whole(byte[] bytes) implements Body {}

  /** See {@link Response#stream}. */
  public record Streamed(int maxQueuedBytes, Consumer<BodyStream> onOpen) implements Body {}

  public static Response of(int status, String contentType, byte[] bytes) {
    return new Response(status, Map.of("content-type", contentType), new Whole(bytes));
  }

  /** One line of plain text. */
  public static Response text(int status, String line) {
    return of(status, "text/plain; charset=utf-8", (line + "\n").getBytes(StandardCharsets.UTF_8));
  }

  public static Response json(JsonElement json) {
    return of(200, "application/json", (json + "\n").getBytes(StandardCharsets.UTF_8));
  }

  /** A file that lies beside a class in its jar. */
  public static Response resource(Class<?> owner, String name, String contentType) {
    try (InputStream in = owner.getResourceAsStream(name)) {
      return in == null ? text(404, "not found") : of(200, contentType, in.readAllBytes());
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  /**
   * A body that is written bit by bit.
   *
   * @param maxQueuedBytes a client that falls further behind than this is dropped
   * @param onOpen gets the stream once the headers are out; it is not called for HEAD
   */
  public static Response stream(
      String contentType, int maxQueuedBytes, Consumer<BodyStream> onOpen) {
    return new Response(
        200, Map.of("content-type", contentType), new Streamed(maxQueuedBytes, onOpen));
  }

  public Response withHeader(String name, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(name, value);
    return new Response(status, more, body);
  }

  /** Lets any site's page read it (CORS). */
  public Response forAnySite() {
    return withHeader("access-control-allow-origin", "*");
  }
}
