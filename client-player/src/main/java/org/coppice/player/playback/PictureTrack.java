package org.coppice.player.playback;

import java.io.IOException;
import org.coppice.media.decode.Decoder;
import org.coppice.media.decode.Frame;
import org.coppice.media.decode.Unit;
import org.coppice.node.RunningClock;
import org.coppice.overlay.time.Nanos;

/**
 * Decodes pictures a little ahead of their time. When it is behind, it skips those that nothing
 * depends on, and jumps to a keyframe as soon as one is due.
 */
final class PictureTrack {
  /** One core is left for the node and the window, so that decoding never starves the children. */
  private static final int THREADS =
      Math.max(1, Math.min(6, Runtime.getRuntime().availableProcessors() - 1));

  private static final long HURRY_NS = Nanos.millis(30);
  private static final long JUMP_NS = Nanos.millis(150);

  final UnitQueue units = new UnitQueue();
  private final Presenter presenter;
  private volatile String codec = "";
  private volatile String problem = "";

  PictureTrack(Presenter presenter) {
    this.presenter = presenter;
  }

  void run() throws InterruptedException {
    try (Decoder decoder = new Decoder(THREADS)) {
      boolean hasPreviewed = false;
      for (Unit unit = units.take(); unit != null; unit = units.take()) {
        if (!hasPreviewed && unit.isKeyframe()) {
          hasPreviewed = true;
          preview(decoder, unit);
        }
        decode(decoder, unit);
        long nowNs = RunningClock.nowNs();
        if (nowNs - unit.showNs() > JUMP_NS && presenter.hasShown()) {
          jump(decoder, nowNs);
        }
      }
      decoder.finish();
      passOn(decoder);
    } finally {
      presenter.end();
    }
  }

  /** Left to itself, a decoder keeps the first picture back until several more have come. */
  private void preview(Decoder decoder, Unit keyframe) throws InterruptedException {
    decode(decoder, keyframe);
    decoder.finish();
    passOn(decoder);
    decoder.reset();
  }

  private void decode(Decoder decoder, Unit unit) throws InterruptedException {
    codec = unit.format().name();
    try {
      decoder.send(unit, RunningClock.nowNs() - unit.showNs() > HURRY_NS);
    } catch (IOException failed) {
      problem = "No picture: " + failed.getMessage() + ".";
    }
    passOn(decoder);
  }

  private void jump(Decoder decoder, long nowNs) {
    if (units.skipToKeyframe(nowNs + JUMP_NS) > 0) {
      decoder.reset();
    }
  }

  private void passOn(Decoder decoder) throws InterruptedException {
    for (Frame frame = decoder.receive(); frame != null; frame = decoder.receive()) {
      problem = "";
      presenter.add(frame);
    }
  }

  String codec() {
    return codec;
  }

  String problem() {
    return problem;
  }
}
