package org.coppice.node;

import java.nio.file.Path;
import org.coppice.node.keys.StateFolder;
import org.coppice.node.udp.Binding;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * How to run a node: the flags that every node takes.
 *
 * @param role the program, as {@code /status} names it
 * @param upload in bit/s
 * @param http null to serve no routes
 * @param web null to serve the public nothing
 * @param asdb null for the embedded address table
 * @param statedPlace parts that are not unknown override the look-up
 * @param whois the server to ask about unknown addresses, as {@code HOST[:PORT]}
 */
public record NodeOptions(
    Role role,
    Binding listen,
    long upload,
    @Nullable Binding http,
    @Nullable Binding web,
    @Nullable Path asdb,
    Place statedPlace,
    Path stateDir,
    @Nullable String whois,
    boolean portMap) {
  /** UDP for a source or a relay, and TCP for a source's dashboard. */
  public static final int DEFAULT_PORT = 7350;

  /** What a program gets with no flags. */
  public static NodeOptions defaults(Role role) {
    boolean isServer = role != Role.PLAYER && role != Role.MONITOR;
    return new NodeOptions(
        role,
        new Binding(null, isServer ? DEFAULT_PORT : 0, isServer),
        role == Role.SOURCE ? 20_000_000 : isServer ? 50_000_000 : 10_000_000,
        role == Role.SOURCE ? new Binding("127.0.0.1", DEFAULT_PORT, true) : null,
        null,
        null,
        Place.UNKNOWN,
        StateFolder.usual(),
        null,
        false);
  }

  /** The defaults, but on free loopback ports for both UDP and HTTP. */
  public static NodeOptions onLoopback(Role role, Path stateDir) {
    Binding free = new Binding("127.0.0.1", 0, false);
    return new NodeOptions(
        role, free, defaults(role).upload, free, null, null, Place.UNKNOWN, stateDir, null, false);
  }
}
