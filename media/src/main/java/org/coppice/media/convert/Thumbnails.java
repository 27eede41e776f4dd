package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.jspecify.annotations.Nullable;

/** Makes small JPEGs of keyframes. */
public final class Thumbnails {
  private final int width;
  private final int maxBytes;
  private byte @Nullable [] jpeg;

  private Thumbnails(int width, int maxBytes) {
    this.width = width;
    this.maxBytes = maxBytes;
  }

  /**
   * Returns null if there is no picture, or none that fits.
   *
   * @param packets MPEG-TS that begins with the tables and holds a whole keyframe
   * @param width of the 16:9 frame that the picture is fitted into
   */
  public static byte @Nullable [] of(byte[] packets, int width, int maxBytes) throws IOException {
    Thumbnails maker = new Thumbnails(width, maxBytes);
    try (Demuxer input = Demuxer.open(new ByteArrayInputStream(packets))) {
      AVStream video = input.video();
      if (video != null) {
        maker.decodeFirstPicture(input, video);
      }
    }
    return maker.jpeg;
  }

  private void decodeFirstPicture(Demuxer input, AVStream video) throws IOException {
    AVPacket packet = av_packet_alloc();
    try (FrameDecoder decoder = new FrameDecoder(video.codecpar());
        FrameFilter filter = new FrameFilter(shrinking())) {
      FrameSink shrink = frame -> filter.filter(frame, this::compress);
      while (jpeg == null && input.read(packet)) {
        if (packet.stream_index() == video.index()) {
          decoder.decode(packet, shrink);
        }
        av_packet_unref(packet);
      }
      decoder.decode(null, shrink);
    } finally {
      av_packet_free(packet);
    }
  }

  private String shrinking() {
    return ("scale=" + width + ":" + width * 9 / 16)
        + ":force_original_aspect_ratio=decrease:force_divisible_by=2:reset_sar=1"
        + ":out_range=pc:out_color_matrix=bt601:flags=area,format=yuv420p";
  }

  private void compress(AVFrame frame) throws IOException {
    for (int quantizer = 6; jpeg == null && quantizer <= 31; quantizer += 5) {
      try (Encoder encoder = Encoder.jpeg(frame.width(), frame.height(), quantizer)) {
        encoder.encode(frame, this::keepIfSmall);
      }
    }
  }

  private void keepIfSmall(AVPacket packet) {
    if (packet.size() <= maxBytes) {
      byte[] bytes = new byte[packet.size()];
      packet.data().get(bytes);
      jpeg = bytes;
    }
  }
}
