package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.overlay.time.Nanos;

/**
 * Sends H.264 and AAC as a live encoder would. Each picture shows its own number in bars, so a page
 * can say when it went in. The picture is tiny and padded to the rate, so decoding costs next to
 * nothing.
 */
final class Camera implements Closeable {
  private static final int FRAMES_A_SECOND = 30;
  private static final int CLIP_SECONDS = 8;
  private static final int BITS = 8;
  private static final int PACKET_BYTES = 188;
  private static final int VIDEO_PID = 0x100;

  /** For a page: when its next picture is shown, and that picture's number; null if none comes. */
  private static final String NEXT_PICTURE =
      """
      new Promise((resolve) => {
        const video = document.querySelector('video');
        setTimeout(resolve, video ? 1000 : 20);
        video?.requestVideoFrameCallback((now, frame) => {
          const canvas = new OffscreenCanvas(160, 90).getContext('2d');
          canvas.drawImage(video, 0, 0, 160, 90);
          let number = 0;
          for (let bit = 0; bit < 8; bit++) {
            number |= canvas.getImageData(20 * bit + 10, 45, 1, 1).data[0] > 128 ? 1 << bit : 0;
          }
          resolve([Date.now() + frame.expectedDisplayTime - performance.now(), number]);
        });
      })""";

  enum Scene {
    PLAIN,
    /** So that a rendition has something to spend its bitrate on. */
    GRAINY
  }

  /** A picture on a page's screen, by the calendar. */
  record Sighting(long atMs, double delaySeconds) {}

  private final DatagramSocket socket = new DatagramSocket();
  private final Path file;
  private volatile long startMs;

  Camera(Lab lab, Scene scene, int bitsPerSecond, int seconds)
      throws IOException, InterruptedException {
    StringBuilder bars = new StringBuilder("color=black:160x90:" + FRAMES_A_SECOND);
    for (int bit = 0; bit < BITS; bit++) {
      bars.append(
          text(",drawbox=%d:0:20:90:white:t=fill:enable='mod(floor(n/%d),2)'", 20 * bit, 1 << bit));
    }
    bars.append(scene == Scene.GRAINY ? ",scale=320:180,noise=alls=18:allf=t" : "");
    // The container and the sound take the rest.
    int video = (int) (0.965 * bitsPerSecond) - 80_000;
    lab.run(
        text(
            "ffmpeg -nostdin -v error -y -f lavfi -i %s -t %d -c:v libx264 -preset ultrafast -g 60"
                + " -b:v %3$d -minrate %3$d -maxrate %3$d -bufsize %4$d -x264-params nal-hrd=cbr clip.ts",
            bars, CLIP_SECONDS, video, video / 4));
    lab.run(
        text(
            "ffmpeg -nostdin -v error -y -stream_loop -1 -i clip.ts -f lavfi -i sine=440:r=48000 -t %d"
                + " -c:v copy -c:a aac -b:a 32k -muxdelay 0 -pes_payload_size 0 show.ts",
            seconds));
    file = lab.folder().resolve("show.ts");
  }

  void start(InetSocketAddress source) {
    new Thread(() -> send(source), "camera").start();
  }

  /** Waits for the page's next picture. */
  Sighting nextPicture(Lab lab, Tab tab) throws IOException, InterruptedException {
    Sighting[] seen = new Sighting[1];
    lab.await(
        "a picture",
        () -> {
          var answer = tab.eval(NEXT_PICTURE);
          if (!answer.isJsonNull()) {
            long atMs = answer.getAsJsonArray().get(0).getAsLong();
            long inputMs =
                startMs + answer.getAsJsonArray().get(1).getAsLong() * 1000 / FRAMES_A_SECOND;
            seen[0] =
                new Sighting(atMs, Math.floorMod(atMs - inputMs, CLIP_SECONDS * 1000) / 1000.0);
          }
          return !answer.isJsonNull();
        });
    return seen[0];
  }

  private void send(InetSocketAddress source) {
    startMs = System.currentTimeMillis();
    long startNs = System.nanoTime();
    byte[] datagram = new byte[7 * PACKET_BYTES];
    int filled = 0;
    long frames = 0;
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      for (byte[] packet = in.readNBytes(PACKET_BYTES);
          packet.length > 0;
          packet = in.readNBytes(PACKET_BYTES)) {
        boolean startsFrame =
            ((packet[1] & 0x5F) << 8 | (packet[2] & 0xFF)) == (0x4000 | VIDEO_PID);
        if (filled > 0 && (startsFrame || filled == datagram.length)) {
          socket.send(new DatagramPacket(datagram, filled, source));
          filled = 0;
        }
        if (startsFrame) {
          LockSupport.parkNanos(
              startNs + frames++ * Nanos.SECOND / FRAMES_A_SECOND - System.nanoTime());
        }
        System.arraycopy(packet, 0, datagram, filled, PACKET_BYTES);
        filled += PACKET_BYTES;
      }
    } catch (IOException closed) {
      // The trial is over. Were it not, the pages would starve and the trial would fail.
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
