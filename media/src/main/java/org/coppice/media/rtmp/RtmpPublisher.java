package org.coppice.media.rtmp;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coppice.media.BlockInputStream;
import org.jspecify.annotations.Nullable;

/** One encoder's connection, read as an FLV file. */
public final class RtmpPublisher extends BlockInputStream {
  private static final int PEER_BANDWIDTH = 6;
  private static final int AMF3_DATA = 15;
  private static final int AMF3_COMMAND = 17;
  private static final int COMMAND = 20;
  private static final int AGGREGATE = 22;
  private static final int STREAM_ID = 1;
  private static final int WINDOW_BYTES = 2_500_000;
  private static final int MAX_SETUP_MESSAGES = 64;
  private static final int MAX_SETUP_BYTES = 16 * 1024;
  private static final int MAX_MEDIA_BYTES = 1 << 24;

  private final ChunkStream chunks;
  private final FlvWriter flv;
  private String application = "";
  private boolean headerSent;
  private boolean ended;

  private RtmpPublisher(ChunkStream chunks, Consumer<String> notes) {
    flv = new FlvWriter(notes);
    this.chunks = chunks;
  }

  /**
   * Talks to a client until it may publish. The caller bounds the time, and closes the streams.
   *
   * @param path {@code APP/KEY}; clients differ in where they split a longer one
   * @param notes told, in a line fit to show, of a track that is left out
   * @throws ProtocolException if the client is refused, with a reason that quotes nothing it sent
   */
  public static RtmpPublisher accept(
      InputStream in, OutputStream out, String path, Consumer<String> notes) throws IOException {
    RtmpPublisher publisher = new RtmpPublisher(new ChunkStream(in, out, MAX_SETUP_BYTES), notes);
    publisher.chunks.shakeHands();
    for (int i = 0; i < MAX_SETUP_MESSAGES; i++) {
      ChunkStream.Message message = publisher.readMessage();
      if (message.type() == COMMAND && publisher.answer(Amf.decode(message.body()), path)) {
        publisher.chunks.setMaxPendingBytes(MAX_MEDIA_BYTES);
        return publisher;
      }
    }
    throw new ProtocolException("it never asked to publish");
  }

  @Override
  protected @Nullable ByteBuffer nextBlock() throws IOException {
    if (!headerSent) {
      headerSent = true;
      return FlvWriter.header();
    }
    if (ended) {
      return null;
    }
    ChunkStream.Message message;
    try {
      message = readMessage();
    } catch (EOFException closed) {
      return null;
    }
    if (message.type() == AGGREGATE) {
      flv.addAggregate(message);
    } else if (message.type() == COMMAND) {
      ended = Amf.lengthOfLeading("deleteStream", message.body()) > 0;
    } else {
      flv.add(message);
    }
    return flv.take();
  }

  /** What a client of AMF3 sends here is AMF0 all the same, after one byte that says so. */
  private ChunkStream.Message readMessage() throws IOException {
    ChunkStream.Message message = chunks.read();
    byte[] body = message.body();
    if ((message.type() != AMF3_COMMAND && message.type() != AMF3_DATA) || body.length == 0) {
      return message;
    }
    return new ChunkStream.Message(
        message.type() == AMF3_COMMAND ? COMMAND : FlvWriter.DATA,
        message.timestamp(),
        Arrays.copyOfRange(body, 1, body.length));
  }

  /** Returns whether the client may now publish. */
  private boolean answer(List<Object> command, String path) throws IOException {
    if (command.size() < 3) {
      return false;
    }
    Object transaction = command.get(1);
    switch (command.get(0).toString()) {
      case "connect" -> connect(transaction, command.get(2));
      case "createStream" ->
          chunks.write(COMMAND, 0, Amf.encode("_result", transaction, Amf.NULL, STREAM_ID));
      case "publish" -> {
        publish(command.size() > 3 ? command.get(3).toString() : "", path);
        return true;
      }
      case "play" -> throw new ProtocolException("it wants to play, and this port only takes in");
      default -> {} // Clients do not wait for an answer to releaseStream or FCPublish.
    }
    return false;
  }

  private void connect(Object transaction, Object settings) throws IOException {
    if (settings instanceof Map<?, ?> fields && fields.get("app") instanceof String name) {
      application = name;
    }
    chunks.write(ChunkStream.WINDOW_SIZE, 0, ByteBuffer.allocate(4).putInt(WINDOW_BYTES).array());
    byte dynamicLimit = 2;
    chunks.write(
        PEER_BANDWIDTH, 0, ByteBuffer.allocate(5).putInt(WINDOW_BYTES).put(dynamicLimit).array());
    Map<String, Object> server = Map.of("fmsVer", "FMS/3,0,1,123", "capabilities", 31);
    Map<String, Object> result = status("status", "NetConnection.Connect.Success", "Connected");
    chunks.write(COMMAND, 0, Amf.encode("_result", transaction, server, result));
  }

  private void publish(String key, String path) throws IOException {
    // The key may stand in the server's address, and either part may bring a query.
    boolean right =
        Stream.of(application + "/" + key, bare(application) + "/" + bare(key), bare(application))
            .anyMatch(given -> MessageDigest.isEqual(normalized(given), normalized(path)));
    Map<String, Object> result =
        right
            ? status("status", "NetStream.Publish.Start", "Publishing")
            : status("error", "NetStream.Publish.BadName", "Wrong stream key");
    chunks.write(COMMAND, STREAM_ID, Amf.encode("onStatus", 0, Amf.NULL, result));
    if (!right) {
      throw new ProtocolException("its stream key, or the path before it, is wrong");
    }
  }

  private static Map<String, Object> status(String level, String code, String description) {
    return Map.of("level", level, "code", code, "description", description);
  }

  private static String bare(String part) {
    return part.split("\\?", 2)[0];
  }

  private static byte[] normalized(String path) {
    return Arrays.stream(path.split("/"))
        .map(String::strip)
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("/"))
        .getBytes(StandardCharsets.UTF_8);
  }
}
