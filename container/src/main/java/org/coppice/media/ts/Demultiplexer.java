package org.coppice.media.ts;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes one picture track and one sound track out of MPEG-TS: of each kind the first that the
 * stream really carries, and the sound from the picture's program. It follows changes of both.
 */
public final class Demultiplexer {
  /** So many PES packets of its rivals in a row mean that a chosen track has stopped. */
  private static final int MAX_RIVAL_UNITS = 100;

  /** The track of one kind. */
  private final class Choice {
    @Nullable PesReader reader;
    int rivalUnits;

    void onUnit(Track track) {
      List<Track> listed = tables.tracks();
      if (reader != null && reader.track().equals(track)) {
        rivalUnits = 0;
      } else if (reader == null
          || !isEligible(reader.track())
          || listed.indexOf(track) < listed.indexOf(reader.track())
          || ++rivalUnits > MAX_RIVAL_UNITS) {
        flush();
        reader = new PesReader(track, timeline.newLane(), out);
        rivalUnits = 0;
      }
    }

    void onPacket(TsPacket packet) {
      if (reader != null && reader.track().pid() == packet.pid()) {
        reader.onPacket(packet);
      }
    }

    void onLoss() {
      if (reader != null) {
        reader.onLoss();
      }
    }

    void flush() {
      if (reader != null) {
        reader.flush();
      }
    }
  }

  private final Tables tables = new Tables();
  private final ProgramTimeline timeline = new ProgramTimeline();
  private final Choice picture = new Choice();
  private final Choice sound = new Choice();
  private final Consumer<Pes> out;

  public Demultiplexer(Consumer<Pes> out) {
    this.out = out;
  }

  /** Takes the next whole packets. */
  public void push(byte[] packets) {
    for (int offset = 0; offset + TsPacket.BYTES <= packets.length; offset += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, offset);
      tables.onPacket(packet);
      if (packet.startsUnit()) {
        choose(packet.pid());
      }
      picture.onPacket(packet);
      sound.onPacket(packet);
    }
  }

  /** Says that packets are missing before the next ones. */
  public void onGap() {
    picture.onLoss();
    sound.onLoss();
  }

  /** Passes on the last PES packets. */
  public void end() {
    picture.flush();
    sound.flush();
  }

  public boolean listsPicture() {
    return tables.tracks().stream().anyMatch(Track::isVideo);
  }

  public boolean listsSound() {
    return tables.tracks().stream().anyMatch(track -> !track.isVideo() && isEligible(track));
  }

  private void choose(int pid) {
    for (Track track : tables.tracks()) {
      if (track.pid() == pid && isEligible(track)) {
        (track.isVideo() ? picture : sound).onUnit(track);
        return;
      }
    }
  }

  private boolean isEligible(Track track) {
    PesReader shown = picture.reader;
    return tables.tracks().contains(track)
        && (track.isVideo()
            || shown == null
            || shown.track().program() == track.program()
            || !tables.tracks().contains(shown.track()));
  }
}
