package org.coppice.player.web;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import org.coppice.node.feed.Feed;

/**
 * A watch page, which reads {@code /live.segments}: all that a remuxer says, as records of a
 * letter, a 32-bit length and that many bytes.
 */
final class PageClient extends RemuxClient {
  private final Consumer<byte[]> out;
  private final boolean transcodes;

  PageClient(Consumer<byte[]> out, boolean transcodes) {
    this.out = out;
    this.transcodes = transcodes;
  }

  @Override
  void serve(Feed feed) {
    if (transcodes) {
      transcode(feed);
    } else {
      remux(feed);
    }
  }

  @Override
  public void onInit(String mimeType, byte[] segment) {
    send('T', mimeType.getBytes(StandardCharsets.UTF_8));
    send('I', segment);
  }

  @Override
  public void onMedia(byte[] segment, boolean isStart) {
    send(isStart ? 'S' : 'M', segment);
  }

  @Override
  public void onUnsupported(String codec) {
    send('U', codec.getBytes(StandardCharsets.UTF_8));
  }

  private void send(char kind, byte[] bytes) {
    ByteBuffer record = ByteBuffer.allocate(5 + bytes.length);
    out.accept(record.put((byte) kind).putInt(bytes.length).put(bytes).array());
  }
}
