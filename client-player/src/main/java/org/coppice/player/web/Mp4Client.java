package org.coppice.player.web;

import java.util.function.Consumer;
import org.coppice.node.feed.Feed;

/**
 * A client of {@code /live.mp4}, which is one MP4 file of H.264 and AAC. A file states its tracks
 * and their formats once, so the response ends when they change.
 */
final class Mp4Client extends RemuxClient {
  private enum State {
    TRYING_AS_IT_IS,
    MUST_TRANSCODE,
    TRYING_TRANSCODED,
    SENDING,
    OVER
  }

  private final Consumer<byte[]> out;
  private State state = State.TRYING_AS_IT_IS;

  Mp4Client(Consumer<byte[]> out) {
    this.out = out;
  }

  @Override
  void serve(Feed feed) {
    remux(feed);
    if (state == State.MUST_TRANSCODE) {
      state = State.TRYING_TRANSCODED;
      transcode(feed);
    }
  }

  @Override
  boolean wantsMore() {
    return state != State.MUST_TRANSCODE && state != State.OVER;
  }

  @Override
  public boolean canPlay(String mimeType) {
    return mimeType.contains("avc1.") || mimeType.contains("mp4a.40.");
  }

  @Override
  public void onInit(String mimeType, byte[] segment) {
    if (state == State.SENDING) {
      state = State.OVER;
    } else if (wantsMore()) {
      state = State.SENDING;
      out.accept(segment);
    }
  }

  @Override
  public void onMedia(byte[] segment, boolean isStart) {
    if (state == State.SENDING) {
      out.accept(segment);
    }
  }

  @Override
  public void onUnsupported(String codec) {
    if (wantsMore()) {
      state = state == State.TRYING_AS_IT_IS ? State.MUST_TRANSCODE : State.OVER;
    }
  }
}
