package org.coppice.node.http;

import io.netty.util.NetUtil;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps other sites' pages out. Such a page can point a name of its own at this host (DNS
 * rebinding), so the only names that pass are those that no stranger controls.
 */
final class SiteCheck {
  private final @Nullable String boundName;

  SiteCheck(@Nullable String boundName) {
    this.boundName = boundName;
  }

  Optional<Response> refuse(Request request) {
    String host = request.headers().get("host");
    if (host != null && !isTrusted(request)) {
      return Optional.of(
          Response.text(403, "unknown Host; use an IP address, localhost or the name in --http"));
    }
    return isFromAnotherSite(request)
        ? Optional.of(Response.text(403, "another site's page may not send this request"))
        : Optional.empty();
  }

  /** Such a page may link to this server, and no more. */
  private static boolean isFromAnotherSite(Request request) {
    Map<String, String> headers = request.headers();
    String site = headers.getOrDefault("sec-fetch-site", "");
    boolean isMarked = site.equals("cross-site") || site.equals("same-site");
    if (!request.method().equals("POST")) {
      return isMarked && !"navigate".equals(headers.get("sec-fetch-mode"));
    }
    String origin = headers.get("origin");
    return isMarked
        || (origin != null && !origin.equalsIgnoreCase("http://" + headers.get("host")));
  }

  private boolean isTrusted(Request request) {
    String name = request.hostName();
    return name.equals("localhost")
        || name.equalsIgnoreCase(boundName)
        || (request.isToLocalName() && !request.isFromThisMachine())
        || NetUtil.isValidIpV4Address(name)
        || (name.startsWith("[") && NetUtil.isValidIpV6Address(name));
  }
}
