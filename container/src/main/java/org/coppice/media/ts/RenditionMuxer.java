package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes a rendition: the input's sound, packet for packet, with pictures that were encoded anew.
 *
 * <p>Each start has the same sound before it as in the input, so that a viewer who switches there
 * neither misses nor repeats any. For that, the sound after a start waits for its keyframe.
 */
public final class RenditionMuxer {
  /** Sound waits no longer than this, as for a slide show's next picture. */
  private static final long MAX_WAIT_TICKS = TsPacket.TICKS_PER_SECOND;

  private static final int MAX_HELD_BYTES = 1 << 20;
  private static final int MAX_PENDING = 32;

  /** The standard's limit on how long a picture waits in the decoder's buffer. */
  private static final long MAX_LEAD_TICKS = 10L * TsPacket.TICKS_PER_SECOND;

  private static final long USUAL_LEAD_TICKS = TsPacket.TICKS_PER_SECOND / 10;

  /** Takes the rendition, from its first start on. The arrays become its own. */
  public interface Sink {
    /** Playback can start at the next packets. The input has a start at the same {@code pts}. */
    void onStart(byte[] preamble, long pts);

    void onPackets(byte[] packets);
  }

  /** A start whose keyframe is still to come, and the sound that follows it. */
  private static final class Pending {
    final long pts;
    final ByteArrayOutputStream sound = new ByteArrayOutputStream();
    long firstSoundDts = TsPacket.NO_TIME;
    boolean isOverdue;

    Pending(long pts) {
      this.pts = pts;
    }
  }

  private final Sink sink;
  private final Packetizer packetizer = new Packetizer();
  private final List<Pending> pending = new ArrayList<>();
  private @Nullable RenditionTracks lineup;
  private int version;
  private boolean hasStarted;

  /** As at the input's last keyframe, so that a switch there steps neither time back. */
  private long reorderTicks;

  private long leadTicks;
  private long lastDts = TsPacket.NO_TIME;
  private long lastPcr = TsPacket.NO_TIME;

  public RenditionMuxer(Sink sink) {
    this.sink = sink;
  }

  /** Says what the tables list from now on. */
  public void setLineup(RenditionTracks next) {
    RenditionTracks old = lineup;
    lineup = next;
    if (old != null && (old.pmtPid() != next.pmtPid() || !Arrays.equals(old.pmt(0), next.pmt(0)))) {
      version++;
      write(tables(next));
    }
  }

  /** The input has a start here. If it is a picture's, {@link #writePicture} brings that later. */
  public void onStart(long pts, boolean isKeyframe) {
    if (isKeyframe) {
      if (pending.size() == MAX_PENDING) {
        release(pending.remove(0));
      }
      pending.add(new Pending(pts));
    } else if (lineup != null && lineup.picturePid() == TsPacket.NULL_PID) {
      end();
      start(lineup, pts);
    }
  }

  /** Whether the picture of this time must be a keyframe. */
  public boolean awaits(long pts) {
    return pending.stream().anyMatch(start -> start.pts == pts);
  }

  /** Takes the input's next packets of sound. */
  public void writeSound(byte[] packets) {
    Pending last = pending.isEmpty() ? null : pending.get(pending.size() - 1);
    if (last == null || last.isOverdue) {
      write(packets);
      return;
    }
    last.sound.writeBytes(packets);
    for (int at = 0; at + TsPacket.BYTES <= packets.length; at += TsPacket.BYTES) {
      long dts = new TsPacket(packets, at).dts();
      if (dts != TsPacket.NO_TIME) {
        last.firstSoundDts = last.firstSoundDts == TsPacket.NO_TIME ? dts : last.firstSoundDts;
        releaseIfOverdue(dts);
      }
    }
    if (last.sound.size() > MAX_HELD_BYTES) {
      pending.forEach(this::release);
    }
  }

  /**
   * Takes the next H.264 picture in the order of showing, with the times of the input's.
   *
   * @param isKeyframe it is an IDR picture with its parameter sets
   */
  public void writePicture(byte[] data, CodedPicture.Times times, boolean isKeyframe) {
    RenditionTracks tracks = lineup;
    if (tracks == null || tracks.picturePid() == TsPacket.NULL_PID) {
      return;
    }
    Pending start = null;
    while (isKeyframe && start == null && awaits(times.pts())) {
      Pending next = pending.remove(0);
      if (next.pts == times.pts()) {
        start = next;
        takeDelays(times);
        start(tracks, times.pts());
      } else {
        release(next);
      }
    }
    lastDts = notBefore(times.pts() - reorderTicks, lastDts, times.pts());
    lastPcr = notBefore(lastDts - leadTicks, lastPcr, lastDts);
    long pcr = tracks.pcrPid() == tracks.picturePid() ? lastPcr : TsPacket.NO_TIME;
    write(packetizer.picture(tracks.picturePid(), data, times.pts(), lastDts, pcr, isKeyframe));
    if (start != null) {
      release(start);
    }
  }

  /** Writes the sound that still waits. */
  public void end() {
    pending.forEach(this::release);
    pending.clear();
  }

  private void takeDelays(CodedPicture.Times times) {
    reorderTicks = TsPacket.ticksBetween(times.dts(), times.pts());
    long lead =
        times.pcr() == TsPacket.NO_TIME ? -1 : TsPacket.ticksBetween(times.pcr(), times.dts());
    leadTicks = lead >= 0 && lead <= MAX_LEAD_TICKS ? lead : USUAL_LEAD_TICKS;
  }

  /** Keeps a series rising where the delays change. Where the input's time jumps, so does it. */
  private static long notBefore(long stamp, long last, long limit) {
    boolean stepsBack = Seam.isPlayed(stamp, last) && TsPacket.ticksBetween(last, limit) > 0;
    return TsPacket.wrap(stepsBack ? last + 1 : stamp);
  }

  private void releaseIfOverdue(long soundDts) {
    for (Pending start : pending) {
      if (start.firstSoundDts != TsPacket.NO_TIME) {
        if (!start.isOverdue
            && Math.abs(TsPacket.ticksBetween(start.firstSoundDts, soundDts)) <= MAX_WAIT_TICKS) {
          return;
        }
        release(start);
      }
    }
  }

  private void release(Pending start) {
    write(start.sound.toByteArray());
    start.sound.reset();
    start.isOverdue = true;
  }

  /** The stream has its tables before each start, and the preamble repeats them. */
  private void start(RenditionTracks tracks, long pts) {
    byte[] tables = tables(tracks);
    write(tables.clone());
    sink.onStart(tables, pts);
    if (!hasStarted) {
      hasStarted = true;
      write(tables(tracks));
    }
  }

  private byte[] tables(RenditionTracks tracks) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(packetizer.section(0, tracks.pat(version)));
    out.writeBytes(packetizer.section(tracks.pmtPid(), tracks.pmt(version)));
    return out.toByteArray();
  }

  private void write(byte[] packets) {
    if (hasStarted && packets.length > 0) {
      sink.onPackets(packets);
    }
  }
}
