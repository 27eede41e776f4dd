package org.coppice.node.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.zip.GZIPInputStream;
import org.coppice.node.http.Response;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PageFilesTest {
  /** Any folder of a page will do, and this one has classes in it too. */
  private final PageFiles files = new PageFiles("/org/coppice/node/dashboard");

  private Response get(String path, String encodings, String tags) {
    var headers =
        new DefaultHttpHeaders().set("accept-encoding", encodings).set("if-none-match", tags);
    return files.answer(new Ask(path, false, headers, Address.NOWHERE, Address.NOWHERE));
  }

  private static byte[] body(Response response) {
    return ((Response.Whole) response.body()).bytes();
  }

  @Test
  void aFileIsCompressedForThoseWhoTakeItAndNotSentTwice() throws IOException {
    Response plain = get("/", "br, gzip;q=0", "");
    Response small = get("/index.html", "deflate, gzip;q=0.5", "");
    assertThat(plain.headers()).doesNotContainKey("content-encoding");
    assertThat(new GZIPInputStream(new ByteArrayInputStream(body(small))))
        .hasBinaryContent(body(plain));
    assertThat(body(get("/", "gzip", ""))).isSameAs(body(small));

    String tag = small.headers().get("etag");
    assertThat(get("/", "gzip", "W/" + tag).status()).isEqualTo(304);
    assertThat(get("/", "identity", tag).status()).isEqualTo(200);
  }

  @Test
  void thePageMayRunWebAssemblyAndBeFramedButNotEvaluateText() {
    assertThat(get("/", "", "").headers().get("content-security-policy"))
        .contains("'wasm-unsafe-eval'", "media-src 'self' blob:")
        .doesNotContain("frame-ancestors", "'unsafe-eval'", "'unsafe-inline'");
  }

  @Test
  void onlyThePageAsksForTheWebAssemblyInAdvance() {
    assertThat(get("/", "", "").headers().get("link")).startsWith("<node.wasm>; rel=preload");
    assertThat(get("/dashboard.js", "", "").headers()).doesNotContainKey("link");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/Pages.class",
        "/../dashboard/index.html",
        "/%2e%2e/dashboard/index.html",
        "/./index.html",
        "//index.html",
        "/index.html/",
        "index.html",
        "/missing.js",
        ""
      })
  void nothingElseIsServed(String path) {
    assertThat(get(path, "", "").status()).isEqualTo(404);
  }
}
