package org.coppice.media.rtmp;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** RTMP's handshake, and its messages, which travel cut into interleaved chunks. */
final class ChunkStream {
  static final int WINDOW_SIZE = 5;
  private static final int CHUNK_SIZE = 1;
  private static final int ABORT = 2;
  private static final int ACKNOWLEDGEMENT = 3;
  private static final int VERSION = 3;
  private static final int HANDSHAKE_BYTES = 1536;
  private static final int DEFAULT_CHUNK_BYTES = 128;
  private static final int EXTENDED_TIME = 0xFFFFFF;
  private static final int MAX_LANES = 64;

  /** The timestamp is in milliseconds, and wraps. */
  record Message(int type, int timestamp, byte[] body) {}

  /** One chunk stream: each header leaves out what it shares with the one before. */
  private static final class Lane {
    int type;
    int length;
    int timestamp;
    int timeField;
    boolean extended;
    ByteArrayOutputStream body = new ByteArrayOutputStream();
  }

  private final DataInputStream in;
  private final DataOutputStream out;
  private final Map<Integer, Lane> lanes = new HashMap<>();
  private int chunkBytes = DEFAULT_CHUNK_BYTES;
  private int maxPendingBytes;
  private long windowBytes = 2_500_000;
  private long receivedBytes;
  private long acknowledgedBytes;
  private boolean repeatsExtendedTime;

  ChunkStream(InputStream in, OutputStream out, int maxPendingBytes) {
    this.in = new DataInputStream(new BufferedInputStream(in, 64 * 1024));
    this.out = new DataOutputStream(new BufferedOutputStream(out));
    this.maxPendingBytes = maxPendingBytes;
  }

  /** Bounds the unfinished messages of all lanes together. */
  void setMaxPendingBytes(int bytes) {
    maxPendingBytes = bytes;
  }

  /** The plain handshake. Its zero version tells a client not to look for a digest. */
  void shakeHands() throws IOException {
    if (in.readUnsignedByte() != VERSION) {
      throw new ProtocolException("it does not speak plain RTMP");
    }
    byte[] challenge = readBytes(HANDSHAKE_BYTES);
    out.write(VERSION);
    out.write(new byte[HANDSHAKE_BYTES]);
    out.write(challenge);
    out.flush();
    readBytes(HANDSHAKE_BYTES);
  }

  /** The next message that is not about the chunk stream itself. */
  Message read() throws IOException {
    while (true) {
      Message message = readChunk();
      if (receivedBytes - acknowledgedBytes >= windowBytes) {
        acknowledgedBytes = receivedBytes;
        write(ACKNOWLEDGEMENT, 0, ByteBuffer.allocate(4).putInt((int) receivedBytes).array());
      }
      if (message != null && !obey(message)) {
        return message;
      }
    }
  }

  void write(int type, int streamId, byte[] body) throws IOException {
    int lane = type <= 6 ? 2 : 3; // Protocol control has a lane of its own.
    out.writeInt(lane << 24);
    out.writeInt(body.length << 8 | type);
    out.writeInt(Integer.reverseBytes(streamId));
    for (int offset = 0; offset < body.length; offset += DEFAULT_CHUNK_BYTES) {
      if (offset > 0) {
        out.write(0xC0 | lane);
      }
      out.write(body, offset, Math.min(DEFAULT_CHUNK_BYTES, body.length - offset));
    }
    out.flush();
  }

  private boolean obey(Message message) throws ProtocolException {
    if (message.type() != CHUNK_SIZE && message.type() != ABORT && message.type() != WINDOW_SIZE) {
      return false;
    }
    int value = message.body().length < 4 ? -1 : ByteBuffer.wrap(message.body()).getInt();
    if (value <= 0) {
      throw new ProtocolException("it sent a malformed control message");
    }
    switch (message.type()) {
      case CHUNK_SIZE -> chunkBytes = value;
      case WINDOW_SIZE -> windowBytes = value;
      default -> lanes.getOrDefault(value, new Lane()).body.reset();
    }
    return true;
  }

  private @Nullable Message readChunk() throws IOException {
    int first = readNumber(1);
    int id =
        switch (first & 63) {
          case 0 -> 64 + readNumber(1);
          case 1 -> 64 + readNumber(1) + 256 * readNumber(1);
          default -> first & 63;
        };
    Lane lane = lanes.computeIfAbsent(id, unused -> new Lane());
    readHeader(first >> 6, lane);
    int count = Math.min(chunkBytes, lane.length - lane.body.size());
    int pending = lanes.values().stream().mapToInt(each -> each.body.size()).sum();
    if (lanes.size() > MAX_LANES || pending + count > maxPendingBytes) {
      throw new ProtocolException("it sent more than " + maxPendingBytes + " bytes at once");
    }
    lane.body.writeBytes(readBytes(count));
    if (lane.body.size() < lane.length) {
      return null;
    }
    Message message = new Message(lane.type, lane.timestamp, lane.body.toByteArray());
    lane.body = new ByteArrayOutputStream();
    return message;
  }

  private void readHeader(int format, Lane lane) throws IOException {
    if (format <= 2) {
      lane.timeField = readNumber(3);
      lane.extended = lane.timeField == EXTENDED_TIME;
    }
    if (format <= 1) {
      lane.length = readNumber(3);
      lane.type = readNumber(1);
      lane.body.reset();
    }
    if (format == 0) {
      readNumber(4); // The message stream: a publisher has only one.
    }
    if (lane.extended && (format <= 2 || hasRepeatedTime(lane))) {
      int time = readNumber(4);
      lane.timeField = lane.body.size() == 0 ? time : lane.timeField;
    }
    if (lane.body.size() == 0) {
      lane.timestamp = format == 0 ? lane.timeField : lane.timestamp + lane.timeField;
    }
  }

  /**
   * Whether a chunk without a header of its own repeats the extended timestamp. The specification
   * first said that it must not and then that it must, so senders differ.
   */
  private boolean hasRepeatedTime(Lane lane) throws IOException {
    if (lane.body.size() == 0) {
      return repeatsExtendedTime || comesNext(lane.timeField);
    }
    repeatsExtendedTime = comesNext(lane.timeField) || comesNext(lane.timestamp);
    return repeatsExtendedTime;
  }

  /** Looks no further than the first byte that differs, as the next may be long in coming. */
  private boolean comesNext(int value) throws IOException {
    in.mark(Integer.BYTES);
    boolean matches = true;
    for (int shift = 24; matches && shift >= 0; shift -= 8) {
      matches = in.read() == (value >>> shift & 0xFF);
    }
    in.reset();
    return matches;
  }

  private int readNumber(int bytes) throws IOException {
    int value = 0;
    for (int i = 0; i < bytes; i++) {
      value = value << 8 | in.readUnsignedByte();
    }
    receivedBytes += bytes;
    return value;
  }

  private byte[] readBytes(int count) throws IOException {
    byte[] bytes = new byte[count];
    in.readFully(bytes);
    receivedBytes += count;
    return bytes;
  }
}
