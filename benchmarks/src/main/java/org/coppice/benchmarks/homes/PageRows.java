package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.PORT_RESTRICTED;
import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.lab.Row.text;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.Row;
import org.coppice.overlay.time.Nanos;

/** Real browsers open a source's web link. */
public final class PageRows {
  private static final int INPUT_PORT = 5000;
  private static final int WEB_PORT = 8080;
  private static final int SPARE_SECONDS = 240;
  private static final int SETTLING_SECONDS = 8;

  /** The delay is measured again after so many times the lab's time: 10 minutes by default. */
  private static final int LONG_WATCH = 30;

  private final Lab lab;
  private final Town town;
  private final Camera camera;
  private final RunningNode source;
  private final String url;

  private PageRows(Lab lab, int bitsPerSecond, int seconds, String flags)
      throws IOException, InterruptedException {
    this(lab, Camera.Scene.PLAIN, bitsPerSecond, seconds, flags);
  }

  PageRows(Lab lab, Camera.Scene scene, int bitsPerSecond, int seconds, String flags)
      throws IOException, InterruptedException {
    this.lab = lab;
    town = lab.own(new Town(lab));
    camera = lab.own(new Camera(lab, scene, bitsPerSecond, seconds + SPARE_SECONDS));
    Premises site = town.site(RENTED);
    source =
        town.start(
            site,
            text(
                "coppice source udp://%s:%d --link-file link --web %s:%d --advertise %s %s",
                site.directIp(), INPUT_PORT, site.ip(), WEB_PORT, site.address(), flags));
    Path file = lab.folder().resolve("link");
    lab.await("the source's link", () -> Files.exists(file));
    camera.start(new InetSocketAddress(site.directIp(), INPUT_PORT));
    url = text("http://%s:%d/#%s", site.ip(), WEB_PORT, Files.readString(file).strip());
  }

  /** Chromium and Firefox, on a public and a private channel. */
  public static List<Row> browsers(Lab parent) throws IOException, InterruptedException {
    List<Row> rows = new ArrayList<>();
    for (String kind : List.of("public", "private")) {
      try (Lab lab = parent.trial()) {
        PageRows pages = new PageRows(lab, 4_000_000, 0, kind.equals("private") ? "--private" : "");
        for (Tab.Make make : Tab.Make.values()) {
          try (Tab tab = pages.tab(PORT_RESTRICTED, make)) {
            String what =
                text("%s, a %s channel: opening the link to the first picture", make, kind);
            double seconds = pages.open(tab);
            System.err.println(text("  %s: %.2f s", what, seconds));
            rows.add(Row.atMost(what, "%.2f s", seconds, "", 2, 1));
            pages.requireParents(tab);
          }
        }
      }
    }
    return rows;
  }

  /** What one page shows and costs at 4 Mbit/s. */
  public static List<Row> one(Lab lab) throws IOException, InterruptedException {
    PageRows pages = new PageRows(lab, 4_000_000, (LONG_WATCH + 2) * lab.seconds(), "");
    Tab tab = pages.tab(PORT_RESTRICTED, Tab.Make.CHROMIUM);
    pages.open(tab);
    TimeUnit.SECONDS.sleep(SETTLING_SECONDS);
    pages.requireParents(tab);
    double early = pages.medianDelay(tab);
    double earlyMegabytes = tab.megabytes();
    TimeUnit.SECONDS.sleep((long) LONG_WATCH * lab.seconds());
    String later = text("after %d s", LONG_WATCH * lab.seconds());
    List<Row> rows = new ArrayList<>();
    rows.add(
        Row.atMost("Page: the source's input to the screen, median", "%.2f s", early, "", 1.5, 1));
    rows.add(Row.atMost("The same " + later, "%.2f s", pages.medianDelay(tab), "", 1.5, 1));
    String memory = text("The browser's memory %s, of %.0f MB at first", later, earlyMegabytes);
    rows.add(Row.atMost(memory, "%.2f times", tab.megabytes() / earlyMegabytes, "", 1.15, 1.05));
    // The lab has no graphics card, and painting in software would be most of the cost.
    tab.eval("document.querySelector('video').style.visibility = 'hidden'");
    long browserNs = tab.cpuNs();
    double withPage = pages.sourcePercent();
    double percent = 100.0 * (tab.cpuNs() - browserNs) / (lab.seconds() * Nanos.SECOND);
    rows.add(
        Row.atMost(
            "Chromium's share of a core at 4 Mbit/s, unpainted", "%.1f%%", percent, "", 15, 10));
    tab.close();
    TimeUnit.SECONDS.sleep(SETTLING_SECONDS);
    double cost = withPage - pages.sourcePercent();
    rows.add(
        Row.atMost("What that page costs its native parent, of a core", "%.1f%%", cost, "", 10, 2));
    return rows;
  }

  /** Five pages need each other, since the source can feed fewer than three. */
  public static List<Row> five(Lab lab) throws IOException, InterruptedException {
    PageRows pages = new PageRows(lab, 800_000, 2 * lab.seconds(), "--upload 2800k");
    List<Tab> tabs = new ArrayList<>();
    for (Premises.Line line :
        List.of(PORT_RESTRICTED, RENTED, PORT_RESTRICTED, PORT_RESTRICTED, RENTED)) {
      tabs.add(pages.tab(line, Tab.Make.CHROMIUM));
    }
    pages.town.internet().setLoss(0.01);
    for (Tab tab : tabs) {
      pages.open(tab);
    }
    for (Tab tab : tabs.subList(0, 2)) {
      tab.hide();
      lab.await("a hidden tab", () -> tab.eval("document.hidden").getAsBoolean());
    }
    TimeUnit.SECONDS.sleep(SETTLING_SECONDS);
    double worst = 100 * pages.worstShare(tabs, () -> {});
    List<Integer> children = new ArrayList<>();
    for (Tab tab : tabs) {
      children.add(tab.channel().getAsJsonArray("children").size());
    }
    Tab busiest = tabs.remove(children.indexOf(Collections.max(children)));
    double lostSeconds = lab.seconds() * (1 - pages.worstShare(tabs, busiest::close));
    return List.of(
        Town.row(
            "Five pages at 1% loss, three behind NATs, two hidden: blocks at the worst",
            text("%.2f%%; they feed %s children", worst, children), "99.5%", worst >= 99.5),
        Row.atMost(
            "The busiest is killed: stream lost at the worst", "%.2f s", lostSeconds, "", 1, 0));
  }

  Tab tab(Premises.Line line, Tab.Make make) throws IOException, InterruptedException {
    Tab tab = new Tab(lab, town.site(line), make);
    // A friend's browser has long been running.
    TimeUnit.SECONDS.sleep(SETTLING_SECONDS / 2);
    return tab;
  }

  /** Returns the seconds to the first picture. */
  double open(Tab tab) throws IOException, InterruptedException {
    long askedMs = System.currentTimeMillis();
    tab.open(url);
    return (camera.nextPicture(lab, tab).atMs() - askedMs) / 1000.0;
  }

  /** A page that had fallen back to HLS would show a picture too. */
  void requireParents(Tab tab) throws IOException {
    if (tab.channel().getAsJsonArray("parents").isEmpty()) {
      throw new IOException("the page plays, but not as a peer");
    }
  }

  private double medianDelay(Tab tab) throws IOException, InterruptedException {
    List<Double> delays = new ArrayList<>();
    while (delays.size() < 41) {
      delays.add(camera.nextPicture(lab, tab).delaySeconds());
      Thread.sleep(70);
    }
    Collections.sort(delays);
    return delays.get(delays.size() / 2);
  }

  private double sourcePercent() throws IOException, InterruptedException {
    long startNs = source.program().cpuNs();
    TimeUnit.SECONDS.sleep(lab.seconds());
    return 100.0 * (source.program().cpuNs() - startNs) / (lab.seconds() * Nanos.SECOND);
  }

  /**
   * The least share of the blocks that a page gets in the lab's time. One that has stopped counting
   * loses none by its own word, so the source's count has a say too, but for the blocks on their
   * way.
   */
  private double worstShare(List<Tab> tabs, Runnable event)
      throws IOException, InterruptedException {
    List<JsonObject> before = streams(tabs);
    long sent = -sentBlocks();
    event.run();
    TimeUnit.SECONDS.sleep(lab.seconds());
    sent += sentBlocks();
    List<JsonObject> after = streams(tabs);
    double worst = 1;
    for (int i = 0; i < tabs.size(); i++) {
      double got = growth(before.get(i), after.get(i), "delivered");
      double due = got + growth(before.get(i), after.get(i), "lost");
      worst = Math.min(worst, got / Math.max(due, sent * (1 - 1.0 / lab.seconds())));
    }
    return worst;
  }

  private long sentBlocks() throws IOException {
    JsonObject channel = source.status().getAsJsonArray("channels").get(0).getAsJsonObject();
    return channel.getAsJsonObject("blocks").get("delivered").getAsLong();
  }

  private static List<JsonObject> streams(List<Tab> tabs) throws IOException {
    List<JsonObject> streams = new ArrayList<>();
    for (Tab tab : tabs) {
      streams.add(tab.channel().getAsJsonObject("blocks"));
    }
    return streams;
  }

  private static double growth(JsonObject before, JsonObject after, String count) {
    return after.get(count).getAsDouble() - before.get(count).getAsDouble();
  }
}
