package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the input apart for its renditions: the pictures that viewers see, whole, and the packets
 * of the sound that they hear, untouched. Any bytes are safe.
 */
public final class InputSplitter {
  /** So many PES packets of other sound tracks in a row mean that the chosen one has stopped. */
  private static final int MAX_RIVAL_UNITS = 100;

  /** Is called from within {@link #push} and {@link #end}. The arrays become its own. */
  public interface Listener {
    /** What a rendition's tables must list. It comes before the tracks' data, and often again. */
    void onLineup(RenditionTracks lineup);

    /** Comes when a picture is whole, which is when the next begins. */
    void onPicture(CodedPicture picture);

    void onSound(byte[] packets);
  }

  private final Listener listener;
  private final TsScanner scanner = new TsScanner();
  private final Tables tables = new Tables();
  private final ProgramTimeline timeline = new ProgramTimeline();
  private @Nullable PesReader pictures;
  private @Nullable Track sound;
  private boolean hasHeard;
  private int rivalUnits;
  private long pcr = TsPacket.NO_TIME;
  private long picturePcr = TsPacket.NO_TIME;

  public InputSplitter(Listener listener) {
    this.listener = listener;
  }

  /** Takes the next whole packets. */
  public void push(byte[] packets) {
    scanner.scan(packets);
    Track lead = scanner.lead();
    ByteArrayOutputStream heard = new ByteArrayOutputStream();
    for (int at = 0; at + TsPacket.BYTES <= packets.length; at += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, at);
      tables.onPacket(packet);
      if (lead == null) {
        continue;
      }
      if (packet.pcr() != TsPacket.NO_TIME && packet.pid() == tables.pcrPid(lead)) {
        pcr = packet.pcr();
      }
      if (packet.startsUnit()) {
        chooseSound(lead, packet.pid());
        if (tables.tracks().contains(lead)) {
          listener.onLineup(RenditionTracks.of(tables, lead, sound));
        }
      }
      if (sound != null && packet.pid() == sound.pid()) {
        heard.write(packets, at, TsPacket.BYTES);
      } else if (lead.isVideo() && packet.pid() == lead.pid()) {
        readPicture(lead, packet);
      }
    }
    if (heard.size() > 0) {
      listener.onSound(heard.toByteArray());
    }
  }

  /** Passes on the last picture. */
  public void end() {
    if (pictures != null) {
      pictures.flush();
    }
  }

  private void readPicture(Track lead, TsPacket packet) {
    PesReader reader = pictures;
    if (reader == null || !reader.track().equals(lead)) {
      end();
      reader = new PesReader(lead, timeline.newLane(), this::onPes);
      pictures = reader;
    }
    reader.onPacket(packet);
    if (packet.dts() != TsPacket.NO_TIME) {
      picturePcr = pcr;
    }
  }

  private void onPes(Pes pes) {
    if (pictures != null) {
      long dts = pictures.statedDts();
      long pts = TsPacket.wrap(dts + pes.pts() - pes.dts());
      CodedPicture.Times times =
          new CodedPicture.Times(pts, dts, picturePcr, pes.end() - pes.dts());
      listener.onPicture(
          new CodedPicture(pes.track().codec(), pes.data(), times, pes.isKeyframe()));
    }
  }

  /** The first that the program really carries, and until one is heard, the first that it lists. */
  private void chooseSound(Track lead, int pid) {
    List<Track> listed =
        tables.tracks().stream()
            .filter(track -> !track.isVideo() && track.program() == lead.program())
            .toList();
    if (sound == null || !listed.contains(sound)) {
      sound = listed.isEmpty() ? null : listed.get(0);
      hasHeard = false;
    }
    for (Track track : listed) {
      if (track.pid() == pid
          && (!hasHeard
              || listed.indexOf(track) <= listed.indexOf(sound)
              || ++rivalUnits > MAX_RIVAL_UNITS)) {
        sound = track;
        hasHeard = true;
        rivalUnits = 0;
      }
    }
  }
}
