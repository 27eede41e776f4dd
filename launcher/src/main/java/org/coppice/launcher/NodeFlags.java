package org.coppice.launcher;

import java.util.LinkedHashMap;
import java.util.Map;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeSettings;
import org.coppice.overlay.api.Role;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags of every node. A command takes them with {@code @Mixin NodeFlags}. */
public final class NodeFlags {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description =
          "The overlay's UDP socket. Default: all addresses, on port 7350 or the next free one for"
              + " source and relay, and on any free port for others.")
  private @Nullable String listen;

  @Option(
      names = "--upload",
      paramLabel = "RATE",
      description =
          "Hard limit on all that is sent, in bit/s; 0 forwards nothing. Default: source 20M,"
              + " relay 50M, others 10M.")
  private @Nullable String upload;

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description =
          "Serve a page, /status, /metrics and /healthz. PORT alone is on 127.0.0.1. Default: off,"
              + " but 7350 for source.")
  private @Nullable String http;

  @Option(
      names = "--asdb",
      paramLabel = "TABLE",
      description = "The table of countries and ASes. Default: the embedded one.")
  private @Nullable String asdb;

  @Option(
      names = "--country",
      paramLabel = "CC",
      description = "This node's country, in place of the look-up.")
  private @Nullable String country;

  @Option(
      names = "--asn",
      paramLabel = "N",
      description = "This node's AS number, in place of the look-up.")
  private @Nullable String asn;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      description = "Where keys and caches are kept. Default: the platform's usual folder.")
  private @Nullable String stateDir;

  @Option(
      names = "--whois",
      paramLabel = "SERVER",
      description = "Ask this WHOIS server about addresses that the table lacks.")
  private @Nullable String whois;

  @Option(
      names = "--port-map",
      description =
          "Ask the router to forward the UDP port and any web port (PCP, NAT-PMP or UPnP).")
  private boolean portMap;

  /** The role's defaults, changed by the flags that were given. */
  public NodeOptions options(Role role) {
    return applyTo(NodeOptions.defaults(role));
  }

  /** These options, changed by the flags that were given. */
  public NodeOptions applyTo(NodeOptions base) {
    Map<String, @Nullable String> flags = new LinkedHashMap<>();
    flags.put("listen", listen);
    flags.put("upload", upload);
    flags.put("http", http);
    flags.put("asdb", asdb);
    flags.put("country", country);
    flags.put("asn", asn);
    flags.put("state-dir", stateDir);
    flags.put("whois", whois);
    flags.put("port-map", portMap ? "true" : null);
    NodeOptions options = base;
    for (String name : flags.keySet()) {
      options = with(command, options, name, flags.get(name));
    }
    return options;
  }

  /** The options with one flag's value, if it was given. */
  public static NodeOptions with(
      CommandSpec command, NodeOptions options, String name, @Nullable String value) {
    try {
      return value == null ? options : NodeSettings.with(options, name, value);
    } catch (IllegalArgumentException wrong) {
      throw new ParameterException(
          command.commandLine(),
          "Invalid value for option '--" + name + "': " + wrong.getMessage(),
          wrong);
    }
  }
}
