package org.coppice.source;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.coppice.media.convert.Thumbnails;
import org.coppice.node.ChannelHandle;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.time.Nanos;
import org.coppice.source.feed.Piece;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes JPEGs of the latest keyframe: a thumbnail for monitors, and the dashboard's preview. It
 * decodes only while one of them looks.
 */
final class Snapshots {
  private static final Logger LOG = LoggerFactory.getLogger(Snapshots.class);
  private static final long POLL_MS = 250;
  private static final long THUMBNAIL_PAUSE_NS = Nanos.seconds(4);
  private static final int THUMBNAIL_WIDTH = 192;
  private static final int PREVIEW_WIDTH = 640;
  private static final int MAX_PREVIEW_BYTES = 200_000;

  /** Long enough for a keyframe to have passed whole. */
  private static final long CLIP_NS = Nanos.millis(300);

  private static final int MAX_CLIP_BYTES = 4 << 20;

  /** Each holds the latest clip until a picture has been made of it. */
  private final AtomicReference<byte @Nullable []> forThumbnail = new AtomicReference<>();

  private final AtomicReference<byte @Nullable []> forPreview = new AtomicReference<>();
  private volatile boolean isPreviewWanted;
  private volatile byte @Nullable [] preview;
  private @Nullable ByteArrayOutputStream clip;
  private long clipNs;

  /** Sees the stream go by, on the feed's thread. */
  void onPiece(Piece piece) {
    if (clip != null) {
      clipNs += piece.stepNs();
    } else if (piece.isKeyframe() && piece.preamble() != null) {
      clipNs = 0;
      clip = new ByteArrayOutputStream();
      clip.writeBytes(piece.preamble());
    } else {
      return;
    }
    clip.write(piece.bytes(), piece.offset(), piece.length());
    if (clipNs >= CLIP_NS || clip.size() >= MAX_CLIP_BYTES) {
      byte[] whole = clip.toByteArray();
      forThumbnail.set(whole);
      forPreview.set(whole);
      clip = null;
    }
  }

  /** Gives the last preview, and has the next one made. Any thread may call it. */
  Optional<byte[]> preview() {
    isPreviewWanted = true;
    return Optional.ofNullable(preview);
  }

  /** Decodes on the calling thread, so that the stream never waits. An interrupt ends it. */
  void serve(ChannelHandle<Broadcast> channel) {
    long thumbnailDueNs = System.nanoTime();
    try {
      while (true) {
        Thread.sleep(POLL_MS);
        if (isPreviewWanted && forPreview.get() != null) {
          isPreviewWanted = false;
          jpegOf(forPreview, PREVIEW_WIDTH, MAX_PREVIEW_BYTES).ifPresent(jpeg -> preview = jpeg);
        }
        if (System.nanoTime() - thumbnailDueNs >= 0
            && forThumbnail.get() != null
            && channel.call(Broadcast::isMonitored)) {
          jpegOf(forThumbnail, THUMBNAIL_WIDTH, Sample.MAX_THUMBNAIL_BYTES)
              .ifPresent(jpeg -> channel.run(broadcast -> broadcast.setThumbnail(jpeg)));
          thumbnailDueNs = System.nanoTime() + THUMBNAIL_PAUSE_NS;
        }
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  private static Optional<byte[]> jpegOf(
      AtomicReference<byte @Nullable []> latest, int width, int maxBytes) {
    byte[] packets = latest.getAndSet(null);
    try {
      return Optional.ofNullable(packets == null ? null : Thumbnails.of(packets, width, maxBytes));
    } catch (IOException failed) {
      LOG.debug("No picture of the keyframe: {}", failed.getMessage());
      return Optional.empty();
    }
  }
}
