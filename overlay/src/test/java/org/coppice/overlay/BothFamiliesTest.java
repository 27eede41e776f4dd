package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BothFamiliesTest {
  private static final int HALF = 6;

  private final Lan lan = new Lan(1);

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void viewersWithOneFamilyAreFedByThoseWithBoth(boolean haveIpv4) {
    Member source = lan.source(3_000_000);
    source.ipv6 = nextIpv6();
    for (int i = 0; i < HALF; i++) {
      Member both = lan.host(5_000_000, Place.UNKNOWN);
      both.ipv6 = nextIpv6();
      join(both, source);
    }
    List<Member> leaves = new ArrayList<>();
    lan.streamTo(HALF, 500_000);
    for (int i = 0; i < HALF; i++) {
      Member leaf = haveIpv4 ? lan.host(0, Place.UNKNOWN) : lan.host(nextIpv6(), 0, Place.UNKNOWN);
      leaves.add(join(leaf, source));
    }
    lan.run(3);

    for (Member leaf : leaves) {
      assertThat(leaf.status().parents()).anyMatch(it -> !it.peer().id().equals(source.node.id()));
      assertThat(leaf.deliveries).isNotEmpty();
      assertThat(leaf.status().stream().lost()).isZero();
    }
  }

  private Address nextIpv6() {
    return new Address((0x20010DB8L << 32) + (lan.random.nextLong(1 << 16) << 16), 1, 7350);
  }

  private Member join(Member viewer, Member source) {
    List<Address> roots = List.of(source.address, source.ipv6);
    viewer.channel =
        viewer.node.join(
            new Subscription(Golden.KEY.channelKey(), Role.PLAYER, roots, null, 1), viewer);
    lan.run(0.2);
    return viewer;
  }
}
