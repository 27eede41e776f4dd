package org.coppice.overlay.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.coppice.overlay.Golden;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Links that name directory nodes. */
class DirectoryLinkTest {
  private static final String PLAIN =
      "coppice://5jfgyy7ctrjavpxvkb5rglwf7gkuo5vox27hxescd3vgsfcg2iwacirr@192.0.2.1:7350";
  private static final String SECRET = "/yekwkitvhs47iivdrjkkurywsburath4";
  private static final String DIRECTORY = "?dir=dir.example:7350,[2001:db8::1]:443";
  private static final ChannelLink LINK =
      new ChannelLink(
          Golden.KEY.channelKey(),
          List.of(new HostPort("192.0.2.1", 7350)),
          Golden.KEY.channelSecret(),
          List.of(new HostPort("dir.example", 7350), new HostPort("2001:db8::1", 443)));

  /** What release 0.1.0 does to a link before it reads the key, the addresses and the secret. */
  private static String asReleased(String pasted) {
    return pasted.replaceAll("[\\s\\h\\p{Cf}\"'<>\\p{Pi}\\p{Pf}]", "").replaceFirst("\\?.*", "");
  }

  @Test
  void theTextIsPinnedAndAReleasedNodeSeesThePlainLinkInIt() {
    assertThat(LINK.text()).isEqualTo(PLAIN + SECRET + DIRECTORY);
    assertThat(LINK.toString()).isEqualTo(PLAIN + DIRECTORY);
    assertThat(asReleased(LINK.text())).isEqualTo(PLAIN + SECRET);
    assertThat(asReleased(LINK.toString())).isEqualTo(PLAIN);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"%s", "Watch %s, at 20:00.", "Seen %s?", "[here](%s)", "http://tv:80/#%s&later=1"})
  void itIsFoundInWhatWasPasted(String form) {
    assertThat(ChannelLink.parse(form.formatted(LINK.text()))).isEqualTo(LINK);
    assertThat(ChannelLink.parse(form.formatted(LINK))).isEqualTo(LINK.withoutSecret());
  }

  @Test
  void itSurvivesEncodingOtherParametersAndALineBreakAnywhere() {
    assertThat(ChannelLink.parse(URLEncoder.encode(LINK.text(), StandardCharsets.UTF_8)))
        .isEqualTo(LINK);
    assertThat(ChannelLink.parse(LINK.text().replace("?", "?later=1&"))).isEqualTo(LINK);
    assertThat(ChannelLink.parse(PLAIN + "/" + DIRECTORY)).isEqualTo(LINK.withoutSecret());
    for (ChannelLink link : List.of(LINK, LINK.withoutSecret())) {
      for (int at = 1; at < link.text().length(); at++) {
        String wrapped = new StringBuilder(link.text()).insert(at, "\r\n").toString();
        assertThat(ChannelLink.parse(wrapped)).as(wrapped).isEqualTo(link);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"? Dir says so.", "?direct=1", "? dir", "?x=dir&y"})
  void otherWordsAfterAQuestionMarkNameNoDirectory(String rest) {
    assertThat(ChannelLink.parse(PLAIN + rest).text()).isEqualTo(PLAIN);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "dir.example", "dir.example:0", "a:1,b:1,c:1,d:1,e:1,f:1,g:1,h:1,i:1"})
  void aDamagedDirectoryIsRefused(String nodes) {
    assertThatThrownBy(() -> ChannelLink.parse(PLAIN + "?dir=" + nodes))
        .isInstanceOf(IllegalArgumentException.class);
  }
}
