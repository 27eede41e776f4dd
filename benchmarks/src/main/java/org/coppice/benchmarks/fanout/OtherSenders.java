package org.coppice.benchmarks.fanout;

import java.io.IOException;
import java.nio.file.Files;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.NumberedTs;
import org.coppice.benchmarks.lab.PacketTimes.Delays;
import org.coppice.benchmarks.lab.Probe;
import org.coppice.benchmarks.lab.Tunnel;
import org.coppice.overlay.time.Nanos;

/** The Gbit of stream that other senders deliver for each CPU-second of their process. */
final class OtherSenders {
  private static final String NGINX_CONFIG =
      """
      load_module /usr/lib/nginx/modules/ngx_rtmp_module.so;
      daemon off;
      master_process off;
      pid nginx.pid;
      events { worker_connections 1024; }
      rtmp {
        access_log off;
        server {
          listen 127.0.0.1:%d;
          chunk_size %d;
          ping 0;
          application live { live on; }
        }
      }
      """;

  private OtherSenders() {}

  /** The tool sends on one link only. A high rate keeps its timers from dominating the cost. */
  static double srt(Lab parent) throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      Probe probe = lab.own(new Probe(50_000_000));
      Tunnel tunnel = Tunnel.srt("127.0.0.1", Probe.OUTPUT, 120);
      lab.start(tunnel.receiver());
      LabProcess sender = lab.start(tunnel.sender());
      probe.start();
      lab.await("SRT to connect", probe.timeline()::hasOutput);
      Thread.sleep(2000);

      long fromNs = System.nanoTime();
      long cpuBeforeNs = sender.cpuNs();
      Thread.sleep(lab.seconds() * 1000L);
      long cpuNs = sender.cpuNs() - cpuBeforeNs;
      long toNs = System.nanoTime();
      Thread.sleep(500);
      Delays delays = probe.timeline().between(fromNs, toNs);
      return 8.0 * NumberedTs.PACKET_BYTES * (delays.packets() - delays.lost()) / cpuNs;
    }
  }

  /** nginx-rtmp makes a system call for each chunk, and its default chunk is 4,096 bytes. */
  static double nginx(Lab parent, int chunkBytes) throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      lab.run(
          "ffmpeg -v error -f lavfi -i testsrc2=s=640x360:r=30,noise=alls=30:allf=t -t 4 -g 60"
              + " -c:v libx264 -preset ultrafast -b:v 4M -maxrate 4M -bufsize 1M clip.flv");
      Files.writeString(
          lab.folder().resolve("nginx.conf"), NGINX_CONFIG.formatted(RtmpCrowd.PORT, chunkBytes));
      LabProcess nginx = lab.start("nginx -e stderr -p . -c nginx.conf");
      RtmpCrowd crowd = lab.own(new RtmpCrowd());
      for (int i = 0; i < FanOut.CHILDREN; i++) {
        lab.await("nginx to listen", crowd::join);
      }
      lab.start("ffmpeg -v error -re -stream_loop -1 -i clip.flv -c copy -f flv " + RtmpCrowd.URL);
      crowd.read(Nanos.seconds(4));

      long cpuBeforeNs = nginx.cpuNs();
      long bytes = crowd.read(Nanos.seconds(lab.seconds()));
      if (8.0 * bytes / lab.seconds() < 0.9 * FanOut.CHILDREN * FanOut.RATE) {
        throw new IOException("nginx's clients got only " + bytes + " bytes");
      }
      return 8.0 * bytes / (nginx.cpuNs() - cpuBeforeNs);
    }
  }
}
