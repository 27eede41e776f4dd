package org.coppice.overlay.rendition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.rendition.RenditionSwitch.Cut;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.junit.jupiter.api.Test;

class RenditionSwitchTest {
  private final Timers timers = new Timers(0);
  private final List<String> got = new ArrayList<>();
  private final RenditionSwitch splicer =
      new RenditionSwitch(
          timers,
          Nanos.SECOND,
          new ChannelListener() {
            @Override
            public void onStream(Delivery it) {
              got.add((it.afterGap() ? "gap " : "") + it.rendition() + ":" + it.block());
            }
          });

  @Test
  void itWaitsAtAKeyframeForARenditionThatRunsBehind() {
    give(0, 0, 1);
    splicer.moveTo(1, Cut.AT_KEYFRAME);
    give(0, 10, 11);
    assertThat(got).containsExactly("0:0", "0:1");
    give(1, 10, 11);
    give(0, 12);
    assertThat(got).containsExactly("0:0", "0:1", "1:10", "1:11");
  }

  @Test
  void itKeepsBackARenditionThatRunsAhead() {
    give(0, 0);
    give(1, 0, 1, 10, 11);
    splicer.moveTo(1, Cut.AT_KEYFRAME);
    give(0, 1, 10);
    assertThat(got).containsExactly("0:0", "0:1", "1:10", "1:11");
  }

  @Test
  void aKeyframeThatTheOtherLacksIsPlayedLateAndTheNextIsTried() {
    give(0, 0);
    splicer.moveTo(1, Cut.AT_KEYFRAME);
    give(0, 10, 11);
    pass(Nanos.millis(500));
    give(1, 10, 20);
    give(0, 20);
    assertThat(got).containsExactly("0:0", "0:10", "0:11", "1:20");
  }

  @Test
  void renditionsThatAreNeverAlignedAreSwitchedWithAGap() {
    give(0, 0);
    for (int start = 10; start <= 30; start += 10) {
      splicer.moveTo(1, Cut.AT_KEYFRAME);
      give(0, start);
      pass(Nanos.seconds(2));
    }
    give(1, 40);
    splicer.moveTo(1, Cut.AT_KEYFRAME);
    assertThat(got).endsWith("0:30", "gap 1:40");
  }

  @Test
  void aBrokenPictureResumesAtTheLastKeyframeAndNoEarlier() {
    give(0, 0, 10, 11);
    give(1, 0, 1);
    splicer.moveTo(1, Cut.AT_ONCE);
    assertThat(got).hasSize(3);
    give(1, 10, 11);
    assertThat(got).endsWith("0:11", "gap 1:10", "1:11");
  }

  /** Every tenth block is a start, and ten blocks take two seconds. */
  private void give(int rendition, int... blocks) {
    for (int block : blocks) {
      boolean isStart = block % 10 == 0;
      splicer.onDelivery(
          rendition,
          new Delivery(block, new byte[1], isStart ? new byte[0] : null, false, 0),
          isStart ? 18_000 * block : null);
    }
  }

  private void pass(long durationNs) {
    timers.setNow(timers.nowNs() + durationNs);
    timers.runDue();
  }
}
