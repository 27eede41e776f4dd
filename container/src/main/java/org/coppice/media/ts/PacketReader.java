package org.coppice.media.ts;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a byte stream is MPEG-TS, and cuts it into 188-byte packets, each as soon as it is
 * whole. It drops the extra bytes of 192- and 204-byte packets, and junk between packets.
 */
public final class PacketReader {
  private static final int MAX_STRIDE = 204;
  private static final int[] STRIDES = {TsPacket.BYTES, 192, MAX_STRIDE};
  private static final int RESYNC_PACKETS = 3;
  private static final int PROOF_PACKETS = 8;
  private static final int PROOF_BYTES = (PROOF_PACKETS + 1) * MAX_STRIDE;

  private final InputStream in;
  private final byte[] buffer = new byte[128 * 1024];
  private int filled;

  /** Where the next sync byte is due; past {@link #filled} while extra bytes are still to come. */
  private int next;

  private int stride = TsPacket.BYTES;
  private boolean inSync;

  public PacketReader(InputStream in) {
    this.in = in;
  }

  /** Whether the remaining bytes look like packets from their very first one. */
  public static boolean beginsWithPackets(ByteBuffer bytes) {
    int start = bytes.position();
    return bytes.remaining() >= TsPacket.BYTES
        && bytes.get(start) == TsPacket.SYNC
        && Arrays.stream(STRIDES)
            .anyMatch(
                step ->
                    bytes.remaining() == step
                        || (bytes.remaining() > step && bytes.get(start + step) == TsPacket.SYNC));
  }

  /** Reads no more than it takes to tell. Call it once, first. */
  public boolean isTransportStream() throws IOException {
    boolean ended = false;
    while (!ended && filled < PROOF_BYTES) {
      ended = !fill();
      // A live writer's first packets must not wait for further ones. GIF files begin with 0x47.
      boolean isGif = buffer[1] == 'I' && buffer[2] == 'F';
      if (filled > 0 && filled % stride == 0 && !isGif && syncsFrom(0, stride, PROOF_PACKETS)) {
        inSync = true;
        return true;
      }
    }
    for (int start = 0; start < MAX_STRIDE && start + 2 * TsPacket.BYTES < filled; start++) {
      if (lockOnto(start, PROOF_PACKETS)) {
        return true;
      }
    }
    return false;
  }

  /** The stream from its first byte, for another reader, after {@link #isTransportStream}. */
  public InputStream rewound() throws IOException {
    // Not a SequenceInputStream, which would close a stream that is its caller's to close.
    PushbackInputStream whole = new PushbackInputStream(in, filled + 1);
    whole.unread(buffer, 0, filled);
    return whole;
  }

  /** Waits for one packet or more. Returns null at the end; a cut-off last packet is dropped. */
  public byte @Nullable [] read() throws IOException {
    do {
      byte[] packets = takePackets();
      if (packets.length > 0) {
        return packets;
      }
    } while (fill());
    return null;
  }

  /** Passes on all packets up to the end of the stream. */
  public void copyTo(TsSink sink) throws IOException {
    for (byte[] packets = read(); packets != null; packets = read()) {
      sink.accept(packets);
    }
  }

  private byte[] takePackets() {
    byte[] packets = new byte[filled / TsPacket.BYTES * TsPacket.BYTES];
    int length = 0;
    while (next + TsPacket.BYTES <= filled) {
      if (buffer[next] != TsPacket.SYNC) {
        inSync = false;
        next++;
      } else if (inSync) {
        System.arraycopy(buffer, next, packets, length, TsPacket.BYTES);
        length += TsPacket.BYTES;
        next += stride;
      } else if (next + 2 * MAX_STRIDE >= filled) {
        break;
      } else if (!lockOnto(next, RESYNC_PACKETS)) {
        next++;
      }
    }
    int used = Math.min(next, filled);
    System.arraycopy(buffer, used, buffer, 0, filled - used);
    filled -= used;
    next -= used;
    return length == packets.length ? packets : Arrays.copyOf(packets, length);
  }

  /** Takes up the packet size, if there is one, at which sync bytes follow from {@code start}. */
  private boolean lockOnto(int start, int packets) {
    for (int candidate : STRIDES) {
      if (start + 2 * candidate < filled && syncsFrom(start, candidate, packets)) {
        stride = candidate;
        next = start;
        inSync = true;
        return true;
      }
    }
    return false;
  }

  private boolean syncsFrom(int start, int step, int packets) {
    for (int i = 0; i < packets && start + i * step < filled; i++) {
      if (buffer[start + i * step] != TsPacket.SYNC) {
        return false;
      }
    }
    return true;
  }

  private boolean fill() throws IOException {
    int count = in.read(buffer, filled, buffer.length - filled);
    filled += Math.max(0, count);
    return count >= 0;
  }
}
