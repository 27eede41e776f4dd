package org.coppice.source.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.coppice.media.convert.TestPattern;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;
import org.coppice.node.Threads;
import org.coppice.node.dashboard.Copyable;
import org.coppice.overlay.identity.SigningKey;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class NetworkInputTest {
  private static byte[] pattern;

  private final BlockingQueue<byte[]> received = new LinkedBlockingQueue<>();
  private final List<AutoCloseable> open = new ArrayList<>();
  private final AtomicInteger requests = new AtomicInteger();

  @BeforeAll
  static void recordPattern() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (TestPattern source = new TestPattern(200_000, out::writeBytes)) {
      for (int i = 0; i < 30; i++) {
        source.writeFrame(LocalTime.NOON);
      }
    }
    pattern = out.toByteArray();
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
  }

  private Input open(String name) throws IOException {
    Input input = new InputOptions(InputName.parse(name), false, null).open();
    open.add(input);
    return input;
  }

  /** Starts a UDP input, and returns a socket that sends to it. */
  private DatagramChannel startUdp() throws IOException {
    Input input = open("udp://:0");
    Threads.start("input", new FutureTask<>(() -> run(input)));
    int port = URI.create(input.encoderSettings(false).get(0).text()).getPort();
    DatagramChannel sender = DatagramChannel.open();
    open.add(sender);
    return sender.connect(new InetSocketAddress("127.0.0.1", port));
  }

  /** Returns how many keyframes the input gave. */
  private long run(Input input) throws IOException, InterruptedException {
    input.run(() -> received::add);
    TsScanner scanner = new TsScanner();
    return received.stream()
        .flatMap(packets -> scanner.scan(packets).stream())
        .filter(TsScanner.Span::isKeyframe)
        .count();
  }

  private byte[] take(int bytes) throws InterruptedException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    while (out.size() < bytes) {
      out.writeBytes(received.take());
    }
    return out.toByteArray();
  }

  /** Serves a playlist, which may differ from one request to the next, and the pattern. */
  private String serve(IntFunction<String> playlists) throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/",
        exchange -> {
          byte[] body = pattern;
          if (exchange.getRequestURI().getPath().contains("hush")) {
            String list = playlists.apply(requests.getAndIncrement());
            body =
                list == null
                    ? null
                    : ("#EXTM3U\n#EXT-X-TARGETDURATION:1\n" + list)
                        .getBytes(StandardCharsets.UTF_8);
          }
          exchange.sendResponseHeaders(body == null ? 404 : 200, body == null ? -1 : body.length);
          exchange.getResponseBody().write(body == null ? new byte[0] : body);
          exchange.close();
        });
    server.start();
    open.add(() -> server.stop(0));
    return "http://me:hush@127.0.0.1:" + server.getAddress().getPort() + "/hush.m3u8";
  }

  @ParameterizedTest
  @CsvSource({"0, 1316", "0, 1472", "0, 188", "12, 1316"})
  void udpPassesThroughHoweverItIsCutAndAfterJunk(int rtpHeader, int size) throws Exception {
    DatagramChannel sender = startUdp();
    byte[] stream = Arrays.copyOf(pattern, 70 * TsPacket.BYTES);
    sender.write(ByteBuffer.wrap(new byte[300]));
    for (int offset = 0; offset < stream.length; offset += size) {
      ByteBuffer datagram = ByteBuffer.allocate(2000).putShort((short) 0x8021).position(rtpHeader);
      sender.write(datagram.put(stream, offset, Math.min(size, stream.length - offset)).flip());
    }
    assertThat(take(stream.length)).isEqualTo(stream);
  }

  @ParameterizedTest
  @ValueSource(strings = {"udp", "rtmp", "srt"})
  void aPortInUseIsFoundAtOnce(String scheme) throws IOException {
    Input first = open(scheme.equals("rtmp") ? "rtmp://:0" : "udp://:0");
    int port = URI.create(first.encoderSettings(false).get(0).text()).getPort();
    assertThatThrownBy(() -> open(scheme + "://:" + port))
        .hasMessageContaining("127.0.0.1:" + port)
        .hasMessageEndingWith("name another port in INPUT");
  }

  @Test
  void aStreamKeyThatIsNotGivenLastsAsLongAsTheChannel(@TempDir Path state) throws IOException {
    List<String> keys = new ArrayList<>();
    for (int seed : new int[] {1, 1, 2}) {
      Input input = open("rtmp://:0");
      input.useChannelKey(new SigningKey(Arrays.copyOf(new byte[] {(byte) seed}, 32)), state);
      String key = input.encoderSettings(true).get(1).text();
      assertThat(input.encoderSettings(false).toString()).doesNotContain(key);
      keys.add(key);
    }
    assertThat(keys.get(0)).hasSize(24).isEqualTo(keys.get(1)).isNotEqualTo(keys.get(2));
  }

  @Test
  void aRecordingInHlsPlaysOnceAndEnds() throws Exception {
    assertThat(run(open(serve(n -> "#EXTINF:1,\na.ts\n#EXTINF:1,\nb.ts\n#EXT-X-ENDLIST\n"))))
        .isEqualTo(2);
  }

  @Test
  void neitherAPlaylistNorItsSegmentsNeedAnExtension() throws Exception {
    String url = serve(n -> "#EXTINF:1,\na\n#EXTINF:1,\nb.php?n=1\n#EXT-X-ENDLIST\n");
    assertThat(run(open(url.replace(".m3u8", "")))).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "correct-horse!, correct-horse!,",
    "a%20b=c/d:e%3Ff%23g, a+b=c/d:e?f#g,",
    "100%25-horse, 100%-horse,",
    "horse%26staple, , horse&staple",
    "horse%2Bstaple, , horse+staple",
    "horse%2541-staple, , horse%41-staple"
  })
  void anSrtPassphraseIsShownAsEncodersReadIt(String given, String inAddress, String apart)
      throws IOException {
    Input input = open("srt://:0?passphrase=" + given);
    List<String> shown = input.encoderSettings(true).stream().map(Copyable::text).toList();
    assertThat(shown.get(0).replaceFirst("srt://127.0.0.1:\\d+", ""))
        .isEqualTo(inAddress == null ? "" : "?passphrase=" + inAddress);
    assertThat(shown.subList(1, shown.size())).isEqualTo(Stream.ofNullable(apart).toList());
    assertThat(input.encoderSettings(false).toString()).doesNotContain("horse", "b=c");
  }

  @Test
  void aWildcardIsShownAsAnAddressOfThisComputer() throws IOException {
    String host = URI.create("udp://" + Ports.target(new InetSocketAddress(1234))).getHost();
    assertThat(host).matches("[0-9.]+");
    assertThat(NetworkInterface.getByInetAddress(InetAddress.getByName(host))).isNotNull();
  }

  @Test
  void aLivePlaylistIsAskedForThroughAnOutageUntilItIsClosed() throws Exception {
    String live = "#EXTINF:1,\na.ts\n#EXTINF:1,\nb.ts\n";
    Input input = open(serve(n -> n == 0 ? live : n < 3 ? null : live + "#EXT-X-ENDLIST\n"));
    assertThat(run(input)).isEqualTo(2);
    assertThat(requests.get()).isGreaterThanOrEqualTo(4);
  }

  @Test
  void aPlaylistCannotPutALocalFileOnAir(@TempDir Path folder) throws IOException {
    Path file = Files.write(folder.resolve("private.ts"), pattern);
    Input input = open(serve(n -> "#EXTINF:1,\nfile:" + file + "\n#EXT-X-ENDLIST\n"));
    assertThatThrownBy(() -> run(input)).isInstanceOf(IOException.class);
    assertThat(received).isEmpty();
  }

  @Test
  void anAddressThatNeverPlayedFailsWithoutItsSecrets() throws IOException {
    Input input = open(serve(n -> null));
    assertThatThrownBy(() -> run(input))
        .hasMessageContaining("404")
        .hasMessageNotContaining("hush");
  }
}
