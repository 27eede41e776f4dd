package org.coppice.node.webrtc;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;

/** The DTLS handshakes under way, whose work is done aside. The oldest makes way for a new one. */
final class Handshakes {
  static final int MAX = 256;
  static final int MAX_PER_SUBSCRIBER = 16;
  static final int MAX_WAITING_DATAGRAMS = 256;
  static final long LIFE_NS = Nanos.seconds(5);

  private record Pending(DtlsHandshake handshake, long startedNs) {}

  private final Map<Address, Pending> pending = new LinkedHashMap<>();
  private final WebRtcPort.Host host;
  private final Timers timers;
  private final Consumer<Drop> drops;
  private final BiConsumer<Address, DtlsHandshake.Done> onDone;
  private int waitingDatagrams;

  Handshakes(
      WebRtcPort.Host host,
      Timers timers,
      Consumer<Drop> drops,
      BiConsumer<Address, DtlsHandshake.Done> onDone) {
    this.host = host;
    this.timers = timers;
    this.drops = drops;
    this.onDone = onDone;
  }

  boolean has(Address from) {
    return pending.containsKey(from);
  }

  int size() {
    return pending.size();
  }

  boolean hasRoomFor(Address from) {
    return WebRtcPort.isWithinShare(from, pending.keySet(), MAX_PER_SUBSCRIBER);
  }

  void begin(Address from) {
    if (pending.size() == MAX) {
      dropOldest();
    }
    pending.put(from, new Pending(new DtlsHandshake(), timers.nowNs()));
  }

  void onDatagram(Address from, List<DtlsRecord> records) {
    Pending entry = pending.get(from);
    if (entry == null || waitingDatagrams == MAX_WAITING_DATAGRAMS) {
      drops.accept(Drop.FULL);
      return;
    }
    waitingDatagrams++;
    host.workAside(
        () -> {
          DtlsHandshake.Step step = entry.handshake().onDatagram(records);
          return () -> onStep(from, entry, step);
        });
  }

  private void onStep(Address from, Pending entry, DtlsHandshake.Step step) {
    waitingDatagrams--;
    if (!entry.equals(pending.get(from))) {
      return;
    }
    if (step instanceof DtlsHandshake.Reply reply) {
      host.sendBeside(from, reply.flight());
    } else if (step instanceof DtlsHandshake.Done done) {
      pending.remove(from);
      onDone.accept(from, done);
    } else if (step instanceof DtlsHandshake.Failed) {
      pending.remove(from);
      drops.accept(Drop.HANDSHAKE);
    }
  }

  void expire() {
    while (!pending.isEmpty()
        && timers.nowNs() - pending.values().iterator().next().startedNs() >= LIFE_NS) {
      dropOldest();
    }
  }

  private void dropOldest() {
    pending.remove(pending.keySet().iterator().next());
    drops.accept(Drop.HANDSHAKE);
  }
}
