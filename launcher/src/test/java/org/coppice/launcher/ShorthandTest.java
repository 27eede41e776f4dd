package org.coppice.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ShorthandTest {
  private static String[] expand(String... args) {
    return Shorthand.expand(args, () -> true);
  }

  @Test
  void aLinkInAnyFormPlays() {
    for (String link :
        new String[] {"coppice://k@tv:1", "<COPPICE://k@tv:1>", "http://tv/#coppice%3A%2F%2Fk"}) {
      assertThat(expand(link, "--stay")).containsExactly("play", link, "--stay");
      assertThat(expand("watch", link)).containsExactly("play", link);
    }
  }

  @Test
  void nothingOpensTheWindowOnlyAtADesktop() {
    assertThat(expand()).containsExactly("play");
    assertThat(Shorthand.expand(new String[0], () -> false)).isEmpty();
  }

  @Test
  void commandsAndMistakesAreLeftAlone() {
    assertThat(expand("relay", "coppice://k@tv:1")).containsExactly("relay", "coppice://k@tv:1");
    assertThat(expand("realy")).containsExactly("realy");
    assertThat(expand("--help")).containsExactly("--help");
  }
}
