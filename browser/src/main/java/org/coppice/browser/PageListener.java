package org.coppice.browser;

import java.util.Map;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Notices;

/** Passes a channel's events on to the Worker. */
final class PageListener implements ChannelListener {
  private final Surroundings worker;
  private final Previews previews;

  PageListener(Surroundings worker) {
    this.worker = worker;
    previews = new Previews(it -> worker.onPackets(it.bytes(), it.preamble(), it.afterGap()));
  }

  @Override
  public void onStream(Delivery delivery) {
    previews.onStream(delivery);
  }

  @Override
  public void onPreview(Delivery delivery) {
    previews.onPreview(delivery);
  }

  @Override
  public void onState(ChannelState state) {
    worker.onChange();
  }

  @Override
  public void onNotices(Notices notices) {
    worker.onMuted(notices.muted().toArray(new String[0]));
    worker.onChange();
  }

  @Override
  public void onChat(ChatLine line) {
    worker.onChat(
        Json.of(
            Map.of(
                "sender", line.sender(),
                "name", line.name(),
                "text", line.text(),
                "broadcaster", line.fromBroadcaster())));
  }
}
