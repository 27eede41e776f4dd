package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG1VIDEO;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG2VIDEO;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG4;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avcodec.av_grow_packet;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_make_writable;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;

import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.coppice.media.Ffmpeg;
import org.jspecify.annotations.Nullable;

/** Takes packets of one format to the muxer. */
sealed interface TrackWriter extends AutoCloseable {
  /** Adds its track to a muxer that is about to start. */
  void addTrack() throws IOException;

  /** The packet is timed in 90 kHz ticks. */
  void write(AVPacket packet) throws IOException;

  /** Writes what is still held back. */
  default void finish() throws IOException {}

  @Override
  default void close() {}

  /** Changes the container only. */
  final class Copy implements TrackWriter {
    private final Muxer muxer;
    private final AVCodecParameters parameters;
    private final byte[] keyframeHeader;
    private boolean started;

    Copy(Muxer muxer, AVCodecParameters parameters) {
      this.muxer = muxer;
      this.parameters = parameters;
      started = parameters.codec_type() == AVMEDIA_TYPE_AUDIO;
      // The muxer repeats the headers of H.264 and HEVC by itself, but not these.
      boolean needsHeader =
          Set.of(AV_CODEC_ID_MPEG4, AV_CODEC_ID_MPEG2VIDEO, AV_CODEC_ID_MPEG1VIDEO)
              .contains(parameters.codec_id());
      keyframeHeader = new byte[needsHeader ? parameters.extradata_size() : 0];
      if (keyframeHeader.length > 0) {
        parameters.extradata().get(keyframeHeader);
      }
    }

    @Override
    public void addTrack() throws IOException {
      muxer.addCopy(parameters);
    }

    @Override
    public void write(AVPacket packet) throws IOException {
      boolean isKeyframe = (packet.flags() & AV_PKT_FLAG_KEY) != 0;
      started |= isKeyframe;
      if (isKeyframe && keyframeHeader.length > 0) {
        byte[] picture = new byte[packet.size()];
        packet.data().get(picture);
        Ffmpeg.check(av_packet_make_writable(packet), "out of memory");
        Ffmpeg.check(av_grow_packet(packet, keyframeHeader.length), "out of memory");
        packet.data().put(keyframeHeader).position(keyframeHeader.length).put(picture);
      }
      if (started) {
        muxer.write(parameters.codec_type(), packet);
      }
    }
  }

  /** Decodes for an {@link Encoding}. The decoder outlasts it, so the next needs no keyframe. */
  final class Transcode implements TrackWriter {
    private final Muxer muxer;
    private final FrameDecoder decoder;
    private @Nullable Encoding encoding;
    private boolean isResuming;
    private long earliestPts = Long.MIN_VALUE;

    Transcode(Muxer muxer, AVCodecParameters parameters) throws IOException {
      this.muxer = muxer;
      decoder = new FrameDecoder(parameters);
    }

    /** Goes over to another plan, or to none while the track is stopped. */
    void setPlan(@Nullable Plan plan) throws IOException {
      if (encoding != null && !encoding.plan.equals(plan)) {
        try (Encoding old = encoding) {
          encoding = null;
          old.finish();
        }
      }
      isResuming |= plan == null;
      if (encoding == null && plan != null) {
        encoding = new Encoding(plan, muxer);
      }
    }

    @Override
    public void addTrack() throws IOException {
      Objects.requireNonNull(encoding).addTrack();
    }

    @Override
    public void write(AVPacket packet) throws IOException {
      if (isResuming) {
        // The decoder still holds frames from before the stop. Filters would fill the gap after
        // them.
        isResuming = false;
        earliestPts = packet.dts();
      }
      decoder.decode(packet, this::render);
    }

    @Override
    public void finish() throws IOException {
      decoder.decode(null, this::render);
      setPlan(null);
    }

    @Override
    public void close() {
      decoder.close();
      if (encoding != null) {
        encoding.close();
      }
    }

    private void render(AVFrame frame) throws IOException {
      if (encoding != null && frame.pts() >= earliestPts) {
        encoding.write(frame);
      }
    }
  }
}
