package org.coppice.overlay.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.coppice.overlay.Golden;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A link is found in whatever a chat gives, and never read as another. */
class PastedLinkTest {
  private static final ChannelLink PRIVATE =
      link(Golden.KEY, true, "192.0.2.1:7350", "[2001:db8::1]:443", "tv.example:80", "pi:7350");
  private static final ChannelLink OTHER =
      link(new SigningKey(new byte[32]), false, "a.example:7350");
  private static final List<ChannelLink> LINKS =
      List.of(
          PRIVATE,
          link(Golden.KEY, false, "192.0.2.1:443"),
          link(Golden.KEY, false, "tv.example:7350", "[::1]:22350"));

  private static ChannelLink link(SigningKey key, boolean isPrivate, String... roots) {
    return new ChannelLink(
        key.channelKey(),
        Stream.of(roots).map(HostPort::parse).toList(),
        isPrivate ? key.channelSecret() : null);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Watch: LINK.",
        "LINK, see you at 20:30",
        "LINK, at 20:30",
        "LINK,20:30",
        "LINK, e.g. 20:30",
        "LINK, start:8pm",
        "LINK, start:20:30",
        "LINK,https://example.org",
        "LINK,[more](https://example.org)",
        "LINK 8",
        "LINK 8pm",
        "LINK 8/10",
        "LINK\n8pm",
        "LINK/",
        "LINK/ see you there",
        "LINK /join",
        "LINK#",
        "LINK\u2026",
        "(LINK);",
        "**LINK**!",
        "_LINK_",
        "```\nLINK\n```",
        "[the show](LINK)",
        "[LINK](LINK)",
        "<LINK|LINK>",
        "<a href=\"LINK\">LINK</a>",
        "| tonight | LINK | 8 |",
        "\u201eLINK\u201c",
        "\u00ab\u202fLINK\u202f\u00bb",
        "\u898b\u3066LINK\u3067\u3059\u3002",
        "me@example.org has a coppice:// link for @all: LINK",
        "http://192.0.2.9:8080/#LINK",
        "LINK\r\nLINK\r\n"
      })
  void theTextAroundItIsLeftOut(String form) {
    for (ChannelLink link : LINKS) {
      String pasted = form.replace("LINK", link.text());
      assertThat(ChannelLink.parse(pasted)).isEqualTo(link);
      assertThat(ChannelLink.parseKey(pasted)).isEqualTo(link.key());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"\r\n", "\n> > ", " \n    ", "\u2028", "\u00ad", "\u200b"})
  void itMayBeWrappedAnywhere(String wrap) {
    for (ChannelLink link : LINKS) {
      String text = link.text();
      // A name without dots is told from a sentence's words by being in one piece.
      int bare = text.indexOf("pi:");
      for (int at = 0; at < text.length(); at++) {
        if (bare < 0 || at <= bare || at > bare + "pi:".length()) {
          String wrapped = text.substring(0, at) + wrap + text.substring(at);
          assertThat(ChannelLink.parse(wrapped)).as(wrapped).isEqualTo(link);
        }
      }
    }
  }

  @Test
  void escapesAndSpacesAreUndone() {
    String text = PRIVATE.text();
    assertThat(
            List.of(
                text.replace("@", "%40").replace(":", "%3A").replace("/", "%2f"),
                text.replace(".", "\\.").replace("[", "\\[").replace("/", "\\/"),
                text.replace(",", ", "),
                text.replace("coppice", "Coppice")))
        .map(ChannelLink::parse)
        .containsOnly(PRIVATE);
  }

  @Test
  void aShortenedLabelGivesWayToTheWholeLink() {
    String text = PRIVATE.text();
    for (int cut = 0; cut < text.length(); cut++) {
      String markdown = "[" + text.substring(0, cut) + "\u2026](" + text + ")";
      assertThat(ChannelLink.parse(markdown)).as(markdown).isEqualTo(PRIVATE);
    }
  }

  @Test
  void whatIsAmbiguousOrDamagedIsRefusedAndNotGuessed() {
    String text = PRIVATE.text();
    refuses(text + " or " + OTHER, "links to 2 channels");
    refuses(LINKS.get(1) + "\n20 minutes to go", "may be part of its port");
    refuses(text.substring(0, text.length() - 1) + "!", "the secret has 31 characters");
    refuses(text.substring(0, 50) + "\u2026", "cut off");
    refuses(OTHER + ",192.0.2.7", "HOST:PORT");
    refuses(OTHER + "o", "HOST:PORT");
    refuses(OTHER + " " + text.replace("://5", "://6"), "typing mistake");
    refuses(text + " ".repeat(ChannelLink.MAX_PASTED_CHARACTERS), "at most");
    refuses("coppice://".repeat(2000), "more than 1024 links");
  }

  private static void refuses(String pasted, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ChannelLink.parse(pasted))
        .withMessageContaining(cause);
  }

  @Test
  void aListGivesEachChannelOnce() {
    assertThat(ChannelLink.parseAll("1. " + OTHER + "\n2. " + PRIVATE.text() + "," + OTHER))
        .containsExactly(OTHER, PRIVATE);
  }

  @Test
  void aKeyIsFoundWithoutALink() {
    String key = PRIVATE.key().toString();
    assertThat(
            List.of(
                key,
                "Mirror `" + key.toUpperCase(Locale.ROOT) + "`, please",
                "coppice://" + key,
                key + "@192.0.2.1:7350"))
        .map(ChannelLink::parseKey)
        .containsOnly(PRIVATE.key());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ChannelLink.parseKey(key + " " + OTHER.key()))
        .withMessageContaining("several channels");
  }

  @Test
  void spoiledTextGivesALinkThatReadsBackOrARefusalWithoutTheSecret() {
    Random random = new Random(1);
    String signs = " \n,.:/@[]%\\>08az";
    String secret = Golden.KEY.channelSecret().text();
    for (int i = 0; i < 3000; i++) {
      StringBuilder text = new StringBuilder(PRIVATE.text());
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        char sign = signs.charAt(random.nextInt(signs.length()));
        text.replace(at, at + random.nextInt(2), String.valueOf(sign));
      }
      ChannelLink link;
      try {
        link = ChannelLink.parse(text.toString());
      } catch (IllegalArgumentException refusal) {
        assertThat(refusal.getMessage()).doesNotContain(secret.substring(0, 8));
        continue;
      }
      assertThat(link.key()).isEqualTo(PRIVATE.key());
      assertThat(ChannelLink.parse(link.text())).as(text.toString()).isEqualTo(link);
    }
  }
}
