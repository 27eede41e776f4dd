package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AAC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_INPUT_BUFFER_PADDING_SIZE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_NEW_EXTRADATA;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_PARAM_CHANGE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_SIDE_DATA_PARAM_CHANGE_SAMPLE_RATE;
import static org.bytedeco.ffmpeg.global.avutil.av_free;
import static org.bytedeco.ffmpeg.global.avutil.av_mallocz;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.javacpp.BytePointer;

/**
 * How a stream's packets are coded, as far as the container tells. When this changes, the track's
 * format must be found anew. A change within the codec's own bytes is for decoders to follow.
 *
 * @param header the sequence header, in hexadecimal
 * @param sampleRate 0 unless the container has changed it
 * @param adts the profile, rate and channels of an AAC frame that states its own; or else 0
 */
record PacketCoding(int stream, int codecId, String header, int sampleRate, int adts) {
  /** AAC cannot be read without a header, in the frame or ahead of it. */
  boolean isComplete() {
    return codecId != AV_CODEC_ID_AAC || adts != 0 || !header.isEmpty();
  }

  /** Brings up to date what FFmpeg knows of the stream, which is mostly how it began. */
  void applyTo(AVCodecParameters parameters) {
    byte[] bytes = HexFormat.of().parseHex(header);
    av_free(parameters.extradata());
    parameters.extradata(null).extradata_size(bytes.length).codec_id(codecId);
    if (bytes.length > 0) {
      parameters.extradata(
          new BytePointer(av_mallocz(bytes.length + AV_INPUT_BUFFER_PADDING_SIZE)).put(bytes));
    }
    if (sampleRate > 0) {
      parameters.sample_rate(sampleRate);
    }
  }

  /** Follows the coding of one stream from packet to packet. */
  static final class Tracker {
    private final AVStream stream;
    private long statedAt;
    private String stated = "";
    private String header = "";
    private int headerCodecId;
    private int sampleRate;

    Tracker(AVStream stream) {
      this.stream = stream;
    }

    /** The coding that FFmpeg's own description of the stream stands for. */
    PacketCoding asStated(AVPacket packet) {
      AVCodecParameters parameters = stream.codecpar();
      BytePointer bytes = parameters.extradata();
      long place = bytes == null ? 0 : bytes.address() + parameters.extradata_size();
      if (place != statedAt) {
        statedAt = place;
        String now = bytes == null ? "" : hex(bytes, parameters.extradata_size());
        // HLS copies the description anew at a change of codec, with the old codec's header.
        if (!now.equals(stated)) {
          stated = now;
          setHeader(now);
        }
      }
      return current(packet);
    }

    PacketCoding next(AVPacket packet) {
      PacketCoding coding = asStated(packet);
      for (int i = 0; i < packet.side_data_elems(); i++) {
        AVPacketSideData news = packet.side_data().getPointer(i);
        if (news.type() == AV_PKT_DATA_NEW_EXTRADATA && news.size() > 0) {
          setHeader(hex(news.data(), (int) news.size()));
        } else if (news.type() == AV_PKT_DATA_PARAM_CHANGE
            && news.size() >= 2 * Integer.BYTES
            && news.data().getInt(0) == AV_SIDE_DATA_PARAM_CHANGE_SAMPLE_RATE) {
          sampleRate = news.data().getInt(Integer.BYTES);
        }
        coding = current(packet);
      }
      return coding;
    }

    private void setHeader(String next) {
      header = next;
      headerCodecId = stream.codecpar().codec_id();
    }

    private PacketCoding current(AVPacket packet) {
      int codecId = stream.codecpar().codec_id();
      int adts = codecId == AV_CODEC_ID_AAC ? adtsOf(packet) : 0;
      return new PacketCoding(
          stream.index(), codecId, codecId == headerCodecId ? header : "", sampleRate, adts);
    }

    private static int adtsOf(AVPacket packet) {
      byte[] head = new byte[Integer.BYTES];
      packet.data().get(head, 0, Math.min(head.length, packet.size()));
      int bits = ByteBuffer.wrap(head).getInt();
      return (bits & 0xFFF60000) == 0xFFF00000 ? bits & 0xFFF0FDC0 : 0;
    }

    private static String hex(BytePointer data, int size) {
      byte[] bytes = new byte[size];
      data.get(bytes);
      return HexFormat.of().formatHex(bytes);
    }
  }
}
