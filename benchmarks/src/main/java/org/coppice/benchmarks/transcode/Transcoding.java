package org.coppice.benchmarks.transcode;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bytedeco.ffmpeg.ffmpeg;
import org.bytedeco.javacpp.Loader;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Pictures;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.lab.Row.Verdict;

/**
 * Live 720p30 comes in over UDP, and goes out unchanged, at 2 Mbit/s and at 600 kbit/s: from a
 * source to three viewers, and from FFmpeg's command to three ports.
 */
public final class Transcoding {
  private static final String INPUT = "udp://127.0.0.1:5000";
  private static final int FRAMES_PER_SECOND = 30;
  private static final int WARM_UP_SECONDS = 10;
  static final int CLIP_SECONDS = 8;
  static final double BAR = 1.2;

  /** The picture's size and rate, as a source plans them for this clip. */
  static final List<String> RENDITIONS =
      List.of("-b:v 1780k", "-vf scale=640:360:flags=bilinear -b:v 410k");

  /** The source's own encoder and settings. */
  static final String OPENH264 = "libopenh264 -rc_mode bitrate -profile:v high -coder cabac";

  static final String X264 = "libx264 -preset veryfast -tune zerolatency -sc_threshold 0";

  /**
   * @param cores processor time over elapsed time
   * @param share of the pictures, in the output that had the fewest
   */
  private record Cost(double cores, double share, double medianMs, double highMs) {
    String load() {
      return text("%.0f%% of a core, with %.0f%% of the pictures", 100 * cores, 100 * share);
    }

    String delay() {
      return text("%.0f ms, %.0f ms", medianMs, highMs);
    }
  }

  private Transcoding() {}

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    Path clip = makeClip(lab);
    Cost ours = coppice(lab, clip);
    Cost same = command(lab, clip, Loader.load(ffmpeg.class), OPENH264);
    Cost x264 = command(lab, clip, "ffmpeg", X264);
    // Leaving pictures out must not pass for being cheap.
    double ratio = ours.cores() / ours.share() / (same.cores() / same.share());
    return List.of(
        new Row(
            "720p30 with renditions of 2M and 600k: CPU",
            text("%.2f times: %s", ratio, ours.load()),
            "FFmpeg with the same encoder " + same.load() + "; with x264 " + x264.load(),
            BAR + " times the first",
            "",
            Verdict.of(ratio <= BAR)),
        new Row(
            "Delay that the slower rendition adds: median, p95",
            ours.delay(),
            "FFmpeg " + same.delay() + "; with x264 " + x264.delay(),
            "a median of 250 ms",
            "",
            Verdict.of(ours.medianMs() <= 250)));
  }

  static Path makeClip(Lab lab) throws IOException, InterruptedException {
    Path clip = lab.folder().resolve("clip.ts");
    lab.run(
        text(
            "ffmpeg -nostdin -v error -f lavfi -i testsrc2=1280x720:30 -f lavfi -i sine=r=48000"
                + " -ac 2 -t %d -c:v libx264 -preset veryfast -b:v 4M -g 60 -sc_threshold 0"
                + " -b:a 128k %s",
            CLIP_SECONDS, clip));
    return clip;
  }

  /** FFmpeg's options for one of the {@link #RENDITIONS}. */
  static String encoding(String encoder, String rendition) {
    return text(
        " -c:a copy -c:v %s %s -g 600 -force_key_frames source -fps_mode passthrough",
        encoder, rendition);
  }

  private static Cost coppice(Lab parent, Path clip) throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      LabProcess source =
          lab.start(
              "coppice source "
                  + INPUT
                  + " --rendition 2M --rendition 600k --upload 100M --listen 127.0.0.1:7000"
                  + " --link-file link --state-dir state");
      lab.await("the source's link", () -> Files.exists(lab.folder().resolve("link")));
      List<Pictures> outputs = new ArrayList<>();
      for (String rendition : List.of("best", "2M", "600k")) {
        Pictures output = lab.own(new Pictures());
        outputs.add(output);
        LabProcess viewer =
            lab.start(
                text(
                    "coppice play --link-file link --state-dir state --upload 0 --rendition %s --output %s",
                    rendition, address(output)));
        lab.await("a viewer to join", () -> viewer.output().contains("Joined"));
      }
      send(lab, clip);
      Cost cost = measure(lab, source, outputs.get(0), outputs.subList(1, 3));
      if (source.output().contains("Dropped")) {
        throw new IOException("this machine is too busy for both renditions; try transcode-parts");
      }
      return cost;
    }
  }

  private static Cost command(Lab parent, Path clip, String program, String encoder)
      throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      String muxer = " -f mpegts -mpegts_copyts 1 -muxdelay 0 -flush_packets 1 ";
      StringBuilder line =
          new StringBuilder(program + " -nostdin -v error -copyts -analyzeduration 1M -i " + INPUT)
              .append("?overrun_nonfatal=1 -c copy" + muxer + address(lab.own(new Pictures())));
      List<Pictures> outputs = new ArrayList<>();
      for (String rendition : RENDITIONS) {
        Pictures output = lab.own(new Pictures());
        outputs.add(output);
        line.append(encoding(encoder, rendition) + muxer + address(output));
      }
      LabProcess ffmpeg = lab.start(line.toString());
      return measure(lab, ffmpeg, send(lab, clip), outputs);
    }
  }

  /** Plays the clip to the input, and to the port that it returns. */
  private static Pictures send(Lab lab, Path clip) throws IOException {
    Pictures copy = lab.own(new Pictures());
    lab.start(
        text(
            "ffmpeg -nostdin -v error -re -stream_loop -1 -i %s -map 0 -c copy -f tee"
                + " [f=mpegts]%s?pkt_size=1316|[f=mpegts]%s",
            clip, INPUT, address(copy)));
    return copy;
  }

  private static String address(Pictures port) {
    return "udp://127.0.0.1:" + port.port() + "?pkt_size=1316";
  }

  private static Cost measure(
      Lab lab, LabProcess program, Pictures first, List<Pictures> renditions)
      throws IOException, InterruptedException {
    lab.await("pictures", () -> renditions.stream().allMatch(output -> output.count() > 0));
    TimeUnit.SECONDS.sleep(WARM_UP_SECONDS);
    long startNs = System.nanoTime();
    long startCpuNs = program.cpuNs();
    TimeUnit.SECONDS.sleep(lab.seconds());
    double seconds = (System.nanoTime() - startNs) / 1e9;
    double cores = (program.cpuNs() - startCpuNs) / 1e9 / seconds;
    double share = 1;
    double medianMs = 0;
    double highMs = 0;
    for (Pictures output : renditions) {
      long[] delays = output.delaysNs(first, startNs);
      if (delays.length == 0) {
        throw new IOException("no picture of a rendition has the input's timestamps");
      }
      share = Math.min(share, delays.length / seconds / FRAMES_PER_SECOND);
      medianMs = Math.max(medianMs, delays[delays.length / 2] / 1e6);
      highMs = Math.max(highMs, delays[delays.length * 95 / 100] / 1e6);
    }
    return new Cost(cores, share, medianMs, highMs);
  }
}
