package org.coppice.node.web;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.coppice.node.http.Response;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.time.TokenBucket;
import org.jspecify.annotations.Nullable;

/** The list that a directory node's page shows: {@code /directory.json?search=WORDS}. */
final class DirectoryPage {
  static final String PATH = "/directory.json";

  private static final int AT_ONCE = 64;

  private final Consumer<Consumer<Node>> onNode;
  private final Executor webThread;
  private final Supplier<@Nullable Directory> served;

  /** The node's thread has a stream to carry, so it makes only so many lists. */
  private final TokenBucket lists = new TokenBucket(20, AT_ONCE);

  /**
   * @param served is called on the node's thread
   */
  DirectoryPage(
      Consumer<Consumer<Node>> onNode, Executor webThread, Supplier<@Nullable Directory> served) {
    this.onNode = onNode;
    this.webThread = webThread;
    this.served = served;
  }

  /**
   * @param self this node's UDP address, as the client knows it
   */
  CompletableFuture<WebResponse> answer(Ask ask, HostPort self, long nowNs) {
    String search = ask.parameter("search");
    if (search.codePointCount(0, search.length()) > ChannelList.MAX_SEARCH_CHARACTERS) {
      String why = "a search has at most " + ChannelList.MAX_SEARCH_CHARACTERS + " characters";
      return CompletableFuture.completedFuture(WebResponse.plain(Response.text(400, why)));
    }
    if (!lists.take(1, nowNs)) {
      return CompletableFuture.completedFuture(toAnswer(null, self));
    }
    CompletableFuture<WebResponse> answer = new CompletableFuture<>();
    onNode.accept(
        node -> {
          Directory directory = served.get();
          if (directory == null) {
            webThread.execute(
                () -> answer.complete(WebResponse.plain(Response.text(404, "not found"))));
          } else {
            directory.list(
                search,
                ask.client(),
                list -> webThread.execute(() -> answer.complete(toAnswer(list, self))));
          }
        });
    return answer;
  }

  private static WebResponse toAnswer(@Nullable ChannelList list, HostPort self) {
    if (list == null) {
      return WebResponse.unavailable("This directory node has too many lists to make just now.");
    }
    JsonArray channels = new JsonArray();
    list.channels().forEach(channel -> channels.add(ChannelJson.of(channel, self)));
    JsonObject json = new JsonObject();
    json.addProperty("total", list.total());
    json.add("channels", channels);
    return WebResponse.plain(Response.json(json).forAnySite());
  }
}
