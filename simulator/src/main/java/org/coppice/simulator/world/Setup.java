package org.coppice.simulator.world;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;

/** What holds for a whole run. The defaults are the standard broadcast of docs/simulator.md. */
public final class Setup {
  /** How long one of the {@link #keyframes} takes to pass at the stream's mean rate. */
  public static final long KEYFRAME_NS = Cadence.Frames.KEYFRAME_NS;

  /** Thin, so that large audiences are cheap to simulate. */
  long streamBitsPerSecond = 368_000;

  List<Long> renditions = List.of();
  Layout layout = Layout.DEFAULT;
  Set<Rung> rungs = EnumSet.allOf(Rung.class);
  boolean isBlind;
  boolean hasKeyframes;
  boolean hasQuickKeys;
  long sampleNs = Nanos.SECOND;

  public Setup stream(long bitsPerSecond) {
    streamBitsPerSecond = bitsPerSecond;
    return this;
  }

  public Setup trees(int trees, int spareTrees) {
    layout = new Layout(trees, spareTrees, layout.latencyNs());
    return this;
  }

  public Setup layout(Layout next) {
    layout = next;
    return this;
  }

  /** The input comes frame by frame, with keyframes, and not at a constant rate. */
  public Setup keyframes() {
    hasKeyframes = true;
    return this;
  }

  /** Adds renditions at these rates to a stream with {@link #keyframes}. Viewers choose freely. */
  public Setup renditions(List<Long> bitsPerSecond) {
    renditions = List.copyOf(bitsPerSecond);
    return this;
  }

  /** Takes the stand-in for X25519 whatever the audience's size. */
  public Setup quickKeys() {
    hasQuickKeys = true;
    return this;
  }

  Cadence cadence() {
    return hasKeyframes
        ? new Cadence.Frames(streamBitsPerSecond)
        : new Cadence.Even(streamBitsPerSecond);
  }

  public Setup without(Rung rung) {
    rungs.remove(rung);
    return this;
  }

  /** No node can locate any address. */
  public Setup blind() {
    isBlind = true;
    return this;
  }

  /** The step of the plots. Invariants are checked four times a step. */
  public Setup sampleEvery(long stepNs) {
    sampleNs = stepNs;
    return this;
  }
}
