package org.coppice.benchmarks.player;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Row;

/**
 * Watches the middle pixel of Xvfb's frame buffer, a thousand times a second. There the clip steps
 * through six hues, one a frame, and flashes white in place of the first once a second.
 */
public final class Eye implements Closeable {
  /** Red, green and blue, each fully on or off. */
  public static final List<Integer> HUES =
      List.of(0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF, 0x0000FF, 0xFF00FF);

  static final int FRAMES_PER_SECOND = 30;
  private static final int WHITE = 0xFFFFFF;

  /** The moment at which the pixel took a new color. */
  public record Sighting(long atNs, int color) {
    boolean isFlash() {
      return color == WHITE;
    }

    int step() {
      return isFlash() ? 0 : HUES.indexOf(color);
    }
  }

  private final List<Sighting> sightings = new ArrayList<>();
  private final Thread thread;

  /** Starts the lab's X server, and gives its display's name. */
  public static String startDisplay(Lab lab, int width, int height)
      throws IOException, InterruptedException {
    LabProcess server =
        lab.start(
            Row.text(
                "Xvfb -displayfd 1 -nolisten tcp -nocursor -screen 0 %dx%dx24 -fbdir .",
                width, height));
    lab.await("Xvfb", () -> server.output().lines().anyMatch(line -> line.matches("[0-9]+")));
    return ":" + server.output().lines().filter(line -> line.matches("[0-9]+")).toList().get(0);
  }

  /** Reads the file in which that server keeps its screen, in XWD format. */
  public Eye(Lab lab) throws IOException {
    try (FileChannel file = FileChannel.open(lab.folder().resolve("Xvfb_screen0"))) {
      ByteBuffer image = file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
      int pixelsStart = image.getInt(0) + 12 * image.getInt(76);
      int middle = pixelsStart + image.getInt(20) / 2 * image.getInt(48) + image.getInt(16) / 2 * 4;
      thread = new Thread(() -> watch(image.order(ByteOrder.LITTLE_ENDIAN), middle), "eye");
    }
    thread.start();
  }

  private void watch(ByteBuffer image, int offset) {
    int last = -1;
    while (!Thread.currentThread().isInterrupted()) {
      int color = purified(image.getInt(offset));
      if (color > 0 && color != last) {
        last = color;
        add(new Sighting(System.nanoTime(), color));
      } else if (color == 0) {
        // No picture: the next one is news, even in the last one's hue.
        last = -1;
      }
      LockSupport.parkNanos(1_000_000);
    }
  }

  /** Returns -1 unless each primary is nearly on or nearly off. */
  private static int purified(int pixel) {
    int color = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int level = pixel >> shift & 0xFF;
      if (level > 60 && level < 200) {
        return -1;
      }
      color |= level > 60 ? 0xFF << shift : 0;
    }
    return color;
  }

  private synchronized void add(Sighting sighting) {
    sightings.add(sighting);
  }

  public synchronized List<Sighting> since(long ns) {
    return sightings.stream().filter(sighting -> sighting.atNs() >= ns).toList();
  }

  /** The share of frames that never appeared. Whole turns of the hues are told from the time. */
  static double droppedShare(List<Sighting> seen, double seconds) {
    long frames = 0;
    for (int i = 1; i < seen.size(); i++) {
      int steps = Math.floorMod(seen.get(i).step() - seen.get(i - 1).step() - 1, HUES.size()) + 1;
      double elapsed = (seen.get(i).atNs() - seen.get(i - 1).atNs()) / 1e9 * FRAMES_PER_SECOND;
      frames += steps + HUES.size() * Math.max(0, Math.round((elapsed - steps) / HUES.size()));
    }
    // A picture that froze for good leaves no step to count.
    double atLeast = 0.99 * seconds * FRAMES_PER_SECOND - 2;
    return 1 - Math.max(0, seen.size() - 1) / Math.max(atLeast, (double) frames);
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
