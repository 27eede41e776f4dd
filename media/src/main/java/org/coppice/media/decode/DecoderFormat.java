package org.coppice.media.decode;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_OPUS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_INPUT_BUFFER_PADDING_SIZE;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_default;
import static org.bytedeco.ffmpeg.global.avutil.av_mallocz;

import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.javacpp.BytePointer;

/** What a decoder must be told about a track. A track gets a new one when its codec changes. */
public final class DecoderFormat {
  final int codecId;
  private final boolean isVideo;
  private final String name;
  private final int channels;
  private final byte[] header;

  DecoderFormat(AVCodecParameters track) {
    codecId = track.codec_id();
    isVideo = track.codec_type() == AVMEDIA_TYPE_VIDEO;
    name = avcodec_get_name(codecId).getString();
    // Opus alone is described in the tables. The others describe themselves as they go.
    boolean isOpus = codecId == AV_CODEC_ID_OPUS;
    channels = isOpus ? track.ch_layout().nb_channels() : 0;
    header = new byte[isOpus ? track.extradata_size() : 0];
    if (header.length > 0) {
      track.extradata().get(header);
    }
  }

  public boolean isVideo() {
    return isVideo;
  }

  /** FFmpeg's short name for the codec. */
  public String name() {
    return name;
  }

  void configure(AVCodecContext decoder) {
    if (header.length > 0) {
      av_channel_layout_default(decoder.ch_layout(), channels);
      BytePointer copy = new BytePointer(av_mallocz(header.length + AV_INPUT_BUFFER_PADDING_SIZE));
      decoder.extradata(copy.put(header)).extradata_size(header.length);
    }
  }
}
