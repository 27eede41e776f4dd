package org.coppice.simulator.world;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Wire;
import org.coppice.simulator.net.Machine;
import org.jspecify.annotations.Nullable;

/**
 * A model of one WebRTC connection of a page. ICE, DTLS and SCTP take five round trips of real
 * datagrams to open it, and between two pages congestion control then limits it.
 */
final class PagePath {
  /** The first byte of a step, which no datagram of the overlay has. */
  static final byte STEP = 0;

  private static final int STEP_BYTES = 200;
  private static final int LAST_STEP = 9;

  /** An answering page's own ICE check, which opens its NAT. */
  private static final int KNOCK = -1;

  private static final long RETRY_NS = Nanos.millis(100);
  private static final long LONGEST_BACKLOG_NS = Nanos.millis(200);

  /** The congestion window lets so many packets go at once. */
  private static final int BURST_PACKETS = 4;

  private static final int HELD_DATAGRAMS = 2;

  enum State {
    /** It has yet to learn the other page's candidate. */
    OFFERED,
    CALLING,
    ANSWERING,
    OPEN,
    CLOSED
  }

  /** What the overlay calls the peer. */
  final Address peer;

  final int token;
  final long madeNs;

  private final Machine machine;
  private final Timers timers;
  private final Alarm retry;
  private final Deque<byte[]> held = new ArrayDeque<>();
  private State state;
  private @Nullable Address remote;
  private int step;
  private long heardNs;
  private long freeNs = Nanos.LONG_AGO;

  PagePath(Machine machine, Timers timers, Address peer, int token) {
    this.machine = machine;
    this.timers = timers;
    this.peer = peer;
    this.token = token;
    madeNs = timers.nowNs();
    heardNs = madeNs;
    retry = new Alarm(timers, this::sendStep);
    state = State.OFFERED;
  }

  /** A native node answers each step, and keeps nothing. */
  static byte[] answerTo(byte[] step) {
    byte[] answer = step.clone();
    answer[1]++;
    return answer;
  }

  static int tokenOf(byte[] step) {
    return ByteBuffer.wrap(step).getInt(2);
  }

  static int tokenOf(Description description) {
    return ByteBuffer.wrap(description.session()).getInt();
  }

  Description description() {
    return new Description(machine.addresses(), ByteBuffer.allocate(4).putInt(token).array());
  }

  State state() {
    return state;
  }

  long heardNs() {
    return heardNs;
  }

  void call(List<Address> candidates) {
    start(candidates, State.CALLING, 0);
  }

  void answer(List<Address> candidates) {
    start(candidates, State.ANSWERING, KNOCK);
  }

  private void start(List<Address> candidates, State next, int first) {
    if (state == State.OFFERED && !candidates.isEmpty()) {
      state = next;
      remote = candidates.get(0);
      step = first;
      sendStep();
    }
  }

  /** The sender's address counts, and not its candidate: it may be behind a symmetric NAT. */
  void onStep(Address from, byte[] datagram) {
    int got = datagram[1];
    onHeard();
    if (got == KNOCK) {
      remote = step == 0 ? from : remote;
      call(List.of(from));
    } else if (got % 2 == 0) {
      remote = from;
      retry.cancel();
      machine.send(from, answerTo(datagram));
      if (got + 1 == LAST_STEP) {
        open();
      }
    } else if (state == State.CALLING && got == step + 1) {
      step += 2;
      if (got == LAST_STEP) {
        open();
      } else {
        sendStep();
      }
    }
  }

  void onHeard() {
    heardNs = timers.nowNs();
  }

  private void sendStep() {
    if (remote != null) {
      machine.send(
          remote, ByteBuffer.allocate(STEP_BYTES).put(STEP).put((byte) step).putInt(token).array());
      retry.after(step <= 0 ? RETRY_NS : 3 * RETRY_NS);
    }
  }

  private void open() {
    state = State.OPEN;
    retry.cancel();
    held.forEach(this::send);
    held.clear();
  }

  void send(byte[] datagram) {
    Address to = remote;
    if (state != State.OPEN || to == null) {
      held.add(datagram);
      if (held.size() > HELD_DATAGRAMS) {
        held.remove();
      }
      return;
    }
    // A native node acknowledges what it has lost too, so only another page slows this one.
    long packetNs = peer.isPage() ? (long) (Nanos.SECOND / machine.congestionLimit(to)) : 0;
    long waitNs = freeNs - timers.nowNs();
    if (waitNs > LONGEST_BACKLOG_NS) {
      return;
    }
    freeNs =
        Math.max(freeNs, timers.nowNs() - BURST_PACKETS * packetNs)
            + (datagram.length > Wire.PAGE_DATAGRAM_BYTES
                ? 2 * packetNs
                : packetNs * datagram.length / Wire.PAGE_DATAGRAM_BYTES);
    if (waitNs > 0) {
      timers.after(waitNs, () -> machine.send(to, datagram));
    } else {
      machine.send(to, datagram);
    }
  }

  void close() {
    state = State.CLOSED;
    retry.cancel();
  }
}
