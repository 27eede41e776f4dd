package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AAC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_rescale_ts;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_copy;
import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_WRITE;
import static org.bytedeco.ffmpeg.global.avformat.av_interleaved_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_write_trailer;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_output_context2;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avformat.avformat_write_header;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avformat.avio_open;
import static org.bytedeco.ffmpeg.global.avutil.av_display_rotation_set;
import static org.bytedeco.ffmpeg.global.avutil.av_mallocz;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalTime;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicInteger;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Pointer;
import org.coppice.media.Ffmpeg;

/** Makes media files for tests, with the bundled FFmpeg. */
public final class Recordings {
  private Recordings() {}

  /** The test pattern as MPEG-TS. */
  public static byte[] pattern(int frames) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (TestPattern pattern = new TestPattern(400_000, out::writeBytes)) {
      for (int i = 0; i < frames; i++) {
        pattern.writeFrame(LocalTime.NOON);
      }
    }
    return out.toByteArray();
  }

  /** Remuxes into the format that FFmpeg knows by {@code format}, at a path or an address. */
  public static void remux(byte[] packets, String format, String target, int clockwiseDegrees)
      throws IOException {
    AVFormatContext out = new AVFormatContext((Pointer) null);
    try (Demuxer input = Demuxer.open(new ByteArrayInputStream(packets))) {
      Ffmpeg.check(avformat_alloc_output_context2(out, null, format, null), format);
      for (AVStream track : List.of(input.video(), input.audio())) {
        AVCodecParameters copy = avformat_new_stream(out, null).codecpar();
        avcodec_parameters_copy(copy, track.codecpar());
        copy.codec_tag(0);
        if (copy.codec_id() == AV_CODEC_ID_AAC) {
          // AAC-LC, 48 kHz, mono: MPEG-TS has this in every frame, other containers once.
          copy.extradata(new BytePointer(av_mallocz(128)).put(new byte[] {0x11, (byte) 0x88}));
          copy.extradata_size(2);
        } else if (clockwiseDegrees != 0) {
          rotate(copy, clockwiseDegrees);
        }
      }
      AVIOContext io = new AVIOContext((Pointer) null);
      Ffmpeg.check(avio_open(io, target, AVIO_FLAG_WRITE), "cannot open");
      Ffmpeg.check(avformat_write_header(out.pb(io), (AVDictionary) null), "header");
      AVPacket packet = av_packet_alloc();
      while (input.read(packet)) {
        av_packet_rescale_ts(packet, Muxer.TICKS, out.streams(packet.stream_index()).time_base());
        Ffmpeg.check(av_interleaved_write_frame(out, packet), "packet");
      }
      av_write_trailer(out);
      avio_closep(io);
    }
  }

  /** A second of uncompressed pictures, which MPEG-TS cannot carry. */
  static byte[] rawVideo(int width, int height, String pixelAspect) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    String header =
        "YUV4MPEG2 W" + width + " H" + height + " F25:1 Ip A" + pixelAspect + " Cmono\n";
    out.writeBytes(header.getBytes(StandardCharsets.US_ASCII));
    for (int i = 0; i < 25; i++) {
      out.writeBytes("FRAME\n".getBytes(StandardCharsets.US_ASCII));
      out.writeBytes(new byte[width * height]);
    }
    return out.toByteArray();
  }

  /** A second of uncompressed sound, as a Sun audio file. */
  static byte[] rawSound(int channels) {
    int bytes = 8000 * 2 * channels;
    ByteBuffer file =
        ByteBuffer.allocate(32 + bytes).put(".snd".getBytes(StandardCharsets.US_ASCII));
    file.putInt(32).putInt(bytes).putInt(3).putInt(8000).putInt(channels).position(32);
    byte[] noise = new byte[bytes];
    new Random(1).nextBytes(noise);
    return file.put(noise).array();
  }

  /** Decodes MPEG-TS, and says what came out, such as {@code h264 640x360 x30, aac}. */
  public static String play(byte[] packets) throws IOException {
    StringJoiner tracks = new StringJoiner(", ");
    try (Demuxer input = Demuxer.open(new ByteArrayInputStream(packets))) {
      if (input.video() != null) {
        AVCodecParameters video = input.video().codecpar();
        String size = video.width() + "x" + video.height();
        tracks.add(TrackFormat.codecName(video) + " " + size + " x" + countFrames(input));
      }
      if (input.audio() != null) {
        tracks.add(TrackFormat.codecName(input.audio().codecpar()));
      }
    }
    return tracks.toString();
  }

  private static int countFrames(Demuxer input) throws IOException {
    AtomicInteger frames = new AtomicInteger();
    AVPacket packet = av_packet_alloc();
    try (FrameDecoder decoder = new FrameDecoder(input.video().codecpar())) {
      for (; input.read(packet); av_packet_unref(packet)) {
        if (packet.stream_index() == input.video().index()) {
          decoder.decode(packet, frame -> frames.incrementAndGet());
        }
      }
      decoder.decode(null, frame -> frames.incrementAndGet());
    }
    return frames.get();
  }

  private static void rotate(AVCodecParameters track, int clockwiseDegrees) {
    BytePointer matrix = new BytePointer(av_mallocz(36));
    av_display_rotation_set(new IntPointer(matrix), clockwiseDegrees);
    AVPacketSideData data = new AVPacketSideData(av_mallocz(64));
    track.coded_side_data(data.data(matrix).size(36).type(AV_PKT_DATA_DISPLAYMATRIX));
    track.nb_coded_side_data(1);
  }
}
