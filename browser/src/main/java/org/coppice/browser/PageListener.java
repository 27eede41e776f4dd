package org.coppice.browser;

import java.util.Map;
import org.coppice.media.ts.RenditionSplicer;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Notices;

/** Passes a channel's events on to the Worker. */
final class PageListener implements ChannelListener {
  private final Surroundings worker;
  private final Previews previews = new Previews(this::play);
  private RenditionSplicer splicer = new RenditionSplicer();
  private int rendition;

  PageListener(Surroundings worker) {
    this.worker = worker;
  }

  private void play(Delivery delivery) {
    // A preview may have been of another rendition than the first delivery.
    boolean isSwitch = delivery.rendition() != rendition;
    rendition = delivery.rendition();
    RenditionSplicer.Block block =
        splicer.splice(delivery.bytes(), delivery.preamble(), delivery.afterGap(), isSwitch);
    worker.onPackets(block.bytes(), block.preamble(), delivery.afterGap());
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
    if (state == ChannelState.ENDED) {
      splicer = new RenditionSplicer();
    }
    worker.onChange();
  }

  @Override
  public void onNotices(Notices notices) {
    worker.onModerated(
        notices.muted().toArray(new String[0]), notices.chat().deleted().toArray(new String[0]));
    worker.onChange();
  }

  @Override
  public void onChat(ChatLine line) {
    worker.onChat(
        Json.of(
            Map.of(
                "id", line.id(),
                "sender", line.sender(),
                "name", line.name(),
                "text", line.text(),
                "broadcaster", line.fromBroadcaster())));
  }
}
