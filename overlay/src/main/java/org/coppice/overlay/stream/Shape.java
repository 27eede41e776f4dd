package org.coppice.overlay.stream;

import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.Wire;

/**
 * How a block of a given length is cut up. Every data tree gets one fragment of each row.
 *
 * @param data how many fragments give the block
 * @param total how many there are, parity included
 */
public record Shape(int rows, int data, int total, int payloadBytes) {
  /** As many hashes as fit in one digest. */
  public static final int MAX_FRAGMENTS = 70;

  private static final int MAX_PAYLOAD_BYTES = Wire.MAX_DATAGRAM_BYTES - Fragment.HEADER_BYTES;

  static Shape of(Layout layout, int length) {
    int rows = ceil(length, rowBytes(layout));
    int data = rows * layout.neededTrees();
    return new Shape(rows, data, rows * layout.dataTrees(), rows == 0 ? 0 : ceil(length, data));
  }

  /** What one row of full fragments holds. */
  static int rowBytes(Layout layout) {
    return layout.neededTrees() * MAX_PAYLOAD_BYTES;
  }

  static int maxLength(Layout layout) {
    return MAX_FRAGMENTS / layout.dataTrees() * rowBytes(layout);
  }

  private static int ceil(int dividend, int divisor) {
    return (dividend + divisor - 1) / divisor;
  }
}
