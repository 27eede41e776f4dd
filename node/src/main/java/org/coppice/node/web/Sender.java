package org.coppice.node.web;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.coppice.overlay.wire.Address;

/**
 * Spends the upload that the node grants. Admitted HLS viewers get four turns in five, and
 * subscribers take turns, so that many connections gain a client nothing.
 */
final class Sender {
  /** Fewer than a packet holds on nearly any path. */
  private static final int PACKET_BYTES = 1360;

  /** IPv6, and TCP with timestamps. */
  private static final int HEADER_BYTES = 72;

  private static final int MAX_TURN_BYTES = 12 * PACKET_BYTES;
  private static final int MAX_WANTED_TURNS = 4;
  private static final int TURNS_IN_A_ROUND = 5;

  /** An answer that is being sent. */
  interface Transfer {
    Address subscriber();

    boolean isForViewer();

    int remaining();

    /** Sends the next bytes. The transfer is out of the queue until it is added again. */
    void write(int bytes);
  }

  private final Map<Address, Deque<Transfer>> viewers = new LinkedHashMap<>();
  private final Map<Address, Deque<Transfer>> others = new LinkedHashMap<>();
  private final Runnable onWork;
  private int credit;
  private int turn;

  /** {@code onWork} is told whenever there may be more to send. */
  Sender(Runnable onWork) {
    this.onWork = onWork;
  }

  void add(Transfer transfer) {
    queueOf(transfer)
        .computeIfAbsent(transfer.subscriber(), unused -> new ArrayDeque<>())
        .add(transfer);
    onWork.run();
  }

  void remove(Transfer transfer) {
    Deque<Transfer> own = queueOf(transfer).get(transfer.subscriber());
    if (own != null && own.remove(transfer) && own.isEmpty()) {
      queueOf(transfer).remove(transfer.subscriber());
    }
  }

  boolean hasViewers() {
    return !viewers.isEmpty();
  }

  boolean isIdle() {
    return viewers.isEmpty() && others.isEmpty();
  }

  /** How many more IP bytes it could send at once. */
  int wanted() {
    return Math.max(0, wantedBy(viewers) + wantedBy(others) - credit);
  }

  /** Sends what these further IP bytes pay for, in whole packets. */
  void spend(int granted) {
    credit += granted;
    while (!isIdle()) {
      boolean isOthersTurn = viewers.isEmpty() || (turn == 0 && !others.isEmpty());
      Map<Address, Deque<Transfer>> queue = isOthersTurn ? others : viewers;
      Deque<Transfer> own = queue.values().iterator().next();
      Transfer next = own.getFirst();
      int bytes = Math.min(next.remaining(), MAX_TURN_BYTES);
      if (cost(bytes) > credit) {
        bytes = credit / cost(PACKET_BYTES) * PACKET_BYTES;
      }
      if (bytes == 0) {
        return;
      }
      own.removeFirst();
      queue.remove(next.subscriber());
      if (!own.isEmpty()) {
        queue.put(next.subscriber(), own);
      }
      credit -= cost(bytes);
      turn = (turn + 1) % TURNS_IN_A_ROUND;
      next.write(bytes);
    }
    // Saved up, it would be a burst that the node does not know of.
    credit = Math.min(credit, cost(PACKET_BYTES));
  }

  private Map<Address, Deque<Transfer>> queueOf(Transfer transfer) {
    return transfer.isForViewer() ? viewers : others;
  }

  private static int wantedBy(Map<Address, Deque<Transfer>> queue) {
    return queue.values().stream()
        .flatMap(Deque::stream)
        .mapToInt(one -> cost(Math.min(one.remaining(), MAX_WANTED_TURNS * MAX_TURN_BYTES)))
        .sum();
  }

  private static int cost(int bytes) {
    return bytes + (bytes + PACKET_BYTES - 1) / PACKET_BYTES * HEADER_BYTES;
  }
}
