package org.coppice.node.web;

import io.netty.handler.codec.http.HttpHeaders;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;

/**
 * A GET or HEAD request.
 *
 * @param path as it was sent, without the query
 * @param local the address of this host that the client connected to
 */
record Ask(String path, boolean isHead, HttpHeaders headers, Address client, Address local) {
  /** Empty if there is none. */
  String header(String name) {
    return headers.get(name, "");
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
