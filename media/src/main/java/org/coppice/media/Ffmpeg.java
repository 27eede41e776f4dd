package org.coppice.media;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swresample;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.Loader;

/**
 * Loads the bundled FFmpeg and turns its error codes into exceptions.
 *
 * <p>libavdevice is never loaded, as it needs sound and X11 libraries that a bare server lacks.
 * That rules out JavaCV's FFmpegFrameGrabber and FFmpegFrameRecorder.
 */
public final class Ffmpeg {
  private static boolean loaded;

  private Ffmpeg() {}

  /** Call before touching any class of the bindings. Later calls cost nothing. */
  public static synchronized void load() throws IOException {
    if (loaded) {
      return;
    }
    try {
      Loader.load(avutil.class);
      // FFmpeg's log quotes addresses with their passwords, so it is off unless asked for.
      avutil.av_log_set_level(
          Boolean.getBoolean("coppice.ffmpeg.log") ? avutil.AV_LOG_VERBOSE : avutil.AV_LOG_QUIET);
      Loader.load(swresample.class);
      Loader.load(swscale.class);
      Loader.load(avformat.class);
      avformat.avformat_network_init();
    } catch (LinkageError e) {
      throw new IOException(
          "cannot load the bundled FFmpeg on "
              + Loader.getPlatform()
              + (String.valueOf(e.getMessage()).contains("GLIBC")
                  ? ": it needs glibc 2.35 or later, as in Debian 12 or Ubuntu 22.04 ("
                  : ": use a build of Coppice made for this platform (")
              + e.getMessage()
              + ")",
          e);
    }
    loaded = true;
  }

  /** Returns {@code result}, or throws "{@code what}: reason" if it is an error code. */
  public static int check(int result, String what) throws IOException {
    if (result < 0) {
      throw new IOException(what + ": " + describe(result));
    }
    return result;
  }

  /** FFmpeg's own words for an error code. */
  public static String describe(int error) {
    byte[] text = new byte[256];
    avutil.av_strerror(error, text, text.length);
    return new String(text, StandardCharsets.UTF_8).trim();
  }
}
