package org.coppice.node.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SeatsTest {
  private static final long UNTIL_NS = Nanos.seconds(10);

  private final Seats seats = new Seats();

  @BeforeEach
  void makeRoomForTwo() {
    seats.onRates(Map.of("key", 1_000_000L));
    seats.onRoom(2_500_000, false, 0);
  }

  private static Seats.Holder holder(int address) {
    return new Seats.Holder("key", Address.ipv4(address, 0), 0);
  }

  private Optional<String> admit(int address) {
    return seats.admit(holder(address), UNTIL_NS);
  }

  @Test
  void oneTooManyIsToldWhyAndGetsInWhenAnotherHasGone() {
    assertThat(admit(1)).isEmpty();
    assertThat(admit(2)).isEmpty();
    assertThat(admit(3)).get().asString().contains("no upload", "1.2 Mbit/s", "200 kbit/s");
    assertThat(seats.reserved()).isEqualTo(1_250_000);

    assertThat(seats.admit(holder(1), 2 * UNTIL_NS)).isEmpty();
    seats.onRoom(2_500_000, false, UNTIL_NS + 1);
    assertThat(seats.viewers()).isEqualTo(1);
    assertThat(admit(3)).isEmpty();
  }

  @Test
  void theNewestGivesWayWhenTheTreesGrowOrPeersWait() {
    admit(1);
    admit(2);
    seats.onRoom(1_500_000, false, 1);
    assertThat(admit(2)).isPresent();
    assertThat(admit(1)).isEmpty();

    seats.onRoom(9_000_000, true, 2);
    assertThat(admit(1)).isPresent();
    assertThat(seats.reserved()).isZero();
    assertThat(seats.watched()).isEmpty();
  }

  @Test
  void playersBehindOneRouterNeedAPlaceEach() {
    admit(1);
    assertThat(refusals(0, 1)).isZero();
    assertThat(seats.viewers()).isEqualTo(1);
    assertThat(refusals(100, 2)).isZero();
    assertThat(seats.viewers()).isEqualTo(2);
    assertThat(refusals(200, 3)).isBetween(50L, 100L);
    assertThat(refusals(300, 1)).isZero();
    assertThat(seats.viewers()).isEqualTo(1);
  }

  /** Fetches each of a hundred segments so many times. */
  private long refusals(int first, int players) {
    return IntStream.range(0, 100 * players)
        .filter(fetch -> seats.charge(holder(1), first + fetch / players).isPresent())
        .count();
  }

  @Test
  void oneAddressCannotTakeEverySeat() {
    seats.onRoom(1_000_000_000, false, 0);
    for (int player = 0; player < 100; player++) {
      seats.admit(new Seats.Holder("key", Address.ipv4(1, 0), player), UNTIL_NS);
    }
    assertThat(seats.viewers()).isEqualTo(16);
    assertThat(admit(2)).isEmpty();
  }
}
