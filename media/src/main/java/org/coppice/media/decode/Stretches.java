package org.coppice.media.decode;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.coppice.media.BlockInputStream;
import org.coppice.media.ts.Track;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;
import org.jspecify.annotations.Nullable;

/**
 * Live MPEG-TS, in stretches within which no PID changes its codec. At such a change FFmpeg would
 * take the old codec's last bytes for the start of the new one's keyframe, and lose that. So each
 * stretch ends as a stream does, and gets a demuxer of its own.
 */
final class Stretches extends BlockInputStream {
  /** The source marks keyframes with the same scanner, so both choose the same track. */
  final TsScanner scanner = new TsScanner();

  private final Supplier<byte @Nullable []> blocks;

  /** What each PID was last listed as, of which there are at most 8,192. */
  private final Map<Integer, Track.Codec> codecs = new HashMap<>();

  private List<Track> tracks = List.of();
  private byte[] block = new byte[0];
  private int offset;
  private State state = State.READING;

  private enum State {
    READING,
    BETWEEN,
    BEGINNING,
    ENDED
  }

  /**
   * @param blocks waits for whole packets, and gives null at the end
   */
  Stretches(Supplier<byte @Nullable []> blocks) {
    this.blocks = blocks;
  }

  boolean isAtEndOfStretch() {
    return state == State.BETWEEN || state == State.ENDED;
  }

  /** Goes on to the next stretch. Returns false if there is none. */
  boolean advance() {
    state = state == State.BETWEEN ? State.BEGINNING : state;
    return state != State.ENDED;
  }

  @Override
  protected @Nullable ByteBuffer nextBlock() {
    if (isAtEndOfStretch()) {
      return null;
    }
    if (state == State.BEGINNING) {
      state = State.READING;
      return ByteBuffer.wrap(scanner.tablePackets());
    }
    if (offset + TsPacket.BYTES > block.length) {
      byte[] next = blocks.get();
      if (next == null) {
        state = State.ENDED;
        return null;
      }
      block = next;
      offset = 0;
    }
    int start = offset;
    while (offset + TsPacket.BYTES <= block.length) {
      scanner.scan(Arrays.copyOfRange(block, offset, offset + TsPacket.BYTES));
      offset += TsPacket.BYTES;
      if (hasChangedCodec()) {
        state = State.BETWEEN;
        return ByteBuffer.wrap(block, start, offset - TsPacket.BYTES - start);
      }
    }
    return ByteBuffer.wrap(block, start, offset - start);
  }

  private boolean hasChangedCodec() {
    List<Track> now = scanner.tracks();
    if (now.equals(tracks)) {
      return false;
    }
    tracks = now;
    boolean hasChanged = false;
    for (Track track : now) {
      Track.Codec before = codecs.put(track.pid(), track.codec());
      hasChanged |= before != null && before != track.codec();
    }
    return hasChanged;
  }
}
