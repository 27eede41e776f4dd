package org.coppice.browser;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** Reads IP addresses, as a page has no {@code InetAddress}. */
final class IpLiteral {
  private IpLiteral() {}

  /** Null if the host is a name, or malformed. */
  static @Nullable Address parse(HostPort text) {
    byte[] ip = text.host().contains(":") ? ipv6(text.host()) : numbers(text.host(), '.');
    boolean isWhole = ip != null && ip.length == (text.host().contains(":") ? 16 : 4);
    return ip != null && isWhole ? Address.of(ip, text.port()) : null;
  }

  private static byte @Nullable [] ipv6(String host) {
    int gap = host.indexOf("::");
    if (gap < 0) {
      return groups(host);
    }
    byte[] head = numbers(host.substring(0, gap), ':');
    byte[] tail = groups(host.substring(gap + 2));
    if (head == null || tail == null || head.length + tail.length > 14) {
      return null;
    }
    return ByteBuffer.allocate(16).put(head).position(16 - tail.length).put(tail).array();
  }

  /** The last two groups may be written as an IPv4 address. */
  private static byte @Nullable [] groups(String text) {
    if (!text.contains(".")) {
      return numbers(text, ':');
    }
    int colon = text.lastIndexOf(':');
    byte[] head = colon == 0 ? null : numbers(text.substring(0, Math.max(0, colon)), ':');
    byte[] ipv4 = numbers(text.substring(colon + 1), '.');
    if (head == null || ipv4 == null || ipv4.length != 4) {
      return null;
    }
    return ByteBuffer.allocate(head.length + 4).put(head).put(ipv4).array();
  }

  /** Decimal bytes between dots, or pairs of bytes in hex between colons. */
  private static byte @Nullable [] numbers(String text, char separator) {
    boolean isHex = separator == ':';
    int radix = isHex ? 16 : 10;
    List<String> words = words(text, separator);
    ByteBuffer bytes = ByteBuffer.allocate(words.size() * (isHex ? 2 : 1));
    for (String word : words) {
      if (word.isEmpty()
          || word.length() > (isHex ? 4 : 3)
          || !word.chars().allMatch(c -> Character.digit((char) c, radix) >= 0)) {
        return null;
      }
      int value = Integer.parseInt(word, radix);
      if (isHex) {
        bytes.putShort((short) value);
      } else if (value <= 255) {
        bytes.put((byte) value);
      } else {
        return null;
      }
    }
    return bytes.array();
  }

  private static List<String> words(String text, char separator) {
    List<String> words = new ArrayList<>();
    for (int from = 0, at = 0; !text.isEmpty() && at <= text.length(); at++) {
      if (at == text.length() || text.charAt(at) == separator) {
        words.add(text.substring(from, at));
        from = at + 1;
      }
    }
    return words;
  }
}
