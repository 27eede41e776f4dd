package org.coppice.launcher.demo;

import java.util.zip.CRC32C;
import org.coppice.node.ChannelHandle;
import org.coppice.node.NodeRuntime;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.wire.Place;

/** A player that measures its stream instead of showing it. */
final class MeasuringViewer {
  /**
   * What a viewer has been handed.
   *
   * @param status as it was before the broadcast ended, when the trees still stood
   */
  record Receipt(Place place, ChannelStatus status, long bytes, long checksum, Delays delays) {}

  private final Place place;
  private final ChannelHandle<Channel> handle;

  // These belong to the node's thread.
  private final CRC32C checksum = new CRC32C();
  private final Delays delays = new Delays();
  private long bytes;
  private boolean hasGap;

  MeasuringViewer(NodeRuntime node, ChannelLink link, Original original) {
    place = node.options().statedPlace();
    handle =
        node.join(
            link,
            Role.PLAYER,
            new ChannelListener() {
              @Override
              public void onStream(Delivery delivery) {
                checksum.update(delivery.bytes());
                // After a gap the offset no longer says which byte this is.
                hasGap |= delivery.afterGap();
                delays.add(hasGap ? delivery.ageNs() : original.ageNs(bytes));
                bytes += delivery.bytes().length;
              }
            });
  }

  ChannelStatus status() {
    return handle.status();
  }

  Receipt receipt(ChannelStatus status) {
    return handle.call(
        channel ->
            new Receipt(place, status, bytes, checksum.getValue(), new Delays().addAll(delays)));
  }
}
