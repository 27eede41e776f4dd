package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class RootsInTurnTest {
  private static final Address NOBODY = Address.ipv4(0xC6130001, 7350);

  private final Lan lan = new Lan(1);
  private final Lan.Member source = lan.source(8_000_000);
  private final Set<Address> called = new HashSet<>();

  private void watch(Address... roots) {
    lan.meddler =
        datagram -> {
          called.add(datagram.to());
          return datagram;
        };
    Lan.Member viewer = lan.host(0, Place.UNKNOWN).join(Role.PLAYER, null, null);
    viewer.channel.setRoots(List.of(roots));
    lan.await(() -> lan.broadcast().joined() == 1, 1);
    lan.run(5);
  }

  @Test
  void theSecondAddressIsLeftAloneWhenTheFirstAnswers() {
    watch(source.address, NOBODY);

    assertThat(called).doesNotContain(NOBODY);
  }

  @Test
  void aDeadFirstAddressCostsLessThanASecond() {
    watch(NOBODY, source.address);

    assertThat(called).contains(NOBODY, source.address);
  }
}
