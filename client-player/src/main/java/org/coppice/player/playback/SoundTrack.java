package org.coppice.player.playback;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.coppice.media.decode.Decoder;
import org.coppice.media.decode.Frame;
import org.coppice.media.decode.Resampler;
import org.coppice.media.decode.Unit;
import org.coppice.node.RunningClock;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** Decodes sound and plays it when it is due. Without a device it stays silent, and tries again. */
final class SoundTrack {
  private static final long REOPEN_NS = Nanos.seconds(5);
  private static final int SILENCE_FRAMES = Resampler.SAMPLE_RATE / 50;

  final UnitQueue units = new UnitQueue();
  private final Speaker.Opener opener;
  private final SoundSync sync = new SoundSync();
  private @Nullable Speaker speaker;
  private long triedNs = RunningClock.nowNs() - REOPEN_NS;
  private volatile double gain = 1;
  private volatile String codec = "";
  private volatile String problem = "";

  SoundTrack(Speaker.Opener opener) {
    this.opener = opener;
  }

  /** Returns when the last sound has been heard. */
  void run() throws InterruptedException {
    try (Decoder decoder = new Decoder(1);
        Resampler resampler = new Resampler()) {
      for (Unit unit = units.take(); unit != null; unit = units.take()) {
        codec = unit.format().name();
        try {
          play(unit, decoder, resampler);
        } catch (IOException failed) {
          problem = "Playing without sound: " + failed.getMessage() + ".";
          closeSpeaker();
        }
      }
      TimeUnit.NANOSECONDS.sleep(speaker == null ? 0 : speaker.queuedNs());
    } finally {
      closeSpeaker();
    }
  }

  private void play(Unit unit, Decoder decoder, Resampler resampler)
      throws IOException, InterruptedException {
    if (speaker == null && RunningClock.nowNs() - triedNs >= REOPEN_NS) {
      triedNs = RunningClock.nowNs();
      speaker = opener.open();
      decoder.reset();
    }
    Speaker device = speaker;
    if (device == null) {
      return;
    }
    decoder.send(unit, false);
    for (Frame next = decoder.receive(); next != null; next = decoder.receive()) {
      try (Frame frame = next) {
        long heardNs = RunningClock.nowNs() + device.queuedNs();
        SoundSync.Plan plan = sync.plan(frame.showNs(), frame.durationNs(), heardNs);
        if (!plan.drops()) {
          writeSilence(device, plan.silenceNs());
          device.write(amplified(resampler.convert(frame, plan.stretch())));
          problem = "";
        }
      }
    }
  }

  private static void writeSilence(Speaker device, long ns)
      throws IOException, InterruptedException {
    for (long left = ns * Resampler.SAMPLE_RATE / Nanos.SECOND; left > 0; left -= SILENCE_FRAMES) {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      device.write(new short[(int) Math.min(left, SILENCE_FRAMES) * Resampler.CHANNELS]);
    }
  }

  private short[] amplified(short[] samples) {
    double factor = gain;
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (short) Math.round(samples[i] * factor);
    }
    return samples;
  }

  private void closeSpeaker() {
    if (speaker != null) {
      speaker.close();
      speaker = null;
    }
  }

  /** From 0 to 1. */
  void setGain(double gain) {
    this.gain = gain;
  }

  String codec() {
    return codec;
  }

  String problem() {
    return problem;
  }
}
