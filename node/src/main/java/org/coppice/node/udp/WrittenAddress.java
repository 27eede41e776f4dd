package org.coppice.node.udp;

import io.netty.util.NetUtil;
import java.util.OptionalInt;
import org.coppice.overlay.identity.HostPort;

/** A node's address as a user writes it, who may leave the port out. */
public record WrittenAddress(String host, OptionalInt port) {
  /**
   * Reads {@code HOST} or {@code HOST:PORT}. An IPv6 host needs its brackets only before a port.
   *
   * @throws IllegalArgumentException with a message fit to show
   */
  public static WrittenAddress parse(String text) {
    String whole = text.strip();
    if (whole.matches(":?[0-9]*")) {
      throw new IllegalArgumentException(
          "an address needs a host, as in tv.example.org or tv.example.org:7350");
    }
    boolean isBareIpv6 = !whole.startsWith("[") && NetUtil.isValidIpV6Address(whole);
    if (isBareIpv6 || whole.endsWith("]") || !whole.contains(":")) {
      String host = isBareIpv6 ? "[" + whole + "]" : whole;
      return new WrittenAddress(HostPort.parse(host + ":0").host(), OptionalInt.empty());
    }
    HostPort both = HostPort.parse(whole);
    return new WrittenAddress(both.host(), OptionalInt.of(both.port()));
  }

  public HostPort orPort(int usual) {
    return new HostPort(host, port.orElse(usual));
  }
}
