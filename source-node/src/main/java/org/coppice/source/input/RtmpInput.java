package org.coppice.source.input;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.Socket;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import org.coppice.media.Ffmpeg;
import org.coppice.media.convert.Converter;
import org.coppice.media.rtmp.RtmpPublisher;
import org.coppice.node.Threads;
import org.coppice.node.dashboard.Copyable;
import org.coppice.node.keys.StateFolder;
import org.coppice.node.text.Failures;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.source.feed.Pace;
import org.coppice.source.feed.Takes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens for encoders that publish over RTMP. It never ends. */
final class RtmpInput implements Input {
  private static final Logger LOG = LoggerFactory.getLogger(RtmpInput.class);
  private static final int MAX_STRANGERS = 16;
  private static final int SILENCE_MS = 20_000;
  private static final long REFUSAL_LOG_GAP_NS = Nanos.seconds(5);

  private final ServerSocketChannel server = ServerSocketChannel.open();
  private final InetSocketAddress bound;
  private final String application;
  private final Converter converter;
  private String key;
  private @Nullable Path keyFile;

  /** Connections that have not shown the key. The oldest makes room, so idlers lock nobody out. */
  private final Deque<SocketChannel> strangers = new ArrayDeque<>();

  private long refusalLoggedNs = System.nanoTime() - REFUSAL_LOG_GAP_NS;

  RtmpInput(InputName.Rtmp name, Converter converter) throws IOException {
    this.converter = converter;
    application = name.application();
    key = name.key();
    bound = Ports.bind(server, Ports.resolve(name.address()), "RTMP");
  }

  @Override
  public Pace pace() {
    // FFmpeg without -re publishes a file as fast as it can.
    return Pace.UNKNOWN;
  }

  @Override
  public boolean listens() {
    return true;
  }

  @Override
  public void useChannelKey(SigningKey channelKey, Path stateFolder) throws IOException {
    if (key.isEmpty()) {
      // Ed25519 signs alike every time, so OBS keeps working across restarts.
      byte[] signature = channelKey.sign("coppice/1 stream key".getBytes(StandardCharsets.UTF_8));
      key = HexFormat.of().formatHex(Sha256.of(signature), 0, 12);
      keyFile = stateFolder.resolve("stream-key-" + bound.getPort());
      try {
        StateFolder.replace(keyFile, key + "\n");
      } catch (IOException failed) {
        throw Failures.of("cannot write the stream key to " + keyFile, failed);
      }
    }
  }

  @Override
  public List<Copyable> encoderSettings(boolean showSecrets) {
    String where = keyFile == null ? "(the last part of INPUT)" : "(in the file " + keyFile + ")";
    return List.of(
        new Copyable(Ports.OBS_SERVER, "rtmp://" + Ports.target(bound) + "/" + application),
        Copyable.secret("OBS stream key", showSecrets ? key : where));
  }

  @Override
  public void run(Takes takes) throws IOException {
    Ffmpeg.load();
    CurrentEncoder currentEncoder = new CurrentEncoder(converter, takes);
    try {
      while (true) {
        SocketChannel client = server.accept();
        admit(client);
        Threads.start("rtmp", () -> serve(client, currentEncoder));
      }
    } finally {
      currentEncoder.close();
    }
  }

  @Override
  public synchronized void close() throws IOException {
    server.close();
    for (SocketChannel stranger : strangers) {
      stranger.close();
    }
  }

  private void serve(SocketChannel client, CurrentEncoder currentEncoder) {
    Socket socket = client.socket();
    String host = socket.getInetAddress().getHostAddress();
    try (client) {
      socket.setSoTimeout(SILENCE_MS);
      socket.setTcpNoDelay(true);
      RtmpPublisher publisher =
          RtmpPublisher.accept(
              socket.getInputStream(),
              socket.getOutputStream(),
              application + "/" + key,
              LOG::warn);
      forget(client);
      currentEncoder.perform("An RTMP encoder at " + host, publisher);
    } catch (ProtocolException refused) {
      logRefusal(host, refused);
    } catch (IOException gone) {
      LOG.debug("An RTMP client at {} left early: {}", host, Failures.reason(gone));
    } finally {
      forget(client);
    }
  }

  private synchronized void admit(SocketChannel client) throws IOException {
    strangers.add(client);
    if (strangers.size() > MAX_STRANGERS) {
      strangers.remove().close();
    }
  }

  private synchronized void forget(SocketChannel client) {
    strangers.remove(client);
  }

  private synchronized void logRefusal(String host, ProtocolException reason) {
    long nowNs = System.nanoTime();
    if (nowNs - refusalLoggedNs >= REFUSAL_LOG_GAP_NS) {
      refusalLoggedNs = nowNs;
      LOG.warn("Refused an RTMP client at {}: {}", host, reason.getMessage());
    }
  }
}
