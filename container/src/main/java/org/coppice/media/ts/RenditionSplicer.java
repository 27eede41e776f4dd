package org.coppice.media.ts;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes one playable stream of a viewer's blocks, which may change rendition at a keyframe. Up to
 * the first switch it changes nothing. From then on continuity counters run on, a table that
 * differs gets a new version, no sound is repeated, and no timestamp goes back.
 *
 * <p>It holds nothing back, and never changes the arrays that it is given. Any bytes are safe.
 */
public final class RenditionSplicer {
  /**
   * A block of the one stream.
   *
   * @param preamble as the given block's: null unless playback can start here
   */
  public record Block(byte[] bytes, byte @Nullable [] preamble) {}

  private final Tables tables = new Tables();
  private final TableVersions versions = new TableVersions();

  /** By PID, of which there are at most 8,192. */
  private final Map<Integer, Seam> seams = new HashMap<>();

  private boolean hasBegun;
  private boolean hasSwitched;
  private long lastPcr = TsPacket.NO_TIME;
  private boolean holdsPcr;

  /**
   * Takes the next block of whole packets, with the fields of its delivery.
   *
   * @param afterGap bytes before these were lost
   * @param isSwitch the block before was of another rendition. This one's preamble then becomes
   *     part of its bytes
   */
  public Block splice(
      byte[] bytes, byte @Nullable [] preamble, boolean afterGap, boolean isSwitch) {
    boolean isFirst = !hasBegun;
    hasBegun = true;
    if (isSwitch && !isFirst) {
      hasSwitched = true;
      holdsPcr = lastPcr != TsPacket.NO_TIME;
      versions.nextTake();
      for (Seam seam : seams.values()) {
        seam.onSwitch(afterGap);
      }
      byte[] head = preamble == null ? new byte[0] : preamble;
      byte[] both = Arrays.copyOf(head, head.length + bytes.length);
      System.arraycopy(bytes, 0, both, head.length, bytes.length);
      return new Block(join(both), preamble == null ? null : new byte[0]);
    }
    byte[] start = null;
    if (preamble != null) {
      // Every reader takes the preamble where the stream starts, or starts again.
      start = isFirst || afterGap ? join(preamble.clone()) : renumber(preamble.clone());
    }
    return new Block(join(hasSwitched ? bytes.clone() : bytes), start);
  }

  /** Makes a preamble fit the bytes that follow it. */
  private byte[] renumber(byte[] preamble) {
    versions.mend(preamble);
    for (int at = 0; at + TsPacket.BYTES <= preamble.length; at += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(preamble, at);
      Seam seam = seams.get(packet.pid());
      if (seam != null) {
        seam.renumber(packet);
      }
    }
    return preamble;
  }

  /** Works in place. Before the first switch, that leaves every byte as it is. */
  private byte[] join(byte[] packets) {
    versions.mend(packets);
    int kept = 0;
    for (int at = 0; at + TsPacket.BYTES <= packets.length; at += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, at);
      tables.onPacket(packet);
      if (packet.pid() == TsPacket.NULL_PID || admits(packet)) {
        if (kept != at) {
          System.arraycopy(packets, at, packets, kept, TsPacket.BYTES);
        }
        kept += TsPacket.BYTES;
      }
    }
    return packets.length - kept < TsPacket.BYTES ? packets : Arrays.copyOf(packets, kept);
  }

  private boolean admits(TsPacket packet) {
    Seam seam = seams.computeIfAbsent(packet.pid(), pid -> new Seam());
    if (!seam.admits(packet, packet.startsUnit() && isPicture(packet.pid()))) {
      return false;
    }
    long pcr = packet.pcr();
    if (pcr != TsPacket.NO_TIME) {
      holdsPcr = holdsPcr && Seam.isPlayed(pcr, lastPcr);
      if (holdsPcr) {
        packet.setPcr(lastPcr);
      } else {
        lastPcr = pcr;
      }
    }
    return true;
  }

  private boolean isPicture(int pid) {
    for (Track track : tables.tracks()) {
      if (track.pid() == pid) {
        return track.isVideo();
      }
    }
    return false;
  }
}
