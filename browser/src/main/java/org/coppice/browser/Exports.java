package org.coppice.browser;

import java.util.Map;
import org.coppice.overlay.identity.ChannelLink;
import org.teavm.jso.JSExport;

/** What the WebAssembly offers to {@code worker.js}. */
public final class Exports {
  private Exports() {}

  /**
   * Finds a link in pasted text. Returns JSON: its {@code link}, {@code key} and whether it is
   * {@code private}, or a {@code problem}.
   */
  @JSExport
  public static String readLink(String pasted) {
    try {
      ChannelLink link = ChannelLink.parse(pasted);
      return Json.of(
          Map.of(
              "link", link.text(), "key", link.key().toString(), "private", link.secret() != null));
    } catch (IllegalArgumentException wrong) {
      return Json.of(Map.of("problem", String.valueOf(wrong.getMessage())));
    }
  }

  /**
   * @param seed 32 secret random bytes
   * @param upload in bit/s on the line, or 0 to forward nothing
   */
  @JSExport
  public static PageNode join(String link, byte[] seed, double upload, Surroundings worker) {
    return new PageNode(ChannelLink.parse(link), seed, upload, worker);
  }

  @JSExport
  public static PageRemuxer remuxer(PageRemuxer.Listener listener) {
    return new PageRemuxer(listener);
  }
}
