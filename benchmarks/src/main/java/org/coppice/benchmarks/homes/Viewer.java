package org.coppice.benchmarks.homes;

import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.util.BitSet;
import java.util.function.IntPredicate;
import org.coppice.benchmarks.lab.NumberedTs;
import org.coppice.overlay.time.Nanos;

/** A player, and which of the numbered TS packets have come out of it. */
final class Viewer implements Closeable {
  private final RunningNode peer;
  private final DatagramSocket output;
  private final BitSet seen = new BitSet();

  private final BitSet timely = new BitSet();
  private final IntPredicate isTimely;

  /** {@code isTimely} says whether a packet that comes out now is within the latency. */
  Viewer(RunningNode peer, DatagramSocket output, IntPredicate isTimely) {
    this.isTimely = isTimely;
    this.peer = peer;
    this.output = output;
    new Thread(this::listen).start();
  }

  RunningNode peer() {
    return peer;
  }

  synchronized boolean hasSeenFrom(int number) {
    return seen.length() > number;
  }

  /** Returns when it plays, or when the time is up. */
  void awaitStream(long patienceMs) throws InterruptedException {
    long endNs = System.nanoTime() + Nanos.millis(patienceMs);
    while (!hasSeenFrom(0) && System.nanoTime() < endNs) {
      Thread.sleep(20);
    }
  }

  /** How many of these packets did not come out within the latency. */
  synchronized int missed(int from, int to) {
    return to - from - timely.get(from, to).cardinality();
  }

  synchronized double percentSeen(int from, int to) {
    return 100.0 * seen.get(from, to).cardinality() / (to - from);
  }

  synchronized double percentTimely(int from, int to) {
    return 100.0 * timely.get(from, to).cardinality() / (to - from);
  }

  private void listen() {
    DatagramPacket datagram = new DatagramPacket(new byte[2048], 2048);
    try {
      while (true) {
        output.receive(datagram);
        note(datagram.getData(), datagram.getLength());
      }
    } catch (IOException closed) {
      // The trial is over.
    }
  }

  private synchronized void note(byte[] packets, int length) {
    for (int end = NumberedTs.PACKET_BYTES; end <= length; end += NumberedTs.PACKET_BYTES) {
      // The tables that a joiner gets first end in stuffing, not in a number.
      if (packets[end - 1] != (byte) 0xFF) {
        int number = NumberedTs.numberAt(packets, end - NumberedTs.PACKET_BYTES);
        seen.set(number);
        if (isTimely.test(number)) {
          timely.set(number);
        }
      }
    }
  }

  @Override
  public void close() {
    output.close();
  }
}
