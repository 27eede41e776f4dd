package org.coppice.node;

import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coppice.asdb.whois.WhoisServer;
import org.coppice.node.text.Units;
import org.coppice.node.udp.Binding;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * Builds {@link NodeOptions} from settings as people write them, on the command line or in a file.
 * A wrong value gives an {@link IllegalArgumentException} with a message fit to show.
 */
public final class NodeSettings {
  private static final Pattern AS_NUMBER = Pattern.compile("(?i)(?:AS ?)?([0-9]{1,10})");

  private NodeSettings() {}

  /** The options with one setting changed. Its name is the flag's, without the dashes in front. */
  public static NodeOptions with(NodeOptions old, String name, String text) {
    String value = text.strip();
    Place place = old.statedPlace();
    return new NodeOptions(
        old.role(),
        name.equals("listen") ? binding(value, null) : old.listen(),
        name.equals("upload") ? upload(value) : old.upload(),
        name.equals("http") ? bindingOrOff(value, "127.0.0.1") : old.http(),
        name.equals("web") ? bindingOrOff(value, null) : old.web(),
        name.equals("asdb") ? path(text) : old.asdb(),
        new Place(
            name.equals("country") ? country(value) : place.country(),
            name.equals("asn") ? asn(value) : place.asn()),
        name.equals("state-dir") ? path(text) : old.stateDir(),
        name.equals("whois") ? whois(value) : old.whois(),
        name.equals("port-map") ? isOn(value) : old.portMap());
  }

  private static @Nullable Binding bindingOrOff(String text, @Nullable String usualHost) {
    return text.equalsIgnoreCase("off") ? null : binding(text, usualHost);
  }

  /** A bare port is on the usual host, where null means all addresses. */
  private static Binding binding(String text, @Nullable String usualHost) {
    if (text.matches("[0-9]+")) {
      return new Binding(usualHost, HostPort.parse("any:" + text).port(), false);
    }
    return text.matches(":[0-9]+")
        ? new Binding(null, HostPort.parse("any" + text).port(), false)
        : Binding.exactly(HostPort.parse(text));
  }

  private static long upload(String text) {
    long rate = Units.parseRate(text);
    if (rate != 0 && rate < NodeConfig.MIN_UPLOAD) {
      throw new IllegalArgumentException(
          "give at least 64k, with a unit as in 20M, or 0 to forward nothing");
    }
    return rate;
  }

  private static String whois(String text) {
    WhoisServer.parse(text);
    return text;
  }

  private static Path path(String text) {
    if (text.isBlank()) {
      throw new IllegalArgumentException("the path is empty");
    }
    return Path.of(text);
  }

  private static String country(String text) {
    if (!text.matches("[A-Za-z]{2}")) {
      throw new IllegalArgumentException("a country is two letters, such as CH");
    }
    return text.toUpperCase(Locale.ROOT);
  }

  private static long asn(String text) {
    Matcher match = AS_NUMBER.matcher(text);
    long number = match.matches() ? Long.parseLong(match.group(1)) : 0;
    if (number < 1 || number > 0xFFFF_FFFFL) {
      throw new IllegalArgumentException("an AS number is from 1 to 4294967295, such as 559");
    }
    return number;
  }

  private static boolean isOn(String text) {
    if (!text.matches("(?i)true|false")) {
      throw new IllegalArgumentException("give true or false");
    }
    return Boolean.parseBoolean(text);
  }
}
