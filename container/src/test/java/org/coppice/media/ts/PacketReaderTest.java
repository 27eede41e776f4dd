package org.coppice.media.ts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PacketReaderTest {
  private static byte[] packets(int count) {
    byte[] bytes = new byte[count * TsPacket.BYTES];
    new Random(count).nextBytes(bytes);
    for (int i = 0; i < count; i++) {
      bytes[i * TsPacket.BYTES] = TsPacket.SYNC;
    }
    return bytes;
  }

  /** Yields the bytes in reads of any size. */
  private static InputStream trickle(byte[] bytes, Random random) {
    return new ByteArrayInputStream(bytes) {
      @Override
      public synchronized int read(byte[] into, int offset, int length) {
        return super.read(into, offset, Math.min(length, 1 + random.nextInt(700)));
      }
    };
  }

  private static byte[] readAll(InputStream in) throws IOException {
    PacketReader reader = new PacketReader(in);
    assertThat(reader.isTransportStream()).isTrue();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    reader.copyTo(out::writeBytes);
    return out.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "4, 0", "0, 16"})
  void packetsComeOutBareHoweverTheReadsFall(int before, int after) throws IOException {
    byte[] packets = packets(40);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    for (int offset = 0; offset < packets.length; offset += TsPacket.BYTES) {
      file.writeBytes(new byte[before]);
      file.write(packets, offset, TsPacket.BYTES);
      file.writeBytes(new byte[after]);
    }
    for (int seed = 0; seed < 3000; seed++) {
      byte[] read = readAll(trickle(file.toByteArray(), new Random(seed)));
      assertThat(Arrays.equals(read, packets)).as("seed %d", seed).isTrue();
    }
  }

  @Test
  void junkBetweenPacketsAndACutOffEndAreDropped() throws IOException {
    byte[] packets = packets(12);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(new byte[50]);
    file.writeBytes(packets);
    file.writeBytes(new byte[] {1, TsPacket.SYNC, 2});
    file.writeBytes(packets);
    file.write(packets, 0, 100);
    assertThat(readAll(new ByteArrayInputStream(file.toByteArray())))
        .hasSize(2 * packets.length)
        .startsWith(packets)
        .endsWith(packets);
  }

  @Test
  void aLiveWritersFirstPacketsWaitForNoOthers() throws IOException {
    InputStream silence =
        new InputStream() {
          @Override
          public int read() {
            throw new AssertionError("it waited");
          }
        };
    PacketReader reader =
        new PacketReader(new SequenceInputStream(new ByteArrayInputStream(packets(2)), silence));
    assertThat(reader.isTransportStream()).isTrue();
    assertThat(reader.read()).isEqualTo(packets(2));
  }

  @Test
  void anotherFormatIsHandedOnFromItsFirstByte() throws IOException {
    byte[] gif = Arrays.copyOf("GIF89a".getBytes(StandardCharsets.US_ASCII), 5000);
    PacketReader reader = new PacketReader(trickle(gif, new Random(1)));
    assertThat(reader.isTransportStream()).isFalse();
    assertThat(reader.rewound().readAllBytes()).isEqualTo(gif);
  }
}
