package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.wire.Priority;
import org.junit.jupiter.api.Test;

/** A start every 10.4 s, as with 250 frames at 24 a second. */
class RareKeyframesTest {
  private static final int RATE = 1_000_000;
  private static final int GAP_PACKETS = (int) (10.4 * RATE / 8 / Broadcast.PACKET_BYTES);

  private final Lan lan = new Lan(1);

  private void broadcast() {
    lan.packetsBetweenStarts = GAP_PACKETS;
    lan.source(20_000_000);
    lan.viewer(10_000_000);
    lan.streamTo(1, RATE);
  }

  @Test
  void wheneverAViewerJoinsItHasAKeyframeWithinASecondAndAHalf() {
    lan.loss = 0.01;
    broadcast();
    List<Member> joiners = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      Member joiner = lan.viewer(10_000_000);
      joiners.add(joiner);
      lan.run(1.5);
      assertThat(Stream.concat(joiner.previews.stream(), joiner.deliveries.stream()).findFirst())
          .as("joiner %d", i)
          .hasValueSatisfying(first -> assertThat(packet(first)).isZero());
      lan.run(0.3);
    }
    lan.run(1);

    assertThat(joiners)
        .map(joiner -> packet(joiner.deliveries.get(0)))
        .containsExactly(0, 0, 0, GAP_PACKETS, GAP_PACKETS, GAP_PACKETS);
    assertThat(joiners).allMatch(joiner -> joiner.status().stream().lost() == 0);
  }

  @Test
  void aStillCostsItsHelpersLittleAndReachesNoOutput() {
    broadcast();
    lan.run(7);
    Member joiner = lan.viewer(0);
    lan.run(3);

    assertThat(joiner.deliveries).isEmpty();
    assertThat(joiner.previews.stream().mapToInt(preview -> preview.bytes().length).sum())
        .isBetween(RATE / 8 / 4, RATE / 8 / 2);
    assertThat(
            lan.members.stream()
                .mapToLong(it -> it.node.status().sentBytes().getOrDefault(Priority.BACKFILL, 0L))
                .sum())
        .isBetween(1L, 3L * RATE / 8 / 2);
  }

  private static int packet(Delivery delivery) {
    return ByteBuffer.wrap(delivery.bytes()).getInt();
  }
}
