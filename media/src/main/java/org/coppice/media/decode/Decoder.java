package org.coppice.media.decode;

import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_DEFAULT;
import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_NONREF;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avcodec.av_new_packet;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_flush_buffers;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;
import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;

import java.io.IOException;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.javacpp.PointerPointer;
import org.coppice.media.Ffmpeg;
import org.jspecify.annotations.Nullable;

/** Decodes a track's units, whatever codec they change to. Damaged units are skipped. */
public final class Decoder implements AutoCloseable {
  /** 8K. A stream that claims more could only be after the viewer's memory. */
  private static final long MAX_PIXELS = 8192L * 4352;

  private final int threads;
  private final AVPacket packet = av_packet_alloc();
  private @Nullable DecoderFormat format;
  private @Nullable AVCodecContext context;
  private long lastShowNs;
  private long lastStatedNs = AV_NOPTS_VALUE;
  private long lastEndNs;

  public Decoder(int threads) {
    this.threads = threads;
  }

  /**
   * Takes a unit. Call {@link #receive} until it gives null before sending the next.
   *
   * @param hurry skip the picture if no other depends on it
   * @throws IOException once for a codec that cannot be decoded; its further units are ignored
   */
  public void send(Unit unit, boolean hurry) throws IOException {
    if (!unit.format().equals(format)) {
      open(unit.format());
    }
    if (context == null) {
      return;
    }
    lastShowNs = unit.showNs();
    Ffmpeg.check(av_new_packet(packet, unit.bytes().length), "cannot decode");
    packet.data().put(unit.bytes());
    packet.pts(unit.showNs()).flags(unit.isKeyframe() ? AV_PKT_FLAG_KEY : 0);
    context.skip_frame(hurry ? AVDISCARD_NONREF : AVDISCARD_DEFAULT);
    avcodec_send_packet(context, packet);
    av_packet_unref(packet);
  }

  /** Makes {@link #receive} give what is still held back, at the end of the stream. */
  public void finish() {
    if (context != null) {
      avcodec_send_packet(context, null);
    }
  }

  /** Forgets what is held back, before a jump to a keyframe. */
  public void reset() {
    if (context != null) {
      avcodec_flush_buffers(context);
    }
  }

  /**
   * The next frame that is ready, which the caller must close. Frames of sound that were sent with
   * one time follow on from each other.
   */
  public @Nullable Frame receive() {
    if (context == null) {
      return null;
    }
    AVFrame frame = av_frame_alloc();
    if (avcodec_receive_frame(context, frame) < 0) {
      av_frame_free(frame);
      return null;
    }
    long statedNs = frame.pts() == AV_NOPTS_VALUE ? lastShowNs : frame.pts();
    Frame next = new Frame(frame, statedNs == lastStatedNs ? lastEndNs : statedNs);
    lastStatedNs = statedNs;
    lastEndNs = next.showNs() + next.durationNs();
    return next;
  }

  private void open(DecoderFormat next) throws IOException {
    freeContext();
    format = next;
    AVCodec codec = avcodec_find_decoder(next.codecId);
    AVCodecContext opened = avcodec_alloc_context3(codec);
    next.configure(opened.thread_count(threads).max_pixels(MAX_PIXELS));
    if (codec == null || avcodec_open2(opened, codec, (PointerPointer<?>) null) < 0) {
      avcodec_free_context(opened);
      throw new IOException("this player cannot decode " + next.name());
    }
    context = opened;
  }

  private void freeContext() {
    if (context != null) {
      avcodec_free_context(context);
      context = null;
    }
  }

  @Override
  public void close() {
    freeContext();
    av_packet_free(packet);
  }
}
