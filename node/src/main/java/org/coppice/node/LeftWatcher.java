package org.coppice.node;

import java.util.concurrent.CompletableFuture;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Sample;

/** Passes a channel's events on to a program, and notes the last of them. */
record LeftWatcher(ChannelListener program, CompletableFuture<Void> left)
    implements ChannelListener {
  @Override
  public void onStream(Delivery delivery) {
    program.onStream(delivery);
  }

  @Override
  public void onPreview(Delivery delivery) {
    program.onPreview(delivery);
  }

  @Override
  public void onState(ChannelState state) {
    program.onState(state);
  }

  @Override
  public void onNotices(Notices notices) {
    program.onNotices(notices);
  }

  @Override
  public void onChat(ChatLine line) {
    program.onChat(line);
  }

  @Override
  public void onSample(Sample sample) {
    program.onSample(sample);
  }

  @Override
  public void onLeft() {
    try {
      program.onLeft();
    } finally {
      left.complete(null);
    }
  }
}
