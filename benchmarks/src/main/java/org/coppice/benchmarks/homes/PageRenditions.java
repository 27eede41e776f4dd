package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.Row;
import org.coppice.overlay.time.Nanos;

/** A page in Chromium changes rendition: from its menu, and as its downlink falls and recovers. */
public final class PageRenditions {
  private static final int SETTLE_SECONDS = 5;
  private static final int THIN_SECONDS = 20;
  private static final int RECOVERY_SECONDS = 60;

  /**
   * Notes when a picture that had stood for 400 ms last moved, and the longest silence in the
   * camera's steady tone.
   */
  private static final String WATCH =
      """
      (() => {
        const video = document.querySelector('video');
        let lastMs = performance.now();
        const seen = (window.seen = { fromMs: lastMs, movedMs: lastMs, silenceMs: 0, soundMs: 0 });
        seen.restart = () => void (seen.fromMs = seen.movedMs = performance.now());
        seen.stoodMs = () => (performance.now() - lastMs > 400 ? performance.now() : seen.movedMs) - seen.fromMs;
        video.requestVideoFrameCallback(function onFrame(nowMs) {
          if (nowMs - lastMs > 400) seen.movedMs = nowMs;
          lastMs = nowMs;
          video.requestVideoFrameCallback(onFrame);
        });
        video.muted = false;
        const context = new AudioContext({ latencyHint: 'playback' });
        const ear = (seen.ear = context.createScriptProcessor(16384, 1, 1));
        const sampleMs = 1000 / context.sampleRate;
        let quietMs = 0;
        ear.onaudioprocess = ({ inputBuffer }) => {
          for (const sample of inputBuffer.getChannelData(0)) {
            quietMs = Math.abs(sample) < 0.01 ? quietMs + sampleMs : 0;
            seen.silenceMs = Math.max(seen.silenceMs, quietMs);
            seen.soundMs += quietMs > 0 ? 0 : sampleMs;
          }
        };
        context.createMediaElementSource(video).connect(ear).connect(context.destination);
      })()""";

  /** The menu has Auto, and then the renditions from the best down. */
  private static final String CHOOSE =
      "((menu) => (menu.selectedIndex = %d, menu.dispatchEvent(new Event('change'))))"
          + "(document.querySelector('#rendition'))";

  private final Lab lab;
  private final Tab tab;

  private PageRenditions(Lab lab, Tab tab) {
    this.lab = lab;
    this.tab = tab;
  }

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    String flags = "--upload 30M --rendition 2M --rendition 600k";
    PageRows pages = new PageRows(lab, Camera.Scene.GRAINY, 6_000_000, RECOVERY_SECONDS, flags);
    Tab tab = pages.tab(Premises.Line.PORT_RESTRICTED, Tab.Make.CHROMIUM);
    pages.open(tab);
    pages.requireParents(tab);
    tab.eval(WATCH);
    PageRenditions page = new PageRenditions(lab, tab);
    return List.of(page.switchByMenu(), page.narrowTheLine(), page.widenTheLine());
  }

  private Row switchByMenu() throws IOException, InterruptedException {
    lab.await(
        "the menu", () -> !tab.eval("document.querySelector('#rendition').hidden").getAsBoolean());
    TimeUnit.SECONDS.sleep(SETTLE_SECONDS);
    tab.eval("seen.silenceMs = seen.soundMs = 0");
    for (int number : List.of(2, 1, 0)) {
      tab.eval(text(CHOOSE, 1 + number));
      lab.await("rendition " + number, () -> playing() == number);
      TimeUnit.SECONDS.sleep(2);
    }
    if (tab.eval("seen.soundMs").getAsDouble() < 1000) {
      throw new IOException("the page's sound is not heard");
    }
    double silenceMs = tab.eval("seen.silenceMs").getAsDouble();
    return Row.atMost(
        "Three switches from the page's menu: the longest silence", "%.0f ms", silenceMs, "", 5, 1);
  }

  private Row narrowTheLine() throws IOException, InterruptedException {
    tab.site.setDownlink(lab, "10mbit");
    tab.eval(text(CHOOSE, 0));
    TimeUnit.SECONDS.sleep(SETTLE_SECONDS);
    lab.await("the best rendition", () -> playing() == 0);
    tab.eval("seen.restart()");
    tab.site.setDownlink(lab, "1500kbit");
    TimeUnit.SECONDS.sleep(THIN_SECONDS);
    double seconds = tab.eval("seen.stoodMs()").getAsDouble() / 1000;
    return Town.row(
        "The page's downlink falls from 10 to 1.5 Mbit/s: a moving picture for good after",
        text("%.1f s", seconds),
        "3 s",
        seconds <= 3);
  }

  private Row widenTheLine() throws IOException, InterruptedException {
    tab.site.setDownlink(lab, "10mbit");
    tab.eval("seen.restart()");
    long roseNs = System.nanoTime();
    long limitNs = roseNs + Nanos.seconds(RECOVERY_SECONDS);
    lab.await("the best rendition", () -> playing() == 0 || System.nanoTime() > limitNs);
    double seconds = (System.nanoTime() - roseNs) / 1e9;
    TimeUnit.SECONDS.sleep(SETTLE_SECONDS);
    boolean hasStayed = playing() == 0;
    boolean hasStood = tab.eval("seen.stoodMs()").getAsDouble() > 0;
    return Town.row(
        "It recovers: the page is back on the best rendition after",
        text(
            "%.1f s%s%s",
            seconds, hasStayed ? "" : ", but not 5 s later", hasStood ? "; the picture stood" : ""),
        "30 s",
        seconds <= 30 && hasStayed);
  }

  /** Asking takes the Worker's time, so it is not done in a tight loop. */
  private int playing() throws IOException {
    tab.eval("new Promise((resolve) => setTimeout(resolve, 200))");
    return tab.channel().get("rendition").getAsInt();
  }
}
