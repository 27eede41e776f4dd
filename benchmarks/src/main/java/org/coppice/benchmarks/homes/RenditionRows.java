package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.coppice.benchmarks.lab.Build;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Pictures;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.player.Eye;
import org.coppice.overlay.time.Nanos;

/** Viewers of a channel with renditions. Its picture is small and padded to its rate. */
public final class RenditionRows {
  private static final int FRAMES_PER_SECOND = 30;
  private static final double PICTURES_PERCENT = 95;
  private static final int SETTLE_SECONDS = 15;
  private static final int THIN_SECONDS = 20;
  private static final int RECOVERY_SECONDS = 60;

  /** A picture that stands for longer than this is not moving. */
  private static final long STILL_NS = Nanos.millis(400);

  private RenditionRows() {}

  /** Six viewers that forward nothing share an upload that feeds two of them in full. */
  public static List<Row> crowd(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    LabProcess source = broadcast(lab, town, 3000, "--upload 9M --rendition 300k");
    List<Pictures> viewers = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      viewers.add(watch(lab, town, Build.CURRENT, "--upload 0 --rendition auto"));
      TimeUnit.SECONDS.sleep(2);
    }
    TimeUnit.SECONDS.sleep(SETTLE_SECONDS);
    List<Intake> intakes = measure(lab, viewers);
    requireRenditions(source);
    double worst = intakes.stream().mapToDouble(Intake::percent).min().orElseThrow();
    List<String> rates = intakes.stream().map(each -> text("%.1f", each.megabits())).toList();
    return List.of(
        Town.row(
            "Six viewers without upload, 3M from --upload 9M --rendition 300k: pictures at the worst",
            text("%.1f%% (Mbit/s: %s)", worst, String.join(" ", rates)),
            PICTURES_PERCENT + "%",
            worst >= PICTURES_PERCENT));
  }

  /** A viewer of the last release gets the input's own stream, beside one on a rendition. */
  public static List<Row> released(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    LabProcess source = broadcast(lab, town, 3000, "--rendition 600k --rendition 300k");
    List<Pictures> viewers =
        List.of(
            watch(lab, town, Build.RELEASED, ""),
            watch(lab, town, Build.CURRENT, "--rendition 600k"));
    TimeUnit.SECONDS.sleep(SETTLE_SECONDS);
    List<Intake> intakes = measure(lab, viewers);
    requireRenditions(source);
    Intake old = intakes.get(0);
    return List.of(
        Town.row(
            "A released viewer of a 3M channel with renditions: pictures, and rate",
            text(
                "%.1f%% at %.1f Mbit/s, beside one at %.1f",
                old.percent(), old.megabits(), intakes.get(1).megabits()),
            PICTURES_PERCENT + "% at 2.7",
            old.percent() >= PICTURES_PERCENT && old.megabits() >= 2.7));
  }

  /** The window's downlink falls from 10 to 1.5 Mbit/s, and recovers. */
  public static List<Row> thinLine(Lab lab) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    LabProcess source = broadcast(lab, town, 6000, "--upload 30M --rendition 2M --rendition 600k");
    String display = Eye.startDisplay(lab, 800, 600);
    Eye eye = lab.own(new Eye(lab));
    Premises home = town.site(Premises.Line.PORT_RESTRICTED);
    home.setDownlink(lab, "10mbit");
    LabProcess window =
        home.computer()
            .start("env DISPLAY=" + display + " coppice play --state-dir state " + town.link());
    long openedNs = System.nanoTime();
    lab.await("a moving picture", () -> eye.since(openedNs).size() > 5 * FRAMES_PER_SECOND);
    lab.await("the best rendition", () -> isOnTop(window));

    home.setDownlink(lab, "1500kbit");
    long fellNs = System.nanoTime();
    TimeUnit.SECONDS.sleep(THIN_SECONDS);
    double movingSeconds = (lastStillEndNs(eye, fellNs) - fellNs) / 1e9;

    home.setDownlink(lab, "10mbit");
    long roseNs = System.nanoTime();
    long limitNs = roseNs + Nanos.seconds(RECOVERY_SECONDS);
    lab.await("the best rendition", () -> isOnTop(window) || System.nanoTime() > limitNs);
    double topSeconds = (System.nanoTime() - roseNs) / 1e9;
    TimeUnit.SECONDS.sleep(5);
    boolean hasStayed = isOnTop(window);
    boolean hasStood = lastStillEndNs(eye, roseNs) > roseNs;
    requireRenditions(source);
    return List.of(
        Town.row(
            "The window's downlink falls from 10 to 1.5 Mbit/s: a moving picture for good after",
            text("%.1f s", movingSeconds),
            "3 s",
            movingSeconds <= 3),
        Town.row(
            "It recovers: back on the best rendition after",
            text(
                "%.1f s%s%s",
                topSeconds,
                hasStayed ? "" : ", but not 5 s later",
                hasStood ? "; the picture stood" : ""),
            "30 s",
            topSeconds <= 30 && hasStayed));
  }

  private static boolean isOnTop(LabProcess viewer) throws IOException {
    String output = viewer.output();
    return output.lastIndexOf("Playing the best") >= output.lastIndexOf("Playing the rendition");
  }

  /** When the picture last began to move, from a time on; that time if it never stood. */
  private static long lastStillEndNs(Eye eye, long fromNs) {
    long endNs = fromNs;
    long lastNs = fromNs;
    for (Eye.Sighting seen : eye.since(fromNs)) {
      endNs = seen.atNs() - lastNs > STILL_NS ? seen.atNs() : endNs;
      lastNs = seen.atNs();
    }
    long nowNs = System.nanoTime();
    return nowNs - lastNs > STILL_NS ? nowNs : endNs;
  }

  /** The whole picture steps through the hues that the {@link Eye} reads. */
  private static LabProcess broadcast(Lab lab, Town town, int kilobits, String flags)
      throws IOException, InterruptedException {
    StringBuilder picture = new StringBuilder("testsrc2=128x72:30");
    for (int step = 0; step < Eye.HUES.size(); step++) {
      picture.append(
          text(
              ",drawbox=24:0:80:72:0x%06X:t=fill:enable='eq(mod(n,%d),%d)'",
              Eye.HUES.get(step), Eye.HUES.size(), step));
    }
    lab.run(
        text(
            "ffmpeg -nostdin -v error -f lavfi -i %s -f lavfi -i sine=r=48000 -t 20 -c:v libx264"
                + " -preset veryfast -b:v %dk -maxrate %2$dk -bufsize 500k -nal-hrd cbr -g 60"
                + " -sc_threshold 0 -colorspace smpte170m -b:a 96k clip.ts",
            picture, (kilobits - 110) * 96 / 100));
    RunningNode source =
        town.start(town.site(RENTED), "coppice source clip.ts --loop --link-file link " + flags);
    lab.await("the source's link", () -> Files.exists(lab.folder().resolve("link")));
    return source.program();
  }

  private static void requireRenditions(LabProcess source) throws IOException {
    if (source.output().contains("Dropped the rendition")) {
      throw new IOException("this machine is too busy for the renditions");
    }
  }

  private static Pictures watch(Lab lab, Town town, Build build, String flags)
      throws IOException, InterruptedException {
    Pictures output = lab.own(new Pictures());
    Premises site = town.site(RENTED);
    town.start(
        site,
        text(
            "%s play %s --wait 60s --output udp://%s:%d %s",
            build.word(), town.link(), site.labIp(), output.port(), flags));
    return output;
  }

  private record Intake(double percent, double megabits) {}

  private static List<Intake> measure(Lab lab, List<Pictures> viewers) throws InterruptedException {
    List<Integer> counts = viewers.stream().map(Pictures::count).toList();
    List<Long> bytes = viewers.stream().map(Pictures::bytes).toList();
    TimeUnit.SECONDS.sleep(lab.seconds());
    List<Intake> intakes = new ArrayList<>();
    for (int i = 0; i < viewers.size(); i++) {
      Pictures viewer = viewers.get(i);
      intakes.add(
          new Intake(
              Math.min(
                  100,
                  100.0 * (viewer.count() - counts.get(i)) / lab.seconds() / FRAMES_PER_SECOND),
              8e-6 * (viewer.bytes() - bytes.get(i)) / lab.seconds()));
    }
    return intakes;
  }
}
