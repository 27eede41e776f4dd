package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_I;
import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_NONE;
import static org.bytedeco.ffmpeg.global.avutil.av_q2d;

import java.io.IOException;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.coppice.media.ts.CodedPicture;
import org.coppice.media.ts.RenditionMuxer;
import org.coppice.media.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/** Scales and encodes the input's frames for one rendition. It changes its plan at keyframes. */
final class RenditionEncoder implements AutoCloseable {
  /** Frames closer than this share of the plan's interval are left out. */
  private static final double LEAST_STEP = 0.8;

  final long bitsPerSecond;
  final RenditionMuxer muxer;
  private @Nullable RenditionPlan plan;
  private @Nullable Encoder encoder;
  private @Nullable FrameFilter filter;
  private double leastStepTicks;
  private long lastPts;
  private long frames;

  RenditionEncoder(long bitsPerSecond, RenditionMuxer.Sink sink) {
    this.bitsPerSecond = bitsPerSecond;
    muxer = new RenditionMuxer(sink);
  }

  /** The frame stays its caller's. */
  void write(AVFrame frame, CodedPicture.Times times, InputMeter input) throws IOException {
    boolean isStart = muxer.awaits(times.pts());
    if (isStart) {
      replan(frame, input);
    }
    Encoder coder = encoder;
    if (coder == null
        || filter == null
        || (!isStart && Math.abs(TsPacket.ticksBetween(lastPts, times.pts())) < leastStepTicks)) {
      return;
    }
    lastPts = times.pts();
    int type = isStart ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
    filter.filter(
        frame,
        scaled -> coder.encode(scaled.pts(frames++).pict_type(type), packet -> mux(packet, times)));
  }

  @Override
  public void close() {
    if (encoder != null) {
      encoder.close();
      encoder = null;
    }
    if (filter != null) {
      filter.close();
      filter = null;
    }
  }

  private void replan(AVFrame frame, InputMeter input) throws IOException {
    double aspect = av_q2d(frame.sample_aspect_ratio());
    RenditionPlan next =
        RenditionPlan.of(
            frame.width() * (aspect > 0.1 && aspect < 10 ? aspect : 1),
            frame.height(),
            input.frameRate(),
            bitsPerSecond,
            input.soundBitsPerSecond());
    boolean isThinned = next.frameRate() < input.frameRate();
    leastStepTicks = isThinned ? LEAST_STEP * TsPacket.TICKS_PER_SECOND / next.frameRate() : 0;
    if (plan != null && plan.isCloseTo(next)) {
      return;
    }
    close();
    plan = next;
    int colors = frame.colorspace() == AVCOL_SPC_RGB ? AVCOL_SPC_UNSPECIFIED : frame.colorspace();
    encoder = Encoder.h264(next, colors);
    filter = new FrameFilter(next.filters((frame.flags() & AVFrame.AV_FRAME_FLAG_INTERLACED) != 0));
  }

  private void mux(AVPacket packet, CodedPicture.Times times) {
    byte[] data = new byte[packet.size()];
    packet.data().get(data);
    muxer.writePicture(data, times, (packet.flags() & AV_PKT_FLAG_KEY) != 0);
  }
}
