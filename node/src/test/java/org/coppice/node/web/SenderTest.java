package org.coppice.node.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;

class SenderTest {
  private final Sender sender = new Sender(() -> {});

  private final class Download implements Sender.Transfer {
    private final int address;
    private final boolean isForViewer;
    private final int size;
    private int sent;

    Download(int address, boolean isForViewer, int size) {
      this.address = address;
      this.isForViewer = isForViewer;
      this.size = size;
      sender.add(this);
    }

    @Override
    public Address subscriber() {
      return Address.ipv4(address, 0);
    }

    @Override
    public boolean isForViewer() {
      return isForViewer;
    }

    @Override
    public int remaining() {
      return size - sent;
    }

    @Override
    public void write(int bytes) {
      sent += bytes;
      if (sent < size) {
        sender.add(this);
      }
    }
  }

  @Test
  void viewersGoFirstAndManyConnectionsGainNothing() {
    Download viewer = new Download(1, true, 9_000_000);
    Download modest = new Download(2, false, 9_000_000);
    List<Download> greedy =
        Stream.generate(() -> new Download(3, false, 9_000_000)).limit(30).toList();
    for (int grant = 0; grant < 1432; grant++) {
      sender.spend(1000);
    }
    // 1,432 bytes pay for a packet of 1,360.
    assertThat(viewer.sent).isEqualTo(800 * 1360);
    assertThat(modest.sent).isEqualTo(100 * 1360);
    assertThat(greedy.stream().mapToInt(one -> one.sent).sum()).isEqualTo(100 * 1360);
  }

  @Test
  void uploadThatWasNotUsedIsNotSavedUp() {
    sender.remove(new Download(1, false, 50_000));
    sender.spend(50_000);
    Download next = new Download(1, false, 50_000);
    sender.spend(0);
    assertThat(next.sent).isEqualTo(1360);
    sender.spend(sender.wanted());
    assertThat(next.remaining()).isZero();
    assertThat(sender.isIdle()).isTrue();
  }
}
