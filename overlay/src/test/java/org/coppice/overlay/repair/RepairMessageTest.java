package org.coppice.overlay.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.repair.RepairMessage.Ask;
import org.coppice.overlay.repair.RepairMessage.Holdings;
import org.coppice.overlay.repair.RepairMessage.Lack;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class RepairMessageTest {
  @Test
  void everyMessageHasItsReleasedBytes() {
    Golden.check(new Ask(-3, true, false, true, 2, BitSet.valueOf(new long[] {0x1F05})), Ask::read);
    Golden.check(new Lack(-3), Lack::read);
    Golden.check(new Holdings(1, 0b1011, true), Holdings::read);
  }

  @Test
  void aLackMayNameAHolderAfterItsReleasedBytes() {
    WireWriter out = new WireWriter();
    new Lack(-3, Golden.SWISS).write(out);
    Golden.check("LackWithHolder", out.toBytes());
    assertThat(Lack.read(new WireReader(out.toBytes()))).isEqualTo(new Lack(-3, Golden.SWISS));
  }

  @Test
  void holdingsCountBackAcrossTheWrap() {
    Holdings holdings = new Holdings(Integer.MIN_VALUE, 0b101, false);

    assertThat(
            IntStream.rangeClosed(-70, 70)
                .filter(offset -> holdings.has(Integer.MIN_VALUE + offset)))
        .containsExactly(-2, 0);
  }
}
