package org.coppice.node.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToIntFunction;
import org.coppice.node.http.Response;
import org.coppice.node.text.SafeText;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;

/** Everything that the web port answers. Nothing can be added from outside. */
final class Site {
  private final PageFiles files = new PageFiles(PageFiles.FOLDER);
  private final ToIntFunction<Address> udpPortFor;
  private final PublicHls hls;
  private final DirectoryPage directory;
  private Survey survey = Survey.NONE;

  Site(ToIntFunction<Address> udpPortFor, PublicHls hls, DirectoryPage directory) {
    this.udpPortFor = udpPortFor;
    this.hls = hls;
    this.directory = directory;
  }

  /** Does all that this request needs, but for sending the answer. */
  void prepare(Ask ask) {
    files.prepare();
    WebResponse.plain(files.answer(ask)).encode(false, true).release();
  }

  void onSurvey(Survey latest) {
    survey = latest;
    hls.onSurvey(latest, System.nanoTime());
  }

  CompletableFuture<WebResponse> answer(Ask ask) {
    if (!survey.hasUpload()) {
      return completedFuture(WebResponse.unavailable("This node has no upload to give just now."));
    }
    if (ask.path().equals("/channels.json")) {
      return completedFuture(WebResponse.plain(channels(ask)));
    }
    if (ask.path().equals("/address.json")) {
      return completedFuture(WebResponse.plain(address(ask)));
    }
    if (ask.path().equals(DirectoryPage.PATH)) {
      HostPort self = ask.hostWith(udpPortFor.applyAsInt(ask.client()));
      return directory.answer(ask, self, System.nanoTime());
    }
    return hls.answer(ask, System.nanoTime())
        .orElseGet(() -> completedFuture(WebResponse.plain(files.answer(ask))));
  }

  /** For a page that knows this node by a name, which Firefox's WebRTC cannot call. */
  private Response address(Ask ask) {
    JsonObject json = new JsonObject();
    ask.addressWith(udpPortFor.applyAsInt(ask.client()), survey.seenAt())
        .ifPresent(address -> json.addProperty("address", address.toString()));
    return Response.json(json);
  }

  private Response channels(Ask ask) {
    JsonArray channels = new JsonArray();
    for (Survey.Listing listing : survey.listings()) {
      ChannelLink link = listing.offer().link();
      if (link == null) {
        int port = udpPortFor.applyAsInt(ask.client());
        link = new ChannelLink(listing.status().key(), List.of(ask.hostWith(port)), null);
      }
      JsonObject channel = new JsonObject();
      channel.addProperty("title", SafeText.of(listing.status().notices().title()));
      channel.addProperty("link", link.toString());
      channel.addProperty("key", listing.key());
      // The page's own HLS player reads one rendition, and no list of them.
      String folder =
          Variant.of(listing).size() > 1 ? Variant.name(listing.key(), 0) : listing.key();
      channel.addProperty("hls", folder + "/" + PublicHls.PLAYLIST);
      channels.add(channel);
    }
    return Response.json(channels).forAnySite();
  }
}
