package org.coppice.overlay.stream;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.stream.Fronts.Outlook;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.NodeId;
import org.junit.jupiter.api.Test;

class FrontsTest {
  private static final int BLOCK = Integer.MAX_VALUE;
  private static final NodeId PARENT = new NodeId(1, 1);

  private final Fronts fronts = new Fronts(Layout.DEFAULT);

  @Test
  void aTreeHasPassedABlockOnceItsBurstIsOver() {
    fronts.onArrival(2, BLOCK, PARENT, 0);

    assertThat(outlookAt(1)).isEqualTo(Outlook.COMING);
    assertThat(outlookAt(50)).isEqualTo(Outlook.PASSED);
  }

  @Test
  void aLaterBlockPassesItAcrossTheWrapAndAStragglerDoesNotUndoThat() {
    fronts.onArrival(2, BLOCK - 1, PARENT, 0);
    assertThat(outlookAt(50)).isEqualTo(Outlook.COMING);

    fronts.onArrival(2, BLOCK + 1, PARENT, Nanos.millis(60));
    fronts.onArrival(2, BLOCK - 1, PARENT, Nanos.millis(61));

    assertThat(outlookAt(62)).isEqualTo(Outlook.PASSED);
  }

  @Test
  void aTreeThatNeverFlowedOrMissesTwoHeartbeatsHasStalled() {
    assertThat(outlookAt(0)).isEqualTo(Outlook.STALLED);
    fronts.onArrival(2, BLOCK - 1, PARENT, 0);

    assertThat(outlookAt(199)).isEqualTo(Outlook.COMING);
    assertThat(outlookAt(201)).isEqualTo(Outlook.STALLED);
  }

  @Test
  void aDigestIsAwaitedOnlyFromATreeThatBringsDigests() {
    fronts.onArrival(2, BLOCK - 1, PARENT, 0);
    assertThat(fronts.isDigestComing(BLOCK, 0)).isFalse();

    fronts.onDigest(8, BLOCK - 1, PARENT, 0);
    assertThat(fronts.isDigestComing(BLOCK, 0)).isTrue();

    fronts.onDigest(8, BLOCK + 1, PARENT, 0);
    assertThat(fronts.isDigestComing(BLOCK, 0)).isFalse();
  }

  private Outlook outlookAt(long millis) {
    return fronts.outlook(2, BLOCK, Nanos.millis(millis));
  }
}
