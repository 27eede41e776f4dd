package org.coppice.source;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.coppice.media.mp4.Remuxer;
import org.coppice.overlay.time.Nanos;
import org.coppice.source.feed.Piece;
import org.jspecify.annotations.Nullable;

/**
 * Warns, once for each, of codecs that many browsers cannot play. It gives the page's own remuxer
 * the stream's beginning, and a sample now and then, as an encoder may change.
 */
final class BrowserCheck implements Remuxer.Listener {
  /** H.264 up to the High profile, AAC, MP3 and Opus. */
  private static final Pattern COMMON =
      Pattern.compile("(?i)codecs=\"(?:avc[13]\\.(?:42|4d|58|64)|mp4a\\.|mp3|opus)");

  private static final long SAMPLE_NS = Nanos.seconds(2);
  private static final long INTERVAL_NS = Nanos.seconds(15);

  private final Consumer<String> warn;
  private final Set<String> named = new HashSet<>();
  private @Nullable Remuxer remuxer;
  private long sinceSampleNs = INTERVAL_NS;

  BrowserCheck(Consumer<String> warn) {
    this.warn = warn;
  }

  /** Sees the stream go by, on the feed's thread. */
  void onPiece(Piece piece) {
    sinceSampleNs += piece.stepNs();
    if (sinceSampleNs >= INTERVAL_NS && piece.preamble() != null) {
      sinceSampleNs = 0;
      remuxer = new Remuxer(this);
      remuxer.push(piece.preamble());
    } else if (sinceSampleNs > SAMPLE_NS) {
      remuxer = null;
    }
    if (remuxer != null) {
      remuxer.push(
          Arrays.copyOfRange(piece.bytes(), piece.offset(), piece.offset() + piece.length()));
    }
  }

  @Override
  public boolean canPlay(String mimeType) {
    return COMMON.matcher(mimeType).find();
  }

  @Override
  public void onUnsupported(String codec) {
    if (named.add(codec)) {
      warn.accept(
          "Many browsers cannot play the input's "
              + (codec.equals("H.264") ? "H.264, which is not 8-bit 4:2:0" : codec)
              + ". For the web link, send H.264 and AAC, or add --bitrate with a rate such as 3M"
              + " to transcode");
    }
  }

  @Override
  public void onInit(String mimeType, byte[] segment) {}

  @Override
  public void onMedia(byte[] segment, boolean isStart) {}
}
