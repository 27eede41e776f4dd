package org.coppice.benchmarks.fanout;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;

/** One production node of the crowd, on a socket of its own. */
final class CrowdNode implements Host {
  final StampedSocket socket = new StampedSocket();
  final Node node;

  private final Map<Address, List<byte[]>> outbox = new HashMap<>();
  private long dueNs;

  CrowdNode(long upload, byte[] seed, Curves curves, long nowNs) throws IOException {
    NodeConfig config =
        new NodeConfig(upload, Place.UNKNOWN, seed, curves, EnumSet.allOf(Rung.class));
    node = new Node(config, this, nowNs);
  }

  /** Asks for a poll, after a datagram or a command. */
  void wake() {
    dueNs = 0;
  }

  /** Polls the node if it is due, and shows each datagram to a witness just before it leaves. */
  void poll(long nowNs, Consumer<byte[]> witness) throws IOException {
    if (nowNs >= dueNs) {
      dueNs = node.poll(nowNs);
      for (Map.Entry<Address, List<byte[]>> mail : outbox.entrySet()) {
        mail.getValue().forEach(witness);
        socket.send(mail.getKey(), mail.getValue());
      }
      outbox.clear();
    }
  }

  @Override
  public void send(Address to, byte[] datagram) {
    outbox.computeIfAbsent(to, key -> new ArrayList<>()).add(datagram);
  }

  @Override
  public Place locate(Address address) {
    return Place.UNKNOWN;
  }

  @Override
  public boolean isOwn(Address address) {
    return true;
  }
}
