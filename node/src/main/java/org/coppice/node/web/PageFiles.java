package org.coppice.node.web;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.coppice.node.http.Response;
import org.coppice.overlay.identity.Sha256;
import org.jspecify.annotations.Nullable;

/** The page's files on the class path. Each is read and compressed once. */
final class PageFiles {
  static final String FOLDER = "/org/coppice/web";

  private static final String PAGE = "/index.html";

  /** Not in the page itself, which {@code play --http} serves too, and without a node in it. */
  private static final String PRELOAD = "<node.wasm>; rel=preload; as=fetch; crossorigin";

  /** No part is empty or starts with a dot, so no path leaves the folder. */
  private static final Pattern PATH = Pattern.compile("(?:/\\w[\\w.-]{0,63}){1,4}\\.([a-z]+)");

  private static final Pattern TAKES_GZIP =
      Pattern.compile("(?i)\\bgzip\\b(?!\\s*;\\s*q=0(?:\\.0*)?\\s*(?:,|$))");

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "wasm", "application/wasm",
          "svg", "image/svg+xml",
          "png", "image/png",
          "txt", "text/plain; charset=utf-8");

  /** Any site may frame the page. A peer's markup in it could run nothing, and call nobody else. */
  private static final String PAGE_POLICY =
      "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; media-src 'self' blob:;"
          + " object-src 'none'; base-uri 'none'; form-action 'none'";

  /** A script's own policy binds it only as a Worker, where TeaVM makes functions from text. */
  private static final String WORKER_POLICY =
      "default-src 'self'; script-src 'self' 'wasm-unsafe-eval' 'unsafe-eval'";

  private record File(String type, byte[] plain, byte[] gzipped, String hash) {}

  /** Holds only what exists, so the folder bounds it. */
  private final Map<String, File> files = new HashMap<>();

  private final String folder;

  PageFiles(String folder) {
    this.folder = folder;
  }

  /** Compresses the large files now, so that the first viewer does not wait for that. */
  void prepare() {
    for (String path : List.of("/node.wasm", "/main.js", "/teavm.js")) {
      files.computeIfAbsent(path, this::read);
    }
  }

  Response answer(Ask ask) {
    String path = ask.path().equals("/") ? PAGE : ask.path();
    File file = files.computeIfAbsent(path, this::read);
    if (file == null) {
      return Response.text(404, "not found");
    }
    boolean isGzipped =
        file.gzipped.length < file.plain.length
            && TAKES_GZIP.matcher(ask.header("accept-encoding")).find();
    String tag = '"' + file.hash + (isGzipped ? "-gzip" : "") + '"';
    boolean isKnown = ask.header("if-none-match").contains(tag);
    Response response =
        Response.of(isKnown ? 304 : 200, file.type, isGzipped ? file.gzipped : file.plain)
            .withHeader("etag", tag)
            .withHeader("cache-control", "no-cache")
            .withHeader("vary", "accept-encoding")
            .withHeader("referrer-policy", "no-referrer")
            .withHeader(
                "content-security-policy",
                ask.path().endsWith(".js") ? WORKER_POLICY : PAGE_POLICY);
    if (path.equals(PAGE)) {
      response = response.withHeader("link", PRELOAD);
    }
    return isGzipped ? response.withHeader("content-encoding", "gzip") : response;
  }

  private @Nullable File read(String path) {
    Matcher match = PATH.matcher(path);
    String type = match.matches() ? TYPES.get(match.group(1)) : null;
    if (type == null) {
      return null;
    }
    try (InputStream in = PageFiles.class.getResourceAsStream(folder + path)) {
      if (in == null) {
        return null;
      }
      byte[] plain = in.readAllBytes();
      ByteArrayOutputStream gzipped = new ByteArrayOutputStream();
      try (OutputStream out = new GZIPOutputStream(gzipped)) {
        out.write(plain);
      }
      String hash = HexFormat.of().formatHex(Sha256.of(plain), 0, 12);
      return new File(type, plain, gzipped.toByteArray(), hash);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
