package org.coppice.benchmarks.transcode;

import static org.coppice.benchmarks.lab.Row.text;
import static org.coppice.benchmarks.transcode.Transcoding.BAR;
import static org.coppice.benchmarks.transcode.Transcoding.CLIP_SECONDS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bytedeco.ffmpeg.ffmpeg;
import org.bytedeco.javacpp.Loader;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Row;
import org.coppice.media.convert.Transcoder;
import org.coppice.media.ts.RenditionMuxer;
import org.coppice.media.ts.TsScanner;

/**
 * The processor time of {@link Transcoding}, on a machine too busy to do it live. The source's is
 * the sum of its transcoder's, which here takes as long as it needs, and of a source that has no
 * renditions. FFmpeg's command converts the file.
 */
public final class TranscodingParts {
  private static final int PASSES = 2;
  private static final Pattern TIMES = Pattern.compile("utime=([0-9.]+)s stime=([0-9.]+)s");

  private TranscodingParts() {}

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    Path clip = Transcoding.makeClip(lab);
    double rest = plainSource(lab, clip);
    double transcoder = transcoder(Files.readAllBytes(clip));
    double same = command(lab, clip, Loader.load(ffmpeg.class), Transcoding.OPENH264);
    double x264 = command(lab, clip, "ffmpeg", Transcoding.X264);
    double ratio = (transcoder + rest) / same;
    return List.of(
        new Row(
            "720p30 with renditions of 2M and 600k: CPU, in parts",
            text(
                "%.2f times: %.0f%% of a core to transcode, and %.0f%% to broadcast",
                ratio, 100 * transcoder, 100 * rest),
            text("FFmpeg with the same encoder %.0f%%; with x264 %.0f%%", 100 * same, 100 * x264),
            BAR + " times the first",
            "",
            Row.Verdict.of(ratio <= BAR)));
  }

  /** Two viewers of the whole stream take more than one viewer of each rendition would. */
  private static double plainSource(Lab parent, Path clip)
      throws IOException, InterruptedException {
    try (Lab lab = parent.trial()) {
      LabProcess source =
          lab.start(
              text(
                  "coppice source %s --loop --listen 127.0.0.1:7000 --link-file link --state-dir state",
                  clip));
      lab.await("the source's link", () -> Files.exists(lab.folder().resolve("link")));
      for (int i = 0; i < 2; i++) {
        LabProcess viewer =
            lab.start("coppice play --link-file link --state-dir state --upload 0 --headless");
        lab.await("a viewer to play", () -> viewer.output().contains("Live"));
      }
      TimeUnit.SECONDS.sleep(10);
      long startNs = System.nanoTime();
      long startCpuNs = source.cpuNs();
      TimeUnit.SECONDS.sleep(lab.seconds());
      return (double) (source.cpuNs() - startCpuNs) / (System.nanoTime() - startNs);
    }
  }

  private static double transcoder(byte[] clip) throws IOException {
    // As for a live source, loading and compiling come before the measurement.
    transcode(clip);
    long startNs = ownCpuNs();
    for (int pass = 0; pass < PASSES; pass++) {
      transcode(clip);
    }
    return (ownCpuNs() - startNs) / 1e9 / PASSES / CLIP_SECONDS;
  }

  private static void transcode(byte[] clip) throws IOException {
    try (Transcoder transcoder = new Transcoder()) {
      transcoder.add(2_000_000, new Nowhere());
      transcoder.add(600_000, new Nowhere());
      for (TsScanner.Span span : new TsScanner().scan(clip)) {
        if (span.preamble() != null) {
          transcoder.markStart(span.preamble(), span.startPts(), span.isKeyframe());
        }
        byte[] packets = Arrays.copyOfRange(clip, span.offset(), span.offset() + span.length());
        transcoder.push(packets, Transcoder.Effort.FULL);
      }
      transcoder.end();
    }
  }

  private static long ownCpuNs() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
  }

  private static double command(Lab lab, Path clip, String program, String encoder)
      throws IOException, InterruptedException {
    String output = " -f mpegts /dev/null";
    StringBuilder line =
        new StringBuilder(
            text(
                "%s -nostdin -y -benchmark -stream_loop %d -i %s -c copy%s",
                program, PASSES - 1, clip, output));
    Transcoding.RENDITIONS.forEach(
        each -> line.append(Transcoding.encoding(encoder, each) + output));
    LabProcess ffmpeg = lab.start(line.toString());
    ffmpeg.awaitSuccess();
    Matcher times = TIMES.matcher(ffmpeg.output());
    if (!times.find()) {
      throw new IOException(program + " did not state its processor time");
    }
    return (Double.parseDouble(times.group(1)) + Double.parseDouble(times.group(2)))
        / PASSES
        / CLIP_SECONDS;
  }

  private static final class Nowhere implements RenditionMuxer.Sink {
    @Override
    public void onStart(byte[] preamble, long pts) {}

    @Override
    public void onPackets(byte[] packets) {}
  }
}
