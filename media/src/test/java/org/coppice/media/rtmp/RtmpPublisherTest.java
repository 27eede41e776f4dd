package org.coppice.media.rtmp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ProtocolException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.coppice.media.convert.Converter;
import org.coppice.media.convert.Recordings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class RtmpPublisherTest {
  private static final int FLV_HEADER_BYTES = 13;

  private final List<String> notes = new ArrayList<>();

  /** A client's side of a session, with every command in one chunk. */
  private static ByteArrayOutputStream session(String application, String key) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(3);
    out.writeBytes(new byte[2 * 1536]);
    ChunkStream chunks = new ChunkStream(InputStream.nullInputStream(), out, 0);
    chunks.write(20, 0, Amf.encode("connect", 1, Map.of("app", application)));
    chunks.write(20, 0, Amf.encode("createStream", 2, Amf.NULL));
    chunks.write(20, 1, Amf.encode("publish", 3, Amf.NULL, key, "live"));
    return out;
  }

  private byte[] receive(byte[] sent) throws IOException {
    InputStream in = new ByteArrayInputStream(sent);
    return RtmpPublisher.accept(in, OutputStream.nullOutputStream(), "live/key", notes::add)
        .readAllBytes();
  }

  @Test
  void whatFfmpegPublishesPlays() throws Exception {
    byte[] pattern = Recordings.pattern(20);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      FutureTask<Object> encoder =
          new FutureTask<>(
              () -> {
                String url = "rtmp://127.0.0.1:" + server.getLocalPort() + "/live/key";
                Recordings.remux(pattern, "flv", url, 0);
                return null;
              });
      new Thread(encoder).start();
      try (Socket client = server.accept()) {
        InputStream flv =
            RtmpPublisher.accept(
                client.getInputStream(), client.getOutputStream(), "live/key", notes::add);
        new Converter(0, note -> {}).convert(flv, out::writeBytes);
      }
      encoder.get();
    }
    assertThat(Recordings.play(out.toByteArray())).isEqualTo("h264 640x360 x20, aac");
  }

  @ParameterizedTest
  @CsvSource({
    "live, other",
    "live, ke",
    "live, keyy",
    "live, ''",
    "other, key",
    "live/ke, y",
    "live, ?key"
  })
  void aWrongKeyOrPathIsRefused(String application, String key) {
    assertThatThrownBy(() -> receive(session(application, key).toByteArray()))
        .isInstanceOf(ProtocolException.class)
        .hasMessage("its stream key, or the path before it, is wrong");
  }

  @Test
  void shortHeadersInterleavingAndExtendedTimestampsAreRead() throws IOException {
    ByteArrayOutputStream sent = session("live", "key");
    String chunks =
        "02 000000 000004 01 00000000 00000002" // Chunks of two bytes from now on.
            + "06 ffffff 000003 09 01000000 01000000 17bb" // Video, with an extended timestamp,
            + "04 000005 000001 08 01000000 11" // interrupted by sound.
            + "c6 01000000 cc"
            + "84 00000a 22" // Only a time step,
            + "c4 33"; // and the same step again.
    sent.writeBytes(HexFormat.of().parseHex(chunks.replace(" ", "")));
    byte[] flv = receive(sent.toByteArray());
    String tags =
        "08 000001 000005 00 000000 11 0000000c"
            + "09 000003 000000 01 000000 17bbcc 0000000e"
            + "08 000001 00000f 00 000000 22 0000000c"
            + "08 000001 000019 00 000000 33 0000000c";
    assertThat(HexFormat.of().formatHex(flv, FLV_HEADER_BYTES, flv.length))
        .isEqualTo(tags.replace(" ", ""));
  }

  @ParameterizedTest
  @CsvSource({
    "live/key, ''",
    "live/key/, ''",
    "live/key, key",
    "'', live/key",
    "/live/, /key",
    "live?a=b, key?c=d"
  })
  void theKeyIsTakenWhereverItWasPasted(String application, String key) throws IOException {
    assertThat(receive(session(application, key).toByteArray())).hasSize(FLV_HEADER_BYTES);
  }

  @ParameterizedTest
  @CsvSource({"01000000, 01000000", "'', ''"})
  void anExtendedTimestampMayBeRepeatedOrNot(String inMessage, String inNext) throws IOException {
    String chunks =
        "02 000000 000004 01 00000000 00000002"
            + ("06 ffffff 000003 09 01000000 01000000 1701 c6" + inMessage + "01")
            + ("c6" + inNext + "2702 c6" + inMessage + "03");
    assertThat(tagsOf(chunks))
        .isEqualTo(
            plain(
                "09 000003 000000 01 000000 170101 0000000e 09 000003 000000 02 000000 270203 0000000e"));
  }

  @Test
  void anAggregatesPartsAreTimedFromItsOwnTimestampAndACutOffOneIsDropped() throws IOException {
    String chunks =
        "04 000100 00002c 16 01000000"
            + "08 000001 000005 00 000000 22 0000000c"
            + "09 000001 000009 00 000000 27 0000000c"
            + "09 000009 000009 00 000000 27";
    assertThat(tagsOf(chunks))
        .isEqualTo(
            plain("08 000001 000100 00 000000 22 0000000c 09 000001 000104 00 000000 27 0000000c"));
  }

  @ParameterizedTest
  @CsvSource({
    "08, ff01020304, sound",
    "08, 9141424344, sound",
    "09, 1d01020304, picture",
    "09, 9141424344, picture"
  })
  void anUnknownCodecIsLeftOutAndSaidOnce(String type, String body, String track)
      throws IOException {
    String unknown = "04 000000 000005" + type + "01000000" + body;
    String hevc = "04 000000 000005 09 01000000 9168766331";
    assertThat(tagsOf(unknown + hevc + unknown))
        .isEqualTo(plain("09 000005 000000 00 000000 9168766331 00000010"));
    assertThat(notes).singleElement().asString().contains(track + " is left out");
  }

  @Test
  void aCommandOfAmf3EndsTheStreamAndOneThatCannotBeReadDoesNot() throws IOException {
    String sound = "04 000000 000001 08 01000000 22";
    String unreadable = "03 000000 000001 14 00000000 7f";
    String deleteStream = "03 000000 000010 11 00000000 00 02000c 64656c65746553747265616d";
    assertThat(tagsOf(unreadable + sound + deleteStream + sound))
        .isEqualTo(plain("08 000001 000000 00 000000 22 0000000c"));
  }

  private String tagsOf(String chunks) throws IOException {
    ByteArrayOutputStream sent = session("live", "key");
    sent.writeBytes(HexFormat.of().parseHex(plain(chunks)));
    byte[] flv = receive(sent.toByteArray());
    return HexFormat.of().formatHex(flv, FLV_HEADER_BYTES, flv.length);
  }

  private static String plain(String hex) {
    return hex.replace(" ", "");
  }

  @Test
  void aStrangerCannotMakeItHoldMuchMemory() {
    ByteBuffer sent = ByteBuffer.allocate(100_000).put((byte) 3).position(1 + 2 * 1536);
    sent.put(HexFormat.of().parseHex("0200000000000401000000007fffffff03000000ffffff1400000000"));
    assertThatThrownBy(() -> receive(sent.array())).hasMessageContaining("16384 bytes at once");
  }

  @Test
  void damagedSessionsFailOnlyWithIoExceptions() throws IOException {
    int refused = 0;
    for (int seed = 0; seed < 2000; seed++) {
      Random random = new Random(seed);
      byte[] sent = session("live", "key").toByteArray();
      for (int i = 0; i < 3; i++) {
        sent[random.nextInt(1 + 2 * 1536, sent.length)] = (byte) random.nextInt(24);
      }
      try {
        receive(sent);
      } catch (IOException expected) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(1000);
  }
}
