package org.coppice.browser;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.coppice.overlay.api.Delivery;
import org.junit.jupiter.api.Test;

/** Playback can start at every tenth block. */
class PreviewsTest {
  private final List<String> out = new ArrayList<>();
  private final Previews previews =
      new Previews(delivery -> out.add((delivery.afterGap() ? "gap " : "") + delivery.block()));

  @Test
  void whatWasPreviewedIsNotPlayedTwice() {
    blocks(10, 11).forEach(previews::onPreview);
    blocks(10, 11, 13, 14).forEach(previews::onStream);

    assertThat(out).containsExactly("10", "11", "13", "14");
  }

  @Test
  void aLaterStartComesAfterAGap() {
    blocks(10, 11, 20).forEach(previews::onPreview);
    blocks(30, 31).forEach(previews::onStream);

    assertThat(out).containsExactly("10", "11", "gap 20", "gap 30", "31");
  }

  private static List<Delivery> blocks(int... numbers) {
    return IntStream.of(numbers)
        .mapToObj(n -> new Delivery(n, new byte[1], n % 10 == 0 ? new byte[0] : null, false, 0))
        .toList();
  }
}
