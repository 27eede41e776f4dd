package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.av_packet_clone;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_copy;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_free;
import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;
import static org.bytedeco.ffmpeg.global.avutil.av_q2d;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.coppice.media.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/**
 * A stream that may become the picture or the sound. Its packets are held, from a keyframe on,
 * until that is decided and its format is known, so that none is lost to the change.
 */
final class Newcomer implements AutoCloseable {
  private static final long SECOND = TsPacket.TICKS_PER_SECOND;
  private static final double USUAL_FRAME_RATE = 30;

  /** Enough to measure a frame rate, and more than a demuxer keeps of a stream that has stopped. */
  private static final int SAMPLE_PACKETS = 4;

  private static final int MAX_PACKETS = 2000;
  private static final int MAX_BYTES = 16 << 20;

  final PacketCoding coding;
  private final List<AVPacket> held = new ArrayList<>();
  private long bytes;
  private long firstTicks;
  private long lastTicks;
  private boolean hasJumped;
  private @Nullable TrackFormat found;

  Newcomer(PacketCoding coding) {
    this.coding = coding;
  }

  void hold(AVPacket packet, boolean canStartHere) {
    long stated = packet.dts() != AV_NOPTS_VALUE ? packet.dts() : packet.pts();
    long ticks =
        stated != AV_NOPTS_VALUE ? stated : lastTicks + Math.round(SECOND / USUAL_FRAME_RATE);
    // What came before a first jump is left over from the last time that the stream ran.
    if (!held.isEmpty() && !hasJumped && Math.abs(ticks - lastTicks) > SECOND / 2) {
      hasJumped = true;
      close();
    }
    if (canStartHere || !held.isEmpty()) {
      firstTicks = held.isEmpty() ? ticks : firstTicks;
      lastTicks = ticks;
      bytes += packet.size();
      held.add(av_packet_clone(packet));
    }
  }

  /** Whether it has run for so long, or holds all that it may. */
  boolean hasRunFor(long ticks) {
    return (held.size() >= SAMPLE_PACKETS && Math.abs(lastTicks - firstTicks) >= ticks)
        || held.size() >= MAX_PACKETS
        || bytes >= MAX_BYTES;
  }

  List<AVPacket> packets() {
    return held;
  }

  /**
   * Decodes up to the first frame. Returns null if there is none.
   *
   * @throws NotMediaException if there is no decoder for it
   */
  @Nullable TrackFormat probe(Demuxer input) throws IOException {
    AVCodecParameters parameters = avcodec_parameters_alloc();
    avcodec_parameters_copy(parameters, input.stream(coding.stream()).codecpar());
    coding.applyTo(parameters);
    try (FrameDecoder decoder = FrameDecoder.forProbing(parameters)) {
      FrameSink describe =
          frame -> {
            if (found == null) {
              found = new TrackFormat(input, decoder.context, frame, frameRate(decoder.context));
            }
          };
      for (int i = 0; found == null && i <= held.size(); i++) {
        decoder.decode(i < held.size() ? held.get(i) : null, describe);
      }
      return found;
    } finally {
      avcodec_parameters_free(parameters);
    }
  }

  /** Lets go of the packets. */
  @Override
  public void close() {
    held.forEach(packet -> av_packet_free(packet));
    held.clear();
    bytes = 0;
  }

  /** The codec's own figure is exact, but may be missing, or have nothing to do with the stream. */
  private double frameRate(AVCodecContext decoder) {
    double measured = (held.size() - 1.0) * SECOND / (lastTicks - firstTicks);
    double stated = av_q2d(decoder.framerate());
    if (Math.abs(stated / measured - 1) < 0.1) {
      return stated;
    }
    return measured > 0 && measured <= 240 ? Math.max(1, Math.rint(measured)) : USUAL_FRAME_RATE;
  }
}
