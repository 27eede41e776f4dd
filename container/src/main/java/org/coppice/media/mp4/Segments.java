package org.coppice.media.mp4;

import java.util.List;

/** Writes the two kinds of segment of the ISO BMFF byte stream format. */
final class Segments {
  private static final int DEFAULT_BASE_IS_MOOF = 0x20000;

  /** A data offset, and for each sample its duration, size, flags and delay. */
  private static final int RUN_FIELDS = 0xF01;

  private static final int SYNC_SAMPLE = 0x0200_0000;
  private static final int DEPENDENT_SAMPLE = 0x0101_0000;
  private static final int UNDETERMINED_LANGUAGE = 0x55C4;
  private static final int BOX_HEAD_BYTES = 8;
  private static final int SAMPLE_FIELDS_BYTES = 16;

  /** Times are in its track's timescale; {@code delay} is from decoding to presentation. */
  record Sample(byte[] data, int duration, int delay, boolean isSync) {}

  private Segments() {}

  static String mimeType(List<Mp4Format> tracks) {
    List<String> codecs = tracks.stream().map(Mp4Format::codec).toList();
    String kind = tracks.get(0).isVideo() ? "video" : "audio";
    return kind + "/mp4; codecs=\"" + String.join(",", codecs) + "\"";
  }

  static byte[] init(List<Mp4Format> tracks) {
    Box header = Box.full("mvhd", 0, 0).zeros(8).u32(1000).u32(0).u32(0x10000).u16(0x100).zeros(10);
    Box movie = new Box("moov").add(withMatrix(header).zeros(24).u32(3));
    Box defaults = new Box("mvex");
    for (Mp4Format track : tracks) {
      movie.add(track(track));
      defaults.add(Box.full("trex", 0, 0).u32(idOf(track)).u32(1).zeros(12));
    }
    byte[] brands = new Box("ftyp").text("iso5").u32(1).text("iso5iso6mp41").bytes();
    byte[] rest = movie.add(defaults).bytes();
    byte[] both = new byte[brands.length + rest.length];
    System.arraycopy(brands, 0, both, 0, brands.length);
    System.arraycopy(rest, 0, both, brands.length, rest.length);
    return both;
  }

  /** A fragment of one track, whose first sample is decoded at {@code time}. */
  static byte[] media(int sequence, Mp4Format track, long time, List<Sample> samples) {
    Box run = Box.full("trun", 0, RUN_FIELDS).u32(samples.size()).u32(0);
    int dataBytes = 0;
    for (Sample sample : samples) {
      run.u32(sample.duration()).u32(sample.data().length);
      run.u32(sample.isSync() ? SYNC_SAMPLE : DEPENDENT_SAMPLE).u32(sample.delay());
      dataBytes += sample.data().length;
    }
    Box part = new Box("traf").add(Box.full("tfhd", 0, DEFAULT_BASE_IS_MOOF).u32(idOf(track)));
    part.add(Box.full("tfdt", 1, 0).u64(time)).add(run);
    byte[] index = new Box("moof").add(Box.full("mfhd", 0, 0).u32(sequence)).add(part).bytes();
    int at = index.length + BOX_HEAD_BYTES;
    Box.putInt(index, index.length - samples.size() * SAMPLE_FIELDS_BYTES - 4, at);

    byte[] segment = new byte[at + dataBytes];
    System.arraycopy(index, 0, segment, 0, index.length);
    System.arraycopy(new Box("mdat").bytes(), 0, segment, index.length, BOX_HEAD_BYTES);
    Box.putInt(segment, index.length, BOX_HEAD_BYTES + dataBytes);
    for (Sample sample : samples) {
      System.arraycopy(sample.data(), 0, segment, at, sample.data().length);
      at += sample.data().length;
    }
    return segment;
  }

  private static Box track(Mp4Format track) {
    boolean isVideo = track.isVideo();
    Box header = Box.full("tkhd", 0, 3).zeros(8).u32(idOf(track)).zeros(20);
    withMatrix(header.u16(isVideo ? 0 : 0x100).u16(0));
    header.u32(track.width() << 16).u32(track.height() << 16);

    Box table = new Box("stbl").add(Box.full("stsd", 0, 0).u32(1).add(track.entry()));
    table.add(Box.full("stts", 0, 0).u32(0)).add(Box.full("stsc", 0, 0).u32(0));
    table.add(Box.full("stsz", 0, 0).u64(0)).add(Box.full("stco", 0, 0).u32(0));
    Box information = new Box("minf");
    information.add(isVideo ? Box.full("vmhd", 0, 1).zeros(8) : Box.full("smhd", 0, 0).zeros(4));
    information.add(new Box("dinf").add(Box.full("dref", 0, 0).u32(1).add(Box.full("url ", 0, 1))));

    Box clock = Box.full("mdhd", 0, 0).zeros(8).u32(track.timescale()).u32(0);
    Box media = new Box("mdia").add(clock.u16(UNDETERMINED_LANGUAGE).u16(0));
    media.add(Box.full("hdlr", 0, 0).u32(0).text(isVideo ? "vide" : "soun").zeros(13));
    return new Box("trak").add(header).add(media.add(information.add(table)));
  }

  private static Box withMatrix(Box box) {
    return box.u32(0x10000).zeros(12).u32(0x10000).zeros(12).u32(0x4000_0000);
  }

  private static int idOf(Mp4Format track) {
    return track.isVideo() ? 1 : 2;
  }
}
