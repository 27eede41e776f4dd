package org.coppice.benchmarks.lab;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.locks.LockSupport;

/** Feeds a steady stream to one UDP port, and times each TS packet that comes back on another. */
public final class Probe implements Closeable {
  public static final int INPUT_PORT = 5000;
  public static final int OUTPUT_PORT = 5002;
  public static final String INPUT = "udp://127.0.0.1:" + INPUT_PORT;
  public static final String OUTPUT = "udp://127.0.0.1:" + OUTPUT_PORT;

  private final long bitsPerSecond;
  private final DatagramChannel input = DatagramChannel.open();
  private final DatagramChannel output = DatagramChannel.open();
  private final PacketTimes timeline = new PacketTimes();

  /** Starts listening. */
  public Probe(long bitsPerSecond) throws IOException {
    this.bitsPerSecond = bitsPerSecond;
    output.setOption(StandardSocketOptions.SO_RCVBUF, 1 << 23);
    output.bind(new InetSocketAddress(OUTPUT_PORT));
    untilClosed(this::listen);
  }

  /** Starts the stream. */
  public void start() {
    untilClosed(this::feed);
  }

  public PacketTimes timeline() {
    return timeline;
  }

  private void feed() throws IOException {
    InetSocketAddress to = new InetSocketAddress(InetAddress.getLoopbackAddress(), INPUT_PORT);
    NumberedTs stream = new NumberedTs(bitsPerSecond);
    long startNs = System.nanoTime();
    while (input.isOpen()) {
      LockSupport.parkNanos(startNs + stream.dueNs() - System.nanoTime());
      ByteBuffer datagram = ByteBuffer.wrap(stream.next());
      timeline.onInput(NumberedTs.PACKETS_PER_DATAGRAM, System.nanoTime());
      input.send(datagram, to);
    }
  }

  private void listen() throws IOException {
    ByteBuffer datagram = ByteBuffer.allocate(2048);
    while (output.receive(datagram.clear()) != null) {
      long nowNs = System.nanoTime();
      for (int at = 0; at < datagram.position(); at += NumberedTs.PACKET_BYTES) {
        // The tables that a late joiner gets first were built anew, and end in stuffing.
        if (datagram.get(at + NumberedTs.PACKET_BYTES - 1) != (byte) 0xFF) {
          timeline.onOutput(NumberedTs.numberAt(datagram.array(), at), nowNs);
        }
      }
    }
  }

  private interface Loop {
    void run() throws IOException;
  }

  private void untilClosed(Loop loop) {
    new Thread(
            () -> {
              try {
                loop.run();
              } catch (IOException failure) {
                if (input.isOpen()) {
                  System.err.println("The probe failed: " + failure);
                }
              }
            })
        .start();
  }

  @Override
  public void close() throws IOException {
    input.close();
    output.close();
  }
}
