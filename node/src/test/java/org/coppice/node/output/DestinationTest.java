package org.coppice.node.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.coppice.overlay.identity.HostPort;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DestinationTest {
  @TempDir Path folder;

  @Test
  void udpIsReadAsVlcAndFfmpegWriteIt() {
    assertThat(
            Stream.of("udp://[::1]:5000", "UDP://@[::1]:5000/", "udp://[::1]:5000?pkt_size=1316")
                .map(Destination::parse))
        .containsOnly(new Destination.Udp(new HostPort("::1", 5000)));
  }

  @Test
  void anotherSchemeIsNotTakenForAFileName() {
    for (String wrong : List.of("rtmp://host/live", "udp://host", "udp:", "udp://host:0", " ")) {
      assertThatThrownBy(() -> Destination.parse(wrong))
          .isInstanceOf(IllegalArgumentException.class);
    }
    assertThat(Destination.parse("C:\\clips\\é 1.ts")).isInstanceOf(Destination.File.class);
  }

  @Test
  void aRecordingIsReplacedOnlyOnRequestAndOnlyOnceTheStreamComes() throws IOException {
    Path file = Files.write(folder.resolve("old.ts"), new byte[1000]);
    Destination old = new Destination.File(file);
    assertThatThrownBy(() -> old.open(false)).hasMessageContaining("--overwrite");

    try (Sink sink = old.open(true)) {
      assertThat(file).hasSize(1000);
      sink.write(new byte[188]);
    }
    assertThat(file).hasSize(188);
  }

  @Test
  void twoPlayersCannotShareAFileThatIsStillEmpty() throws IOException {
    Destination file = new Destination.File(folder.resolve("new.ts"));
    Sink first = file.open(false);
    assertThatThrownBy(() -> file.open(false)).hasMessageContaining("another program");
    first.close();
  }

  @Test
  void ifOneOutputCannotBeOpenedNoFileIsLeftBehind() {
    List<Destination> both =
        List.of(
            new Destination.File(folder.resolve("a.ts")),
            new Destination.File(folder.resolve("no/b.ts")));

    assertThatThrownBy(() -> Destination.openAll(both, false))
        .hasMessageContaining("no such file or folder");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void udpCarriesUpToSevenWholePacketsADatagram() throws IOException {
    byte[] packets = new byte[16 * 188];
    new Random(1).nextBytes(packets);
    ByteArrayOutputStream received = new ByteArrayOutputStream();
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"));
        Sink sink = Destination.parse("udp://127.0.0.1:" + socket.getLocalPort()).open(false)) {
      socket.setSoTimeout(30_000);
      sink.write(packets);
      for (int count : new int[] {7, 7, 2}) {
        DatagramPacket datagram = new DatagramPacket(new byte[2000], 2000);
        socket.receive(datagram);
        assertThat(datagram.getLength()).isEqualTo(count * 188);
        received.write(datagram.getData(), 0, datagram.getLength());
      }
    }
    assertThat(received.toByteArray()).isEqualTo(packets);
  }
}
