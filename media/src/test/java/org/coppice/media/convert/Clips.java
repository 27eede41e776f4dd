package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_GLOBAL_HEADER;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_rescale_ts;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_from_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_packet;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_frame;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_GLOBALHEADER;
import static org.bytedeco.ffmpeg.global.avformat.av_interleaved_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_write_trailer;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_output_context2;
import static org.bytedeco.ffmpeg.global.avformat.avformat_free_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avformat.avformat_write_header;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUV420P;
import static org.bytedeco.ffmpeg.global.avutil.AV_SAMPLE_FMT_FLTP;
import static org.bytedeco.ffmpeg.global.avutil.AV_SAMPLE_FMT_S16;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_default;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_buffer;
import static org.bytedeco.ffmpeg.global.avutil.av_make_q;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.javacpp.Pointer;
import org.coppice.media.Ffmpeg;
import org.coppice.media.ts.TsPacket;

/** Makes tiny clips in any codec and container, and cuts them about as a live sender would. */
public final class Clips {
  public static final int SOUND = 8;
  public static final int PICTURE = 9;
  private static final int FLV_HEADER_BYTES = 13;

  /** One tag of FLV, which is one message of RTMP. */
  public record Tag(int type, int ms, byte[] body) {
    /** Of H.264 or AAC. */
    boolean isHeader() {
      return body[1] == 0;
    }

    Tag at(int otherMs) {
      return new Tag(type, otherMs, body);
    }
  }

  private Clips() {}

  /**
   * 25 pictures a second with a keyframe each second, and silence. MPEG-TS has the picture on PID
   * {@code pid}, and the sound on the next.
   *
   * @param picture an encoder and a width, such as {@code "libopenh264 64"}
   * @param sound an encoder and a rate, such as {@code "aac 48000"}
   */
  public static byte[] of(String format, String picture, String sound, int seconds, int pid)
      throws IOException {
    Ffmpeg.load();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    AVFormatContext muxer = new AVFormatContext((Pointer) null);
    Ffmpeg.check(avformat_alloc_output_context2(muxer, null, format, null), format);
    List<AVCodecContext> encoders =
        List.of(addTrack(muxer, picture, pid), addTrack(muxer, sound, pid + 1));
    try (JavaIo io = JavaIo.writing(out::writeBytes);
        FfmpegOptions options = new FfmpegOptions(Map.of("movflags", "frag_custom+empty_moov"))) {
      Ffmpeg.check(avformat_write_header(muxer.pb(io.context), options.dictionary), "header");
      for (int track = 0; track < 2; track++) {
        encode(encoders.get(track), seconds, muxer, track);
      }
      av_write_trailer(muxer);
    }
    avformat_free_context(muxer);
    return out.toByteArray();
  }

  static List<Tag> tags(String picture, String sound, int seconds) throws IOException {
    ByteBuffer flv = ByteBuffer.wrap(of("flv", picture, sound, seconds, 0));
    List<Tag> tags = new ArrayList<>();
    for (flv.position(FLV_HEADER_BYTES); flv.hasRemaining(); flv.getInt()) {
      int typeAndLength = flv.getInt();
      int ms = Integer.rotateRight(flv.getInt(), 8);
      byte[] body = new byte[typeAndLength & 0xFFFFFF];
      flv.position(flv.position() + 3).get(body);
      tags.add(new Tag(typeAndLength >>> 24, ms, body));
    }
    tags.removeIf(tag -> tag.type() != SOUND && tag.type() != PICTURE);
    return tags;
  }

  static byte[] flv(Stream<Tag> tags) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(new byte[] {'F', 'L', 'V', 1, 5, 0, 0, 0, 9, 0, 0, 0, 0});
    tags.forEach(
        tag ->
            out.writeBytes(
                ByteBuffer.allocate(15 + tag.body().length)
                    .putInt(tag.type() << 24 | tag.body().length)
                    .putInt(Integer.rotateLeft(tag.ms(), 8))
                    .position(11)
                    .put(tag.body())
                    .putInt(11 + tag.body().length)
                    .array()));
    return out.toByteArray();
  }

  /** MPEG-TS without the PES packets of one PID whose time lies between two seconds. */
  public static byte[] without(byte[] packets, int pid, double from, double to) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    boolean drops = false;
    for (int offset = 0; offset < packets.length; offset += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, offset);
      if (packet.pid() == pid && packet.startsUnit()) {
        double second = (double) packet.dts() / TsPacket.TICKS_PER_SECOND;
        drops = second >= from && second < to;
      }
      out.write(packets, offset, drops && packet.pid() == pid ? 0 : TsPacket.BYTES);
    }
    return out.toByteArray();
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Stream.of(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }

  private static AVCodecContext addTrack(AVFormatContext muxer, String track, int pid)
      throws IOException {
    AVCodec codec = avcodec_find_encoder_by_name(track.substring(0, track.indexOf(' ')));
    int number = Integer.parseInt(track.substring(track.indexOf(' ') + 1));
    AVCodecContext encoder = avcodec_alloc_context3(codec).thread_count(1);
    if (codec.type() == AVMEDIA_TYPE_VIDEO) {
      encoder.width(number).height(48).pix_fmt(AV_PIX_FMT_YUV420P).gop_size(25);
      encoder.time_base(av_make_q(1, 25)).framerate(av_make_q(25, 1));
    } else {
      av_channel_layout_default(encoder.ch_layout(), 1);
      encoder.sample_rate(number).time_base(av_make_q(1, number)).bit_rate(64_000);
      encoder.sample_fmt(track.matches("a(ac|c3) .*") ? AV_SAMPLE_FMT_FLTP : AV_SAMPLE_FMT_S16);
    }
    if ((muxer.oformat().flags() & AVFMT_GLOBALHEADER) != 0) {
      encoder.flags(AV_CODEC_FLAG_GLOBAL_HEADER);
    }
    try (FfmpegOptions quick =
        new FfmpegOptions(
            Map.of("lag-in-frames", "0", "deadline", "realtime", "aac_coder", "fast"))) {
      Ffmpeg.check(avcodec_open2(encoder, codec, quick.dictionary), track);
    }
    avcodec_parameters_from_context(avformat_new_stream(muxer, null).id(pid).codecpar(), encoder);
    muxer.max_interleave_delta(0).max_delay(100_000);
    return encoder;
  }

  private static void encode(AVCodecContext encoder, int seconds, AVFormatContext muxer, int track)
      throws IOException {
    AVFrame frame = av_frame_alloc();
    int step = 1;
    if (encoder.codec_type() == AVMEDIA_TYPE_VIDEO) {
      frame.format(encoder.pix_fmt()).width(encoder.width()).height(encoder.height());
    } else {
      step = encoder.frame_size() > 0 ? encoder.frame_size() : 441;
      av_channel_layout_default(frame.format(encoder.sample_fmt()).nb_samples(step).ch_layout(), 1);
    }
    av_frame_get_buffer(frame, 0);
    Pointer.memset(frame.buf(0).data(), 0, frame.buf(0).size());
    AVPacket packet = av_packet_alloc();
    for (long pts = 0; pts < (long) seconds * encoder.time_base().den(); pts += step) {
      avcodec_send_frame(encoder, frame.pts(pts));
      while (avcodec_receive_packet(encoder, packet) >= 0) {
        av_packet_rescale_ts(packet, encoder.time_base(), muxer.streams(track).time_base());
        Ffmpeg.check(av_interleaved_write_frame(muxer, packet.stream_index(track)), "packet");
      }
    }
    av_packet_free(packet);
    av_frame_free(frame);
    avcodec_free_context(encoder);
  }
}
