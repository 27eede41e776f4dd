package org.coppice.media.mp4;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** What a remuxer said, with its fragments taken apart. */
class Recording implements Remuxer.Listener {
  /** Times are in the track's timescale. */
  record Sample(long time, int duration, boolean isSync, String hex) {
    long end() {
      return time + duration;
    }
  }

  final List<String> types = new ArrayList<>();
  final List<String> unsupported = new ArrayList<>();
  final List<Sample> pictures = new ArrayList<>();
  final List<Sample> sounds = new ArrayList<>();

  Recording of(byte[] packets) {
    Remuxer remuxer = new Remuxer(this);
    remuxer.push(packets);
    remuxer.end();
    return this;
  }

  @Override
  public void onInit(String mimeType, byte[] segment) {
    types.add(mimeType);
  }

  @Override
  public void onMedia(byte[] segment, boolean isStart) {
    String text = new String(segment, StandardCharsets.ISO_8859_1);
    ByteBuffer in = ByteBuffer.wrap(segment);
    List<Sample> track = in.getInt(text.indexOf("tfhd") + 8) == 1 ? pictures : sounds;
    long time = in.getLong(text.indexOf("tfdt") + 8);
    int count = in.position(text.indexOf("trun") + 8).getInt();
    int at = in.getInt();
    for (int i = 0; i < count; i++) {
      int duration = in.getInt();
      int size = in.getInt();
      boolean isSync = (in.getLong() >> 48 & 1) == 0;
      track.add(
          new Sample(time, duration, isSync, HexFormat.of().formatHex(segment, at, at + size)));
      time += duration;
      at += size;
    }
  }

  @Override
  public void onUnsupported(String codec) {
    unsupported.add(codec);
  }
}
