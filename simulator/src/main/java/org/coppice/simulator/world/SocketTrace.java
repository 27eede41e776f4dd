package org.coppice.simulator.world;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Knock;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Wire;
import org.jspecify.annotations.Nullable;

/** What the datagrams at one node's socket show, whatever the node says of itself. */
final class SocketTrace {
  private record Loss(int tree, List<Address> parent, long atNs) {}

  final UploadMeter upload = new UploadMeter();
  long handshakeBytes;
  long controlBytesOut;
  long controlBytesIn;
  long referralBytes;
  long knockBytes;

  /** The hosts that have called it since it was asked to note them. */
  @Nullable Set<Address> callers;

  byte[] lastDigest = {};

  private final Layout layout;
  private final List<Loss> losses = new ArrayList<>(0);
  private final List<Long> mendsNs = new ArrayList<>(0);
  private int forwardedTrees;

  SocketTrace(Layout layout) {
    this.layout = layout;
  }

  void onSend(Address to, byte[] datagram, long nowNs) {
    int bytes = datagram.length + to.headerBytes();
    upload.add(bytes, nowNs);
    if (datagram[0] == Wire.REFERRAL) {
      referralBytes += bytes;
      knockBytes += Knock.BYTES + to.headerBytes();
    } else if (datagram[0] < Wire.DIGEST) {
      controlBytesOut += bytes;
    }
    if (StreamDatagram.isForwarded(datagram)) {
      forwardedTrees |= 1 << StreamDatagram.tree(datagram, layout);
      if (datagram[0] == Wire.DIGEST) {
        lastDigest = datagram;
      }
    } else if (datagram[0] <= Wire.HANDSHAKE_COOKIE || datagram[0] == Wire.PUNCH) {
      handshakeBytes += bytes;
    }
  }

  /** A bit for each tree that it has forwarded on since the last call. */
  int takeForwardedTrees() {
    int trees = forwardedTrees;
    forwardedTrees = 0;
    return trees;
  }

  void onParentCrash(int tree, List<Address> parent, long nowNs) {
    losses.add(new Loss(tree, parent, nowNs));
  }

  /** A tree counts as mended when the stream comes down it from somebody else. */
  void onReceive(Address from, byte[] datagram, long nowNs) {
    if (datagram[0] < Wire.DIGEST) {
      controlBytesIn += datagram.length + from.headerBytes();
    }
    if (datagram[0] == Wire.HANDSHAKE_INIT && callers != null) {
      callers.add(from.subscriber());
    }
    if (losses.isEmpty() || !StreamDatagram.isForwarded(datagram)) {
      return;
    }
    int tree = StreamDatagram.tree(datagram, layout);
    for (int i = losses.size() - 1; i >= 0; i--) {
      if (losses.get(i).tree() == tree && !losses.get(i).parent().contains(from)) {
        mendsNs.add(nowNs - losses.remove(i).atNs());
      }
    }
  }

  /** For each crashed parent that was replaced, how long that took. */
  List<Long> mendsNs() {
    return mendsNs;
  }

  /** How many parents that crashed before the time are still not replaced. */
  long unmended(long beforeNs) {
    return losses.stream().filter(loss -> loss.atNs() < beforeNs).count();
  }
}
