package org.coppice.benchmarks.player;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Row;
import org.coppice.overlay.time.Nanos;

/** 1080p30 H.264 with a keyframe every 2 s, from a source on loopback to the player's window. */
public final class Watching {
  private static final int STARTS = 5;
  private static final int SETTLE_MS = 3000;
  private static final int OUTAGE_MS = 1700;
  private static final int AFTER_OUTAGE_SECONDS = 8;
  private static final int RARE_FRAMES = 250;
  private static final int PLAYER_PORT = 7100;

  private final Lab lab;
  private final Desktop desktop;
  private final List<Row> rows = new ArrayList<>();
  private final List<Double> firstPictureSeconds = new ArrayList<>();

  private Watching(Lab lab, Desktop desktop) {
    this.lab = lab;
    this.desktop = desktop;
  }

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    String link = broadcast(lab, 60, 240);
    return new Watching(lab, Desktop.start(lab)).measure(link);
  }

  /** OBS's default, a keyframe every 250 frames. The players join 1, 3, 5.3 and 6 s after one. */
  public static List<Row> rareKeyframes(Lab lab) throws IOException, InterruptedException {
    Watching watching = new Watching(lab, Desktop.start(lab));
    String link = broadcast(lab, RARE_FRAMES, RARE_FRAMES);
    long startNs = System.nanoTime();
    long gapNs = RARE_FRAMES * Nanos.SECOND / Eye.FRAMES_PER_SECOND;
    for (long afterMs : new long[] {1000, 3000, 5300, 6000}) {
      LabProcess player =
          watching.openAndPaste(
              link,
              () -> Math.floorMod(startNs + Nanos.millis(afterMs) - System.nanoTime(), gapNs));
      watching.desktop.xdotool("key ctrl+q");
      player.awaitSuccess();
    }
    System.err.println("  seconds to the first picture: " + watching.firstPictureSeconds);
    double slowest = Collections.max(watching.firstPictureSeconds);
    return List.of(
        Row.atMost("Link to first picture, keyframes 8.3 s apart", "%.2f s", slowest, "", 2, 0));
  }

  /** Returns the link. */
  private static String broadcast(Lab lab, int keyframeEvery, int frames)
      throws IOException, InterruptedException {
    lab.run(clipCommand(keyframeEvery, frames));
    lab.start(
        "coppice source clip.ts --loop --link-file link --listen 127.0.0.1:7000 --upload 100M --state-dir state");
    Path file = lab.folder().resolve("link");
    lab.await("the source's link", () -> Files.exists(file));
    return Files.readString(file).strip();
  }

  /** Moving detail and noise around the square that the {@link Eye} reads, and a beep a second. */
  private static String clipCommand(int keyframeEvery, int frames) {
    String square = ",drawbox=760:340:400:400:0x%06X:t=fill:enable='eq(mod(n,%d),%d)'";
    StringBuilder picture = new StringBuilder("testsrc2=1920x1080:30,noise=alls=8:allf=t");
    for (int step = 0; step < Eye.HUES.size(); step++) {
      picture.append(Row.text(square, Eye.HUES.get(step), Eye.HUES.size(), step));
    }
    // The flash comes 0.4 s into the second: a white keyframe would not count as a first picture.
    picture.append(Row.text(square, 0xFFFFFF, Eye.FRAMES_PER_SECOND, 12));
    return "ffmpeg -nostdin -v error -f lavfi -i "
        + picture
        + " -f lavfi -i aevalsrc='0.5*sin(2*PI*1000*t)*between(mod(t,1),0.4,0.5)':s=48000"
        + Row.text(" -t %.3f -g %d", (double) frames / Eye.FRAMES_PER_SECOND, keyframeEvery)
        + " -c:v libx264 -preset veryfast -b:v 6M -maxrate 6M -bufsize 6M -sc_threshold 0"
        + " -colorspace smpte170m -c:a aac clip.ts";
  }

  private List<Row> measure(String link) throws IOException, InterruptedException {
    for (int start = 1; start < STARTS; start++) {
      LabProcess player = openAndPaste(link);
      desktop.xdotool("key ctrl+q");
      player.awaitSuccess();
    }
    LabProcess player = openAndPaste(link);
    double slowest = Collections.max(firstPictureSeconds);
    System.err.println("  seconds to the first picture: " + firstPictureSeconds);
    rows.add(
        Row.atMost("Link to first picture, slowest of " + STARTS, "%.2f s", slowest, "", 1, 0.5));
    watch("in a window", player);
    desktop.xdotool("key f");
    watch("in full screen", player);
    lab.run("nft add table ip outage");
    lab.run("nft add chain ip outage in { type filter hook input priority 0 ; }");
    lab.run("nft add rule ip outage in udp dport " + PLAYER_PORT + " drop");
    Thread.sleep(OUTAGE_MS);
    lab.run("nft delete table ip outage");
    // What was buffered has played by now, so all that follows comes after the loss.
    long resumedNs = System.nanoTime();
    TimeUnit.SECONDS.sleep(AFTER_OUTAGE_SECONDS);
    addSync("after a loss", desktop.eye().since(resumedNs));
    return rows;
  }

  private LabProcess openAndPaste(String link) throws IOException, InterruptedException {
    return openAndPaste(link, () -> 0);
  }

  /** {@code pauseNs} says how long to wait once all is ready but the last key. */
  private LabProcess openAndPaste(String link, LongSupplier pauseNs)
      throws IOException, InterruptedException {
    LabProcess player =
        lab.start(
            desktop.prefix() + "coppice play --state-dir state --listen 127.0.0.1:" + PLAYER_PORT);
    // Xvfb draws the pointer into its frame buffer, and starts it on the pixel that is watched.
    desktop.xdotool("mousemove 5 500");
    desktop.xdotool("search --sync --onlyvisible --name Coppice windowactivate --sync");
    // Uneven pauses put the players at different distances from a keyframe.
    Thread.sleep(1500 + 370L * firstPictureSeconds.size());
    desktop.xdotool("type --delay 2 " + link);
    Thread.sleep(500);
    TimeUnit.NANOSECONDS.sleep(pauseNs.getAsLong());
    long askedNs = System.nanoTime();
    desktop.xdotool("key Return");
    // White may be the window's own text.
    Supplier<Optional<Eye.Sighting>> first =
        () -> desktop.eye().since(askedNs).stream().filter(seen -> !seen.isFlash()).findFirst();
    lab.await("the first picture", () -> first.get().isPresent());
    firstPictureSeconds.add((first.get().orElseThrow().atNs() - askedNs) / 1e9);
    return player;
  }

  private void watch(String where, LabProcess player) throws IOException, InterruptedException {
    Thread.sleep(SETTLE_MS);
    long startNs = System.nanoTime();
    long startCpuNs = player.cpuNs();
    TimeUnit.SECONDS.sleep(lab.seconds());
    double cores = (double) (player.cpuNs() - startCpuNs) / (System.nanoTime() - startNs);
    System.err.println(
        Row.text("  %s: %.2f cores, %.0f MB", where, cores, player.residentMegabytes()));
    List<Eye.Sighting> seen = desktop.eye().since(startNs);
    double dropped = 100 * Eye.droppedShare(seen, (System.nanoTime() - startNs) / 1e9);
    rows.add(Row.atMost("1080p30 " + where + ", frames dropped", "%.2f%%", dropped, "", 1, 0));
    addSync(where, seen);
  }

  private void addSync(String when, List<Eye.Sighting> seen) throws InterruptedException {
    // The last flash's beep may still be to come.
    Thread.sleep(200);
    LongSummaryStatistics lagsMs =
        seen.stream()
            .filter(Eye.Sighting::isFlash)
            .mapToLong(flash -> desktop.ear().lagNs(flash.atNs()) / Nanos.MILLISECOND)
            .summaryStatistics();
    System.err.println("  beep after flash " + when + ", ms: " + lagsMs);
    double worstMs =
        lagsMs.getCount() == 0 ? Double.NaN : Math.max(lagsMs.getMax(), -lagsMs.getMin());
    rows.add(Row.atMost("Flash to beep " + when + ", worst", "%.0f ms", worstMs, "", 45, 20));
  }
}
