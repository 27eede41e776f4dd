package org.coppice.overlay.rendition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class RenditionListTest {
  private static final Epoch EPOCH = Golden.epoch(false);
  private static final Listing FIRST =
      new Listing(0, 4_000_000, new Rates(650_000, 56_000, false), 2, 0);
  private static final Listing LOW =
      new Listing(2, 600_000, new Rates(110_000, 20_000, true), 0, 17);
  private static final RenditionList LIST = new RenditionList(300, List.of(FIRST, LOW));
  private static final byte[] SIGNED = LIST.sign(EPOCH, Golden.KEY);

  @Test
  void theListAndARenditionsTagKeepTheirBytes() {
    Golden.check("RenditionList", SIGNED);
    Golden.check("RenditionTag", new WireWriter().i32(EPOCH.ofRendition(2).tag()).toBytes());
    assertThat(read(SIGNED)).isEqualTo(LIST);
  }

  @Test
  void aListThatIsChangedCutOrOfAnotherEpochIsRefused() {
    Random random = new Random(1);
    for (int at = 0; at < SIGNED.length; at++) {
      byte[] changed = SIGNED.clone();
      changed[at] ^= (byte) (1 + random.nextInt(255));
      assertThat(read(changed)).isNull();
      assertThat(read(Arrays.copyOf(SIGNED, at))).isNull();
    }
    assertThat(read(LIST.sign(Golden.epoch(true), Golden.KEY))).isNull();
    assertThat(read(LIST.sign(EPOCH.ofRendition(1), Golden.KEY))).isNull();
  }

  @Test
  void aSignedListMustBeginWithTheFirstRenditionAndNameEachOnce() {
    List<List<Listing>> unsound = List.of(List.of(), List.of(LOW, FIRST), List.of(FIRST, LOW, LOW));
    assertThat(unsound)
        .allMatch(all -> read(new RenditionList(1, all).sign(EPOCH, Golden.KEY)) == null);
  }

  @Test
  void aRateChoosesTheNearestByRatio() {
    assertThat(LIST.nearest(1_500_000)).isEqualTo(LOW);
    assertThat(LIST.nearest(1_600_000)).isEqualTo(FIRST);
  }

  private static RenditionList read(byte[] signed) {
    return RenditionList.verify(signed, EPOCH, Curves.DIRECT);
  }
}
