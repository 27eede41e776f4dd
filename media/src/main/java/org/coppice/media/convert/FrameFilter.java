package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avfilter.av_buffersink_get_frame;
import static org.bytedeco.ffmpeg.global.avfilter.av_buffersrc_write_frame;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_alloc;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_config;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_free;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_get_filter;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_parse_ptr;
import static org.bytedeco.ffmpeg.global.avutil.AV_CHANNEL_ORDER_UNSPEC;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_default;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_describe;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_unref;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avfilter.AVFilterInOut;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.javacpp.Pointer;
import org.coppice.media.Ffmpeg;
import org.jspecify.annotations.Nullable;

/** Passes frames through a chain of FFmpeg's filters, whatever format they change to. */
final class FrameFilter implements AutoCloseable {
  private final AVFrame filtered = av_frame_alloc();
  private final String chain;
  private @Nullable AVFilterGraph graph;
  private @Nullable AVFilterContext source;
  private @Nullable AVFilterContext drain;
  private String sourceFormat = "";

  FrameFilter(String chain) {
    this.chain = chain;
  }

  /** The frame stays its caller's, who may give it to other filters too. */
  void filter(AVFrame frame, FrameSink sink) throws IOException {
    String format = describeFormat(frame);
    if (!format.equals(sourceFormat)) {
      finish(sink);
      buildGraph(frame.width() > 0 ? "buffer" : "abuffer", format);
    }
    push(frame, sink);
  }

  /** Brings out what is left. */
  void finish(FrameSink sink) throws IOException {
    if (graph != null) {
      push(null, sink);
    }
  }

  @Override
  public void close() {
    freeGraph();
    av_frame_free(filtered);
  }

  private void push(@Nullable AVFrame frame, FrameSink sink) throws IOException {
    Ffmpeg.check(av_buffersrc_write_frame(source, frame), "cannot convert a frame");
    while (av_buffersink_get_frame(drain, filtered) >= 0) {
      sink.accept(filtered);
      av_frame_unref(filtered);
    }
  }

  private static String describeFormat(AVFrame decoded) {
    if (decoded.width() > 0) {
      AVRational aspect = decoded.sample_aspect_ratio();
      return String.format(
          Locale.ROOT,
          "video_size=%dx%d:pix_fmt=%d:pixel_aspect=%d/%d:colorspace=%d:range=%d",
          decoded.width(),
          decoded.height(),
          decoded.format(),
          aspect.num(),
          Math.max(1, aspect.den()),
          decoded.colorspace(),
          decoded.color_range());
    }
    if (decoded.ch_layout().order() == AV_CHANNEL_ORDER_UNSPEC) {
      av_channel_layout_default(decoded.ch_layout(), decoded.ch_layout().nb_channels());
    }
    byte[] layout = new byte[256];
    av_channel_layout_describe(decoded.ch_layout(), layout, layout.length);
    return String.format(
        Locale.ROOT,
        "sample_rate=%d:sample_fmt=%d:channel_layout=%s",
        decoded.sample_rate(),
        decoded.format(),
        new String(layout, StandardCharsets.US_ASCII).trim());
  }

  private void buildGraph(String kind, String format) throws IOException {
    freeGraph();
    AVFilterGraph built = avfilter_graph_alloc().nb_threads(1);
    graph = built;
    sourceFormat = format;
    String text = kind + "@in=time_base=1/90000:" + format + "," + chain + "," + kind + "sink@out";
    String what = "cannot convert this format";
    Ffmpeg.check(
        avfilter_graph_parse_ptr(
            built,
            text,
            new AVFilterInOut((Pointer) null),
            new AVFilterInOut((Pointer) null),
            null),
        what);
    Ffmpeg.check(avfilter_graph_config(built, null), what);
    source = avfilter_graph_get_filter(built, kind + "@in");
    drain = avfilter_graph_get_filter(built, kind + "sink@out");
  }

  private void freeGraph() {
    if (graph != null) {
      avfilter_graph_free(graph);
      graph = null;
    }
  }
}
