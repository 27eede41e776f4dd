package org.coppice.benchmarks.lab;

import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.coppice.media.ts.TsPacket;

/** Listens for MPEG-TS on a UDP port, and notes when each picture begins to arrive. */
public final class Pictures implements Closeable {
  /** Where FFmpeg puts the picture. */
  private static final int PID = 0x100;

  /** An encoder may round a timestamp to its frame rate. */
  private static final int SLACK_TICKS = 1500;

  private final DatagramSocket socket = new DatagramSocket();
  private final NavigableMap<Long, Long> arrivalsByPts = new TreeMap<>();
  private long bytes;

  public Pictures() throws IOException {
    socket.setReceiveBufferSize(1 << 22);
    new Thread(this::listen).start();
  }

  public int port() {
    return socket.getLocalPort();
  }

  /** How many pictures have come. */
  public synchronized int count() {
    return arrivalsByPts.size();
  }

  public synchronized long bytes() {
    return bytes;
  }

  /** In rising order, how much later than at another port each picture came, from a time on. */
  public long[] delaysNs(Pictures other, long fromNs) {
    NavigableMap<Long, Long> theirs = other.arrivals();
    return arrivals().entrySet().stream()
        .filter(picture -> picture.getValue() >= fromNs)
        .flatMap(
            picture -> same(picture, theirs).values().stream().map(ns -> picture.getValue() - ns))
        .mapToLong(Long::longValue)
        .sorted()
        .toArray();
  }

  private static Map<Long, Long> same(Map.Entry<Long, Long> picture, NavigableMap<Long, Long> in) {
    return in.subMap(picture.getKey() - SLACK_TICKS, picture.getKey() + SLACK_TICKS);
  }

  private synchronized NavigableMap<Long, Long> arrivals() {
    return new TreeMap<>(arrivalsByPts);
  }

  private void listen() {
    DatagramPacket datagram = new DatagramPacket(new byte[2048], 2048);
    try {
      while (true) {
        socket.receive(datagram);
        note(datagram.getData(), datagram.getLength());
      }
    } catch (IOException closed) {
      // The trial is over.
    }
  }

  private synchronized void note(byte[] packets, int length) {
    bytes += length;
    for (int at = 0; at + TsPacket.BYTES <= length; at += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, at);
      if (packet.pid() == PID && packet.pts() != TsPacket.NO_TIME) {
        arrivalsByPts.putIfAbsent(packet.pts(), System.nanoTime());
      }
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
