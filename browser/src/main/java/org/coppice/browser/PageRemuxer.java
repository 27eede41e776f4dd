package org.coppice.browser;

import org.coppice.media.mp4.Remuxer;
import org.teavm.jso.JSExport;
import org.teavm.jso.JSObject;

/** A {@link Remuxer} that JavaScript can call, and listen to. */
public final class PageRemuxer {
  /** As {@link Remuxer.Listener}. */
  public interface Listener extends JSObject {
    void onInit(String mimeType, byte[] segment);

    void onMedia(byte[] segment, boolean isStart);

    void onUnsupported(String codec);

    boolean canPlay(String mimeType);
  }

  private record Adapter(Listener page) implements Remuxer.Listener {
    @Override
    public void onInit(String mimeType, byte[] segment) {
      page.onInit(mimeType, segment);
    }

    @Override
    public void onMedia(byte[] segment, boolean isStart) {
      page.onMedia(segment, isStart);
    }

    @Override
    public void onUnsupported(String codec) {
      page.onUnsupported(codec);
    }

    @Override
    public boolean canPlay(String mimeType) {
      return page.canPlay(mimeType);
    }
  }

  private final Remuxer remuxer;

  PageRemuxer(Listener listener) {
    remuxer = new Remuxer(new Adapter(listener));
  }

  @JSExport
  public void push(byte[] packets, boolean afterGap) {
    if (afterGap) {
      remuxer.onGap();
    }
    remuxer.push(packets);
  }

  @JSExport
  public void end() {
    remuxer.end();
  }
}
