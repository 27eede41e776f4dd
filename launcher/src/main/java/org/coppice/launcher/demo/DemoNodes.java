package org.coppice.launcher.demo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeRuntime;
import org.coppice.node.NodeSettings;
import org.coppice.node.text.Failures;
import org.coppice.node.udp.Binding;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Place;
import org.coppice.source.Broadcaster;
import org.coppice.source.SourceOptions;
import org.coppice.source.input.InputName;
import org.coppice.source.input.InputOptions;
import org.jspecify.annotations.Nullable;

/**
 * The demo's nodes. Each has its own thread and UDP socket, and they share one process, so that a
 * small machine carries them all.
 */
final class DemoNodes implements AutoCloseable {
  /** Country codes and AS numbers from the ranges for private use. */
  private static final List<Place> PLACES =
      List.of(
          new Place("XA", 64_512),
          new Place("XA", 64_513),
          new Place("XB", 64_514),
          new Place("XB", 64_515),
          new Place("XC", 64_516));

  /** Blocks are handed on when whole, so the longer deadline only forgives a stalled machine. */
  private static final Layout LAYOUT = new Layout(9, 1, Nanos.seconds(3));

  private static final String SOURCE_UPLOAD = "4M";

  private final Path folder;
  private final List<NodeRuntime> nodes = new ArrayList<>();
  private final List<MeasuringViewer> viewers = new ArrayList<>();
  private final Original original = new Original();
  private final int audience;
  private final @Nullable Binding web;
  private final Broadcaster source;

  /** The nodes listen on the host of the source's web port, so that its pages reach them. */
  DemoNodes(int audience, @Nullable Binding web) throws IOException {
    this.web = web;
    this.audience = audience;
    try {
      folder = Files.createTempDirectory("coppice-demo");
    } catch (IOException failed) {
      throw Failures.of("cannot make a temporary folder", failed);
    }
    source =
        Broadcaster.start(
            new SourceOptions(
                options(Role.SOURCE, PLACES.get(0), SOURCE_UPLOAD),
                new InputOptions(new InputName.Test(), false, null),
                new SourceOptions.Channel(null, LAYOUT, "Coppice demo", false, false),
                new SourceOptions.Link(null, List.of(), null),
                0,
                List.of(),
                null));
    source.tap(original::onInput);
  }

  Original original() {
    return original;
  }

  Broadcaster source() {
    return source;
  }

  List<MeasuringViewer> viewers() {
    return viewers;
  }

  NodeRuntime addRelay() throws IOException {
    NodeRuntime relay = start(Role.RELAY, PLACES.get(0), "50M");
    relay.join(source.link(), Role.RELAY, new ChannelListener() {});
    return relay;
  }

  /** Every fourth viewer forwards nothing, as on a phone. */
  void addViewers() throws IOException {
    for (int i = 0; i < audience; i++) {
      NodeRuntime node = start(Role.PLAYER, PLACES.get(i % PLACES.size()), i % 4 == 3 ? "0" : "8M");
      viewers.add(new MeasuringViewer(node, source.link(), original));
    }
  }

  NodeRuntime addWindowNode() throws IOException {
    return start(Role.PLAYER, PLACES.get(0), "8M");
  }

  private NodeRuntime start(Role role, Place place, String upload) throws IOException {
    NodeRuntime node =
        NodeRuntime.start(NodeSettings.with(options(role, place, upload), "http", "off"));
    nodes.add(node);
    return node;
  }

  private NodeOptions options(Role role, Place place, String upload) {
    NodeOptions usual = NodeSettings.with(NodeOptions.onLoopback(role, folder), "upload", upload);
    return new NodeOptions(
        role,
        web == null ? usual.listen() : new Binding(web.host(), 0, false),
        usual.upload(),
        usual.http(),
        role == Role.SOURCE ? web : null,
        null,
        place,
        folder,
        null,
        false);
  }

  @Override
  public void close() throws IOException {
    nodes.forEach(NodeRuntime::close);
    source.close();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    Files.delete(folder);
  }
}
