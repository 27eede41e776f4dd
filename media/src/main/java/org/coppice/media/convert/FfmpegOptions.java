package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_set;

import java.util.Map;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.javacpp.Pointer;

/** Options in the form that FFmpeg's open functions take. */
final class FfmpegOptions implements AutoCloseable {
  final AVDictionary dictionary = new AVDictionary((Pointer) null);

  FfmpegOptions(Map<String, String> values) {
    values.forEach((key, value) -> av_dict_set(dictionary, key, value, 0));
  }

  @Override
  public void close() {
    av_dict_free(dictionary);
  }
}
