package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * The tracks of a rendition, on the input's own PIDs: an H.264 picture, and one sound as it is.
 *
 * @param picturePid {@link TsPacket#NULL_PID} if there is no picture
 * @param soundEntry the sound's entry in the input's PMT; empty if there is none
 */
public record RenditionTracks(
    int program, int pmtPid, int pcrPid, int picturePid, byte[] soundEntry) {
  private static final int H264 = 0x1B;

  static RenditionTracks of(Tables tables, Track lead, @Nullable Track sound) {
    return new RenditionTracks(
        lead.program(),
        tables.pmtPid(lead),
        sound != null && tables.pcrPid(sound) == sound.pid() ? sound.pid() : lead.pid(),
        lead.isVideo() ? lead.pid() : TsPacket.NULL_PID,
        sound == null ? new byte[0] : tables.entry(sound));
  }

  byte[] pat(int version) {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    write16(body, program);
    write16(body, 0xE000 | pmtPid);
    return section(0, 1, version, body);
  }

  byte[] pmt(int version) {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    write16(body, 0xE000 | pcrPid);
    write16(body, 0xF000);
    if (picturePid != TsPacket.NULL_PID) {
      body.write(H264);
      write16(body, 0xE000 | picturePid);
      write16(body, 0xF000);
    }
    body.writeBytes(soundEntry);
    return section(2, program, version, body);
  }

  private static byte[] section(int table, int id, int version, ByteArrayOutputStream body) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(table);
    write16(out, 0xB000 | (9 + body.size()));
    write16(out, id);
    out.write(0xC1 | (version & 31) << 1);
    write16(out, 0);
    out.writeBytes(body.toByteArray());
    out.writeBytes(new byte[4]);
    byte[] section = out.toByteArray();
    SectionReader.seal(section);
    return section;
  }

  private static void write16(ByteArrayOutputStream out, int value) {
    out.write(value >> 8);
    out.write(value);
  }
}
