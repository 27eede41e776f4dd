package org.coppice.simulator.world;

import static org.coppice.overlay.api.Broadcast.PACKET_BYTES;

import org.coppice.overlay.time.Nanos;

/** When the input's packets come: in numbered steps of equal length, with a start every 2 s. */
sealed interface Cadence {
  long START_EVERY_NS = Nanos.seconds(2);

  /** The mean rate. */
  long bitsPerSecond();

  long stepNs();

  int packetsIn(long step);

  /** Whether playback can start at this step, which comes so long after the last that could. */
  boolean isStart(long step, long sinceStartNs);

  /** One packet at a time. */
  record Even(long bitsPerSecond) implements Cadence {
    @Override
    public long stepNs() {
      return Math.round(8.0 * PACKET_BYTES * Nanos.SECOND / bitsPerSecond);
    }

    @Override
    public int packetsIn(long step) {
      return 1;
    }

    @Override
    public boolean isStart(long step, long sinceStartNs) {
      return sinceStartNs >= START_EVERY_NS;
    }
  }

  /** As from an encoder: 30 frames a second, each at once, with a large keyframe at each start. */
  record Frames(long bitsPerSecond) implements Cadence {
    private static final int FRAMES_A_GROUP = 60;
    private static final int KEYFRAME_IN_FRAMES = 8;
    private static final int GROUP_IN_FRAMES = FRAMES_A_GROUP - 1 + KEYFRAME_IN_FRAMES;

    /** How long a keyframe takes to pass at the stream's mean rate. */
    static final long KEYFRAME_NS = START_EVERY_NS * KEYFRAME_IN_FRAMES / GROUP_IN_FRAMES;

    @Override
    public long stepNs() {
      return START_EVERY_NS / FRAMES_A_GROUP;
    }

    @Override
    public int packetsIn(long step) {
      return (int) (packetsBefore(step + 1) - packetsBefore(step));
    }

    @Override
    public boolean isStart(long step, long sinceStartNs) {
      return step % FRAMES_A_GROUP == 0;
    }

    private long packetsBefore(long step) {
      long keyframes = (step + FRAMES_A_GROUP - 1) / FRAMES_A_GROUP;
      long frames = step + keyframes * (KEYFRAME_IN_FRAMES - 1);
      double groupPackets = bitsPerSecond * World.seconds(START_EVERY_NS) / 8 / PACKET_BYTES;
      return Math.round(frames * groupPackets / GROUP_IN_FRAMES);
    }
  }
}
