package org.coppice.overlay.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class BackoffTest {
  private final Backoff backoff = new Backoff(10, 50);

  @Test
  void waitsDoubleUpToTheLimit() {
    assertThat(
            List.of(backoff.next(), backoff.next(), backoff.next(), backoff.next(), backoff.next()))
        .containsExactly(10L, 20L, 40L, 50L, 50L);
  }

  @Test
  void aShortenedWaitDoublesAgainAndAResetOneStartsOver() {
    backoff.next();
    backoff.next();
    backoff.shortenTo(15);
    assertThat(List.of(backoff.next(), backoff.next())).containsExactly(15L, 30L);

    backoff.reset();
    assertThat(backoff.next()).isEqualTo(10);
  }
}
