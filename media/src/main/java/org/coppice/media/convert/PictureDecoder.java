package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_CAVS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_DIRAC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_HEVC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG2VIDEO;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG4;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_NONE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_VVC;
import static org.bytedeco.ffmpeg.global.avcodec.av_new_packet;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_flush_buffers;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_free;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.coppice.media.Ffmpeg;
import org.coppice.media.ts.CodedPicture;
import org.coppice.media.ts.Track;
import org.jspecify.annotations.Nullable;

/** Decodes the input's pictures from a keyframe on, whatever codec they change to. */
final class PictureDecoder implements AutoCloseable {
  /** More than any codec reorders. */
  private static final int MAX_HELD = 64;

  /** Takes a frame that is valid only during the call, with the times that it came with. */
  interface Sink {
    void accept(AVFrame frame, CodedPicture.Times times) throws IOException;
  }

  private final Sink sink;
  private final AVPacket packet = av_packet_alloc();

  /** By presentation time, oldest first. */
  private final Map<Long, CodedPicture.Times> held = new LinkedHashMap<>();

  private Track.@Nullable Codec codec;
  private @Nullable FrameDecoder decoder;
  private boolean needsKeyframe = true;

  PictureDecoder(Sink sink) {
    this.sink = sink;
  }

  void decode(CodedPicture picture) throws IOException {
    if (picture.codec() != codec) {
      open(picture.codec());
    }
    needsKeyframe &= !picture.isKeyframe();
    if (needsKeyframe || decoder == null) {
      return;
    }
    if (held.size() == MAX_HELD) {
      held.remove(held.keySet().iterator().next());
    }
    held.put(picture.times().pts(), picture.times());
    Ffmpeg.check(av_new_packet(packet, picture.data().length), "cannot decode");
    packet.data().put(picture.data());
    try {
      decoder.decode(packet.pts(picture.times().pts()), this::passOn);
    } finally {
      av_packet_unref(packet);
    }
  }

  /** Brings out what is held back. Decoding goes on at a keyframe. */
  void drain() throws IOException {
    if (decoder != null && !needsKeyframe) {
      decoder.decode(null, this::passOn);
      avcodec_flush_buffers(decoder.context);
    }
    needsKeyframe = true;
    held.clear();
  }

  /** Whether pictures are being left out until the next keyframe. */
  boolean needsKeyframe() {
    return needsKeyframe;
  }

  @Override
  public void close() {
    freeDecoder();
    av_packet_free(packet);
  }

  private void passOn(AVFrame frame) throws IOException {
    CodedPicture.Times times = held.remove(frame.pts());
    if (times != null) {
      sink.accept(frame, times);
    }
  }

  private void open(Track.Codec next) throws IOException {
    drain();
    freeDecoder();
    codec = next;
    AVCodecParameters parameters = avcodec_parameters_alloc();
    try {
      parameters.codec_type(AVMEDIA_TYPE_VIDEO).codec_id(idOf(next));
      decoder = FrameDecoder.withThreads(parameters, Transcoder.CODEC_THREADS);
    } catch (NotMediaException unknown) {
      throw new IOException("the input's " + next.label() + " cannot be decoded", unknown);
    } finally {
      avcodec_parameters_free(parameters);
    }
  }

  private void freeDecoder() {
    if (decoder != null) {
      decoder.close();
      decoder = null;
    }
  }

  private static int idOf(Track.Codec codec) {
    return switch (codec) {
      case H264 -> AV_CODEC_ID_H264;
      case HEVC -> AV_CODEC_ID_HEVC;
      case MPEG2_VIDEO -> AV_CODEC_ID_MPEG2VIDEO;
      case MPEG4_VIDEO -> AV_CODEC_ID_MPEG4;
      case VVC -> AV_CODEC_ID_VVC;
      case AVS -> AV_CODEC_ID_CAVS;
      case DIRAC -> AV_CODEC_ID_DIRAC;
      default -> AV_CODEC_ID_NONE;
    };
  }
}
