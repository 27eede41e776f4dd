package org.coppice.node.web;

import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * A GET or HEAD request.
 *
 * @param target the path and the query, as they were sent
 * @param local the address of this host that the client connected to
 */
record Ask(String target, boolean isHead, HttpHeaders headers, Address client, Address local) {
  String path() {
    return target.split("\\?", 2)[0];
  }

  /** A value from the query. Empty if there is none, or if the query is malformed. */
  String parameter(String name) {
    try {
      return new QueryStringDecoder(target).parameters().getOrDefault(name, List.of("")).get(0);
    } catch (IllegalArgumentException malformed) {
      return "";
    }
  }

  /** Empty if there is none. */
  String header(String name) {
    return headers.get(name, "");
  }

  /**
   * The IP address that the client has called, with a port. Whoever comes through a proxy is not
   * told: it may be there to hide the address.
   */
  Optional<Address> addressWith(int port, @Nullable Address seenAt) {
    if (client.scope() == Address.Scope.LOOPBACK
        || Stream.of("forwarded", "x-forwarded-for", "via").anyMatch(headers::contains)) {
      return Optional.empty();
    }
    boolean isFromOutside = client.scope() == Address.Scope.PUBLIC;
    Address own = isFromOutside && local.scope() != Address.Scope.PUBLIC ? seenAt : local;
    return own == null || !own.isReachableFrom(client)
        ? Optional.empty()
        : Optional.of(Address.of(own.ip(), port));
  }

  /** The host that the client knows this node by, with a port. */
  HostPort hostWith(int port) {
    try {
      return HostPort.parse(header("host").replaceFirst(":\\d*$", "") + ":" + port);
    } catch (IllegalArgumentException noHost) {
      return HostPort.parse(Address.of(local.ip(), port).toString());
    }
  }
}
