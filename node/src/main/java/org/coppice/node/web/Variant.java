package org.coppice.node.web;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.coppice.node.http.Response;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Rendition;

/** One rendition of a public channel, as HLS offers it. */
record Variant(Survey.Listing listing, int rendition, long bitsPerSecond) {
  /** A variant states its peak rate, and a segment may be this far above the mean. */
  private static final double PEAK = 1.2;

  /** Those that this node carries, the first one first. */
  static List<Variant> of(Survey.Listing listing) {
    ChannelStatus status = listing.status();
    List<Rendition> all = status.renditions().all();
    return all.isEmpty()
        ? List.of(new Variant(listing, 0, status.stream().bitsPerSecond()))
        : all.stream()
            .filter(Rendition::isCarried)
            .map(one -> new Variant(listing, one.number(), one.bitsPerSecond()))
            .toList();
  }

  /** The playlist that lists them. */
  static WebResponse choice(List<Variant> variants) {
    StringBuilder text = new StringBuilder("#EXTM3U\n");
    for (Variant variant : variants) {
      text.append("#EXT-X-STREAM-INF:BANDWIDTH=").append((long) (PEAK * variant.bitsPerSecond));
      text.append('\n')
          .append(variant.rendition)
          .append('/')
          .append(PublicHls.PLAYLIST)
          .append('\n');
    }
    byte[] bytes = text.toString().getBytes(StandardCharsets.UTF_8);
    return WebResponse.plain(Response.of(200, "application/vnd.apple.mpegurl", bytes).forAnySite());
  }

  static String name(String key, int rendition) {
    return key + "/" + rendition;
  }

  /** Its folder on the web port, and what its feed and seats go by. */
  String name() {
    return name(listing.key(), rendition);
  }
}
