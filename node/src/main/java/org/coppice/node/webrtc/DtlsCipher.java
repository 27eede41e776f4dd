package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;

/** Seals and opens the records of a finished handshake. */
final class DtlsCipher {
  private final SSLEngine engine;
  private final ByteBuffer sealed;
  private final ByteBuffer opened;

  /** Room to work in, which all the sessions of one thread share. */
  record Buffers(ByteBuffer sealed, ByteBuffer opened) {
    Buffers() {
      this(ByteBuffer.allocate(17 * 1024), ByteBuffer.allocate(DtlsRecord.MAX_DATAGRAM_BYTES));
    }
  }

  DtlsCipher(SSLEngine engine, Buffers buffers) {
    this.engine = engine;
    sealed = buffers.sealed();
    opened = buffers.opened();
  }

  /** Empty once closed. */
  byte[] seal(ByteBuffer packet) {
    try {
      engine.wrap(packet, sealed.clear());
      byte[] datagram = new byte[sealed.position()];
      sealed.get(0, datagram);
      return datagram;
    } catch (SSLException closed) {
      return new byte[0];
    }
  }

  /** Good until the next record is opened. Empty for an alert, and for a forgery. */
  ByteBuffer open(DtlsRecord record) {
    try {
      engine.unwrap(record.bytes(), opened.clear());
      return opened.flip();
    } catch (SSLException fatalAlert) {
      return opened.limit(0);
    }
  }

  boolean isClosed() {
    return engine.isInboundDone();
  }

  /** Returns the alert that tells the other end. */
  byte[] close() {
    engine.closeOutbound();
    return seal(ByteBuffer.allocate(0));
  }
}
