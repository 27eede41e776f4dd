package org.coppice.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A page's connections in Chromium: to a node's WebRTC side, and to another page. */
class PathsIT {
  private static final InetSocketAddress LOOPBACK = new InetSocketAddress("127.0.0.1", 0);
  private static final Path PAGE = Path.of("../browser/src/main/resources/org/coppice/web");
  private static final Path TEST = Path.of("src/test/resources/org/coppice/launcher/paths-test.js");

  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void pagesReachANodeAndThroughItsStunEachOther() throws Exception {
    HttpServer web = HttpServer.create(LOOPBACK, 0);
    serve(web, "/", "text/html", "<script type=module src=test.js></script>");
    for (String name : new String[] {"paths.js", "channels.js"}) {
      serve(web, "/" + name, "text/javascript", Files.readString(PAGE.resolve(name)));
    }
    serve(web, "/test.js", "text/javascript", Files.readString(TEST));
    web.start();
    try (EchoNode node = new EchoNode(LOOPBACK);
        Browser browser = new Browser(coppice)) {
      browser.open(URI.create("http://127.0.0.1:" + web.getAddress().getPort() + "/"));
      browser.eval("window.NODE = '127.0.0.1:" + node.port() + "'");

      browser.eval("caller.call(NODE, 1232), callee.call(NODE, 1)");
      browser.await("a full echo", "caller.heard.includes(NODE + ' 1232 7')");
      browser.await("a short echo", "callee.heard.includes(NODE + ' 1 7')");
      assertThat(node.counts().pages()).isEqualTo(2);

      browser.eval("caller.call(OTHER, 1200)");
      browser.await("a page's datagram", "callee.heard.includes(OTHER + ' 1200 7')");
      browser.eval(
          "callee.paths.onOffer(OTHER, offer), callee.channels.send(OTHER, Uint8Array.of(9))");
      browser.await("a reply after a repeated offer", "caller.heard.includes(OTHER + ' 1 9')");

      assertThat(browser.eval("connectionsFor('', [])").getAsInt()).isEqualTo(1);
      for (String spoiled :
          new String[] {
            "'\\r\\na=x', []", "'\\n', []", "'', ['localhost:1']", "'', ['127.0.0.1:1 typ relay']"
          }) {
        assertThat(browser.eval("connectionsFor(" + spoiled + ")").getAsInt()).as(spoiled).isZero();
      }

      browser.eval("callee.paths.close()");
      coppice.await("the node to see one page leave", () -> node.counts().pages() == 1);
      node.dismissPages();
      browser.await("the node's goodbye", "caller.heard.includes(NODE + ' closed')");
      browser.eval("caller.call(NODE, 2)");
      browser.await("an echo from a former STUN server", "caller.heard.includes(NODE + ' 2 7')");
    } finally {
      web.stop(0);
    }
  }

  private static void serve(HttpServer web, String path, String type, String text) {
    web.createContext(
        path,
        exchange -> {
          try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", type);
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(text.getBytes(UTF_8));
          }
        });
  }
}
