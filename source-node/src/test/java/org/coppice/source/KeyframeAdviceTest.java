package org.coppice.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.time.Nanos;
import org.coppice.source.feed.Piece;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyframeAdviceTest {
  private final List<String> warnings = new ArrayList<>();
  private final KeyframeAdvice advice = new KeyframeAdvice(warnings::add);

  private void play(int seconds, int framesASecond, int keyframeEvery) {
    for (int frame = 1; frame <= seconds * framesASecond; frame++) {
      boolean isKeyframe = frame % keyframeEvery == 0;
      long stepNs = Nanos.SECOND / framesASecond;
      advice.onPiece(new Piece(new byte[0], 0, 0, null, isKeyframe, 0, true, stepNs));
    }
  }

  @ParameterizedTest
  @CsvSource({"30, 8.3 s", "60, 4.2 s", "24, 10.4 s"})
  void aKeyframeEvery250FramesIsWarnedOfOnce(int framesASecond, String gap) {
    play(120, framesASecond, 250);
    assertThat(warnings).singleElement().asString().contains(gap, "Advanced");
  }

  @Test
  void fourSecondsPassAndSoDoesALongWaitForTheFirstKeyframe() {
    play(9, 30, Integer.MAX_VALUE);
    play(60, 30, 120);
    assertThat(warnings).isEmpty();
  }

  @Test
  void theHintOutlastsAFewCutsButNotANewSetting() {
    play(25, 30, 250);
    play(6, 30, 30);
    assertThat(advice.hint()).isPresent();
    play(30, 30, 60);
    assertThat(advice.hint()).isEmpty();
  }
}
