package org.coppice.node.dashboard;

import java.util.Map;
import org.coppice.node.http.Response;
import org.coppice.node.http.Routes;

/** Serves a page's files from the jar, with the style and scripts that pages share. */
public final class PageAssets {
  /** Even if a peer's markup got into the page, it could run and fetch nothing. */
  private static final String POLICY =
      "default-src 'self'; media-src 'self' blob:;"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "svg", "image/svg+xml");

  private static final String SHARED = "/org/coppice/web/";

  private PageAssets() {}

  /** Serves the {@code index.html} beside a class as {@code /}, and its assets below it. */
  public static void mount(Routes routes, Class<?> owner) {
    routes.get("/", request -> file(owner, "", "index.html"));
    routes.get(
        "/assets/*",
        request -> {
          String name = request.path().substring("/assets/".length());
          Response own = file(owner, "", name);
          return own.status() == 200 ? own : file(owner, SHARED, name);
        });
  }

  /** Serves the public page on another back end: the scripts so named beside a class. */
  public static void mountWatchPage(Routes routes, Class<?> owner, String... backEnd) {
    routes.get("/", request -> file(owner, SHARED, "index.html"));
    routes.get("/*", request -> file(owner, SHARED, request.path().substring(1)));
    for (String name : backEnd) {
      routes.get("/" + name, request -> file(owner, "", name));
    }
  }

  private static Response file(Class<?> owner, String folder, String name) {
    String type = TYPES.get(name.replaceFirst("^[a-z]+\\.", ""));
    return type == null
        ? Response.text(404, "not found")
        : Response.resource(owner, folder + name, type)
            .withHeader("content-security-policy", POLICY);
  }
}
