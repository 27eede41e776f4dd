package org.coppice.source.rendition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.media.convert.Transcoder.Effort;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;

class WorkloadTest {
  private final Workload workload = new Workload(0);
  private final List<Integer> drops = new ArrayList<>();
  private int second;
  private long skipped;

  private void pass(int seconds, int waitedMs, int skippedOf30) {
    for (int end = second + seconds; second < end; ) {
      second++;
      workload.effortAfter(Nanos.millis(waitedMs));
      skipped += skippedOf30;
      if (workload.isTooMuch(30L * second, skipped, 2 - drops.size(), Nanos.seconds(second))) {
        drops.add(second);
      }
    }
  }

  @Test
  void theFurtherBehindTheLessIsDone() {
    assertThat(List.of(50, 400, 2000).stream().map(ms -> workload.effortAfter(Nanos.millis(ms))))
        .containsExactly(Effort.FULL, Effort.KEYFRAMES, Effort.NONE);
  }

  @Test
  void aMachineThatStaysBehindLosesOneRenditionAtATimeAndTheLastLater() {
    pass(40, 300, 10);

    assertThat(drops).containsExactly(12, 32);
  }

  @Test
  void stallsCostNoRenditionThoughTheNextKeyframeIsFarOff() {
    for (int i = 0; i < 10; i++) {
      pass(2, 2000, 30);
      pass(10, 0, 30);
      pass(9, 0, 0);
    }

    assertThat(drops).isEmpty();
  }
}
