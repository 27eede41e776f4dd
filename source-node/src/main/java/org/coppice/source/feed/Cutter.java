package org.coppice.source.feed;

import java.util.ArrayList;
import java.util.List;
import org.coppice.media.ts.TableVersions;
import org.coppice.media.ts.TakeSplicer;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;

/** Joins takes into one stream, and cuts it at its starts and wherever its time moves on. */
final class Cutter {
  /** Without timestamps, size is all there is to spread a stream out by. */
  private static final int UNTIMED_PIECE_BYTES = 28 * TsPacket.BYTES;

  /** No picture is this large: timestamps that stand still for so long have stopped. */
  private static final int MAX_BYTES_PER_STEP = 4 << 20;

  private final TakeSplicer splicer = new TakeSplicer();
  private final TableVersions versions = new TableVersions();
  private final TsScanner scanner = new TsScanner();
  private long positionNs;
  private long bytesSinceStep;

  void nextTake() {
    splicer.nextTake();
    versions.nextTake();
  }

  List<Piece> cut(byte[] packets) {
    splicer.splice(packets);
    versions.mend(packets);
    List<Piece> pieces = new ArrayList<>();
    for (TsScanner.Span span : scanner.scan(packets)) {
      long stepNs = span.positionNs() - positionNs;
      positionNs = span.positionNs();
      bytesSinceStep = (stepNs > 0 ? 0 : bytesSinceStep) + span.length();
      boolean isTimed = scanner.isTimed() && bytesSinceStep <= MAX_BYTES_PER_STEP;
      int size = isTimed ? span.length() : UNTIMED_PIECE_BYTES;
      for (int done = 0; done < span.length(); done += size) {
        byte[] preamble = done == 0 ? span.preamble() : null;
        boolean isKeyframe = done == 0 && span.isKeyframe();
        int length = Math.min(size, span.length() - done);
        pieces.add(
            new Piece(
                packets,
                span.offset() + done,
                length,
                preamble,
                isKeyframe,
                done == 0 ? span.startPts() : TsPacket.NO_TIME,
                isTimed,
                done == 0 ? stepNs : 0));
      }
    }
    return pieces;
  }

  byte[] tablePackets() {
    return scanner.tablePackets();
  }
}
