package org.coppice.source.rendition;

import org.coppice.node.ChannelHandle;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.RenditionInput;

/** A rendition of a running channel. */
public final class ChannelOutlet implements Outlet {
  private final ChannelHandle<Broadcast> channel;
  private final RenditionInput input;
  private final long bitsPerSecond;

  /** Adds it to the channel's list. */
  public ChannelOutlet(ChannelHandle<Broadcast> channel, long bitsPerSecond) {
    this.channel = channel;
    this.bitsPerSecond = bitsPerSecond;
    input = channel.call(broadcast -> broadcast.addRendition(bitsPerSecond));
  }

  @Override
  public long bitsPerSecond() {
    return bitsPerSecond;
  }

  @Override
  public void onStart(byte[] preamble, long pts) {
    channel.run(broadcast -> input.markStart(preamble, pts));
  }

  @Override
  public void onPackets(byte[] packets) {
    channel.run(broadcast -> input.publish(packets, 0, packets.length));
  }

  @Override
  public void drop() {
    channel.run(broadcast -> input.drop());
  }
}
