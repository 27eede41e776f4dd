package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_NONE;

import java.io.IOException;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;

/** One encoding of a decoded track: its filters, its encoder, and the muxer that it goes to. */
final class Encoding implements AutoCloseable {
  final Plan plan;
  private final Muxer muxer;
  private final Encoder encoder;
  private final FrameFilter filter;
  private long lastPts = Long.MIN_VALUE;

  Encoding(Plan plan, Muxer muxer) throws IOException {
    this.plan = plan;
    this.muxer = muxer;
    encoder = plan.openEncoder();
    filter = new FrameFilter(plan.filters());
  }

  void addTrack() throws IOException {
    muxer.addEncoded(encoder.context);
  }

  /** The frame stays its caller's. */
  void write(AVFrame frame) throws IOException {
    filter.filter(frame, this::encode);
  }

  /** Writes what is still held back. */
  void finish() throws IOException {
    filter.finish(this::encode);
    encoder.encode(null, this::mux);
  }

  @Override
  public void close() {
    filter.close();
    encoder.close();
  }

  private void encode(AVFrame frame) throws IOException {
    if (frame.pts() > lastPts) {
      lastPts = frame.pts();
      // Left in place, the input's picture type would force the encoder's.
      encoder.encode(frame.pict_type(AV_PICTURE_TYPE_NONE), this::mux);
    }
  }

  private void mux(AVPacket packet) throws IOException {
    muxer.write(encoder.context.codec_type(), packet);
  }
}
