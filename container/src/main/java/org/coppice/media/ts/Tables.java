package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.coppice.media.ts.SectionReader.Section;
import org.coppice.media.ts.Track.Codec;
import org.jspecify.annotations.Nullable;

/** The stream's latest PAT and PMTs. A section's size bounds them at 253 programs. */
final class Tables {
  private record Program(int pcrPid, List<Track> tracks, byte[] section, byte[] packets) {}

  private final SectionReader patReader = new SectionReader();
  private final Map<Integer, SectionReader> pmtReaders = new HashMap<>();
  private final Map<Integer, Program> programs = new HashMap<>();
  private Map<Integer, Integer> pmtPids = Map.of();
  private byte[] patPackets = new byte[0];
  private List<Track> tracks = List.of();

  void onPacket(TsPacket packet) {
    if (packet.pid() == 0) {
      patReader.onPacket(packet, this::onPat);
      return;
    }
    SectionReader reader = pmtReaders.get(packet.pid());
    if (reader != null) {
      reader.onPacket(packet, this::onPmt);
    }
  }

  /** In the order in which the tables list them. */
  List<Track> tracks() {
    return tracks;
  }

  /** The PID that carries the clock of the track's program. */
  int pcrPid(Track track) {
    Program program = programs.get(track.program());
    return program == null ? TsPacket.NULL_PID : program.pcrPid();
  }

  /** The PID of the PMT that lists the track. */
  int pmtPid(Track track) {
    return pmtPids.getOrDefault(track.program(), TsPacket.NULL_PID);
  }

  /** The track's entry in its PMT, with its descriptors; no bytes if it is not listed. */
  byte[] entry(Track track) {
    Program program = programs.get(track.program());
    if (program != null) {
      Section pmt = new Section(program.section(), program.section().length, program.packets());
      int index = 12 + pmt.bits(10, 12);
      while (index + 5 <= pmt.end()) {
        int next = Math.min(pmt.end(), index + 5 + pmt.bits(index + 3, 12));
        if (pmt.bits(index + 1, 13) == track.pid()) {
          return Arrays.copyOfRange(pmt.bytes(), index, next);
        }
        index = next;
      }
    }
    return new byte[0];
  }

  /** The PAT and as many PMTs as fit, beginning with that of {@code first}'s program. */
  byte[] packets(@Nullable Track first, int maxBytes) {
    List<Integer> order = new ArrayList<>(pmtPids.keySet());
    if (first != null && order.remove((Integer) first.program())) {
      order.add(0, first.program());
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    if (patPackets.length <= maxBytes) {
      out.writeBytes(patPackets);
    }
    for (int number : order) {
      Program program = programs.get(number);
      if (program != null && out.size() + program.packets().length <= maxBytes) {
        out.writeBytes(program.packets());
      }
    }
    return out.toByteArray();
  }

  private void onPat(Section pat) {
    if (!isCurrent(pat, 0) || pat.u8(6) != 0) {
      return;
    }
    Map<Integer, Integer> listed = new LinkedHashMap<>();
    for (int index = 8; index + 4 <= pat.end(); index += 4) {
      listed.put(pat.bits(index, 16), pat.bits(index + 2, 13));
    }
    listed.remove(0); // The network table, not a program.
    patPackets = pat.packets();
    if (!listed.equals(pmtPids)) {
      pmtPids = listed;
      programs.keySet().retainAll(listed.keySet());
      pmtReaders.clear();
      listed.values().forEach(pid -> pmtReaders.put(pid, new SectionReader()));
      listTracks();
    }
  }

  private void onPmt(Section pmt) {
    int number = pmt.bits(3, 16);
    if (!isCurrent(pmt, 2) || !pmtPids.containsKey(number)) {
      return;
    }
    List<Track> listed = new ArrayList<>();
    int index = 12 + pmt.bits(10, 12);
    while (index + 5 <= pmt.end()) {
      int next = Math.min(pmt.end(), index + 5 + pmt.bits(index + 3, 12));
      Codec codec = codecOf(pmt, index, next);
      if (codec != null) {
        listed.add(new Track(number, pmt.bits(index + 1, 13), codec));
      }
      index = next;
    }
    byte[] section = Arrays.copyOf(pmt.bytes(), pmt.length());
    Program old =
        programs.put(number, new Program(pmt.bits(8, 13), listed, section, pmt.packets()));
    if (old == null || !old.tracks().equals(listed)) {
      listTracks();
    }
  }

  private void listTracks() {
    tracks =
        pmtPids.keySet().stream()
            .filter(programs::containsKey)
            .map(programs::get)
            .flatMap(program -> program.tracks().stream())
            .toList();
  }

  private static boolean isCurrent(Section section, int tableId) {
    return section.u8(0) == tableId && (section.u8(5) & 1) == 1;
  }

  private static @Nullable Codec codecOf(Section pmt, int entry, int end) {
    return switch (pmt.u8(entry)) {
      case 0x01, 0x02 -> Codec.MPEG2_VIDEO;
      case 0x10 -> Codec.MPEG4_VIDEO;
      case 0x1B -> Codec.H264;
      case 0x24 -> Codec.HEVC;
      case 0x33 -> Codec.VVC;
      case 0x42, 0xD2 -> Codec.AVS;
      case 0xD1 -> Codec.DIRAC;
      case 0xEA -> Codec.VC1;
      case 0x0F -> Codec.AAC;
      case 0x03, 0x04 -> Codec.MPEG_AUDIO;
      case 0x11 -> Codec.AAC_LATM;
      case 0x80 -> Codec.PCM;
      case 0x81 -> Codec.AC3;
      case 0x82 -> Codec.DTS;
      case 0x83 -> Codec.TRUEHD;
      case 0x84, 0x87 -> Codec.EAC3;
      case 0x06 -> describedSound(pmt, entry + 5, end);
      default -> null;
    };
  }

  /** A private stream is sound if a descriptor says AC-3, E-AC-3, DTS or Opus. */
  private static @Nullable Codec describedSound(Section pmt, int from, int to) {
    Codec codec = null;
    boolean isSurround = false;
    for (int index = from; index + 2 <= to; index += 2 + pmt.u8(index + 1)) {
      switch (pmt.u8(index)) {
        case 0x05 -> codec = codec == null && index + 6 <= to ? registered(pmt, index + 2) : codec;
        case 0x6A -> codec = Codec.AC3;
        case 0x7A -> codec = Codec.EAC3;
        case 0x7B -> codec = Codec.DTS;
        case 0x7F ->
            isSurround |= index + 4 <= to && pmt.u8(index + 2) == 0x80 && pmt.u8(index + 3) > 2;
        default -> {}
      }
    }
    return codec == Codec.OPUS && isSurround ? Codec.OPUS_SURROUND : codec;
  }

  private static @Nullable Codec registered(Section pmt, int index) {
    return switch (new String(pmt.bytes(), index, 4, StandardCharsets.UTF_8)) {
      case "Opus" -> Codec.OPUS;
      case "AC-3" -> Codec.AC3;
      case "EAC3" -> Codec.EAC3;
      default -> null;
    };
  }
}
