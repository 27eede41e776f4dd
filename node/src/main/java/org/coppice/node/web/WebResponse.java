package org.coppice.node.web;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.TreeMap;
import org.coppice.node.http.Response;

/**
 * A whole response.
 *
 * @param isForViewer an admitted HLS viewer waits for it, so it goes before others
 */
record WebResponse(Response response, boolean isForViewer) {
  static WebResponse plain(Response response) {
    return new WebResponse(response, false);
  }

  /** The client may try again later. A page of any site may read why. */
  static WebResponse unavailable(String why) {
    return plain(Response.text(503, why).withHeader("retry-after", "10").forAnySite());
  }

  /** The head and the body as one run of bytes, as both are paced. */
  ByteBuf encode(boolean isHead, boolean keepsAlive) {
    byte[] body = ((Response.Whole) response.body()).bytes();
    Map<String, String> headers = new TreeMap<>(response.headers());
    headers.putIfAbsent("cache-control", "no-store");
    headers.put("x-content-type-options", "nosniff");
    headers.put("content-length", Integer.toString(body.length));
    headers.put("connection", keepsAlive ? "keep-alive" : "close");
    StringBuilder head = new StringBuilder("HTTP/1.1 ");
    head.append(HttpResponseStatus.valueOf(response.status())).append("\r\n");
    headers.forEach((name, value) -> head.append(name).append(": ").append(value).append("\r\n"));
    byte[] headBytes = head.append("\r\n").toString().getBytes(StandardCharsets.US_ASCII);
    return isHead || response.status() == 304
        ? Unpooled.wrappedBuffer(headBytes)
        : Unpooled.wrappedBuffer(headBytes, body);
  }
}
