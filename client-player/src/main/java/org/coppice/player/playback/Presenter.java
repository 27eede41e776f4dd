package org.coppice.player.playback;

import java.awt.Dimension;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.coppice.media.decode.Decoder;
import org.coppice.media.decode.Frame;
import org.coppice.media.decode.Scaler;
import org.coppice.node.RunningClock;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** Shows each decoded picture when it is due, and drops one that would be out of step. */
final class Presenter {
  /** What the {@link Decoder} may run ahead by, which absorbs a slow keyframe. */
  private static final int MAX_READY = 8;

  private static final long MAX_LATE_NS = Nanos.millis(35);

  /** A late picture is better than none: the first at once, and then a few a second. */
  private static final long MAX_STILL_NS = Nanos.millis(400);

  private static final int SMOOTHING_FRAMES = 8;

  final FrameCount count = new FrameCount();
  private final Screen screen;
  private final long fromNs;
  private final Runnable onFirst;
  private final Deque<Frame> ready = new ArrayDeque<>();
  private boolean hasEnded;
  private boolean isClosed;
  private @Nullable BufferedImage front;
  private @Nullable BufferedImage back;
  private long shownNs;
  private long scalingNs;
  private long paintingNs;
  private volatile @Nullable Dimension size;
  private volatile String problem = "";

  Presenter(Screen screen, long fromNs, Runnable onFirst) {
    this.fromNs = fromNs;
    this.onFirst = onFirst;
    this.screen = screen;
  }

  /** Takes over a frame, and waits while it is too far ahead. */
  synchronized void add(Frame frame) throws InterruptedException {
    if (isClosed || frame.showNs() < fromNs) {
      frame.close();
      return;
    }
    ready.add(frame);
    notifyAll();
    while (ready.size() >= MAX_READY) {
      wait();
    }
  }

  synchronized void end() {
    hasEnded = true;
    notifyAll();
  }

  private synchronized @Nullable Frame take() throws InterruptedException {
    while (ready.isEmpty() && !hasEnded) {
      wait();
    }
    notifyAll();
    return ready.poll();
  }

  private synchronized void close() {
    isClosed = true;
    ready.forEach(Frame::close);
    ready.clear();
    notifyAll();
  }

  void run() throws InterruptedException {
    try (Scaler scaler = new Scaler()) {
      for (Frame next = take(); next != null; next = take()) {
        try (Frame frame = next) {
          present(frame, scaler);
        } catch (IOException failed) {
          problem = "No picture: " + failed.getMessage() + ".";
        }
      }
    } finally {
      close();
    }
  }

  private void present(Frame frame, Scaler scaler) throws IOException, InterruptedException {
    long startNs = RunningClock.nowNs();
    boolean isLate = startNs + scalingNs + paintingNs - frame.showNs() > MAX_LATE_NS;
    if (isLate && hasShown() && startNs - shownNs < MAX_STILL_NS) {
      return;
    }
    BufferedImage picture = draw(frame, scaler);
    scalingNs = smooth(scalingNs, RunningClock.nowNs() - startNs);
    if (hasShown()) {
      TimeUnit.NANOSECONDS.sleep(frame.showNs() - paintingNs - RunningClock.nowNs());
    }
    long paintStartNs = RunningClock.nowNs();
    screen.show(picture);
    shownNs = RunningClock.nowNs();
    paintingNs = smooth(paintingNs, shownNs - paintStartNs);
    boolean isFirst = !hasShown();
    size = new Dimension(frame.width(), frame.height());
    problem = "";
    if (isFirst) {
      onFirst.run();
    } else if (!isLate) {
      count.onShownInTime(frame.showNs());
    }
  }

  /** One stall, such as the first frame's, must not make all that follow look late. */
  private static long smooth(long usualNs, long ns) {
    return usualNs + (Math.min(ns, 2 * usualNs + MAX_LATE_NS / 2) - usualNs) / SMOOTHING_FRAMES;
  }

  /** Fits the picture into the screen, in the image that the screen does not hold. */
  private BufferedImage draw(Frame frame, Scaler scaler) throws IOException {
    Dimension area = screen.area();
    double fitted = Math.min(area.width, area.height * frame.aspect());
    int width = Math.max(2, (int) Math.round(fitted));
    int height = Math.max(2, (int) Math.round(fitted / frame.aspect()));
    BufferedImage image = back;
    if (image == null || image.getWidth() != Scaler.stride(width) || image.getHeight() != height) {
      image = new BufferedImage(Scaler.stride(width), height, BufferedImage.TYPE_INT_RGB);
    }
    scaler.scale(
        frame, ((DataBufferInt) image.getRaster().getDataBuffer()).getData(), width, height);
    back = front;
    front = image;
    return image.getSubimage(0, 0, width, height);
  }

  boolean hasShown() {
    return size != null;
  }

  /** The coded size of the last picture. */
  @Nullable Dimension size() {
    return size;
  }

  String problem() {
    return problem;
  }
}
