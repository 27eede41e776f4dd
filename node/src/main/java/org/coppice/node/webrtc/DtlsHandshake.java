package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * The server's side of one DTLS 1.2 handshake. Each of its three flights is one datagram, which it
 * repeats when the page repeats its own. It takes milliseconds, so it is run off the node's thread.
 */
final class DtlsHandshake {
  /** What a datagram from the page leads to. */
  sealed interface Step {}

  record Wait() implements Step {}

  record Reply(byte[] flight) implements Step {}

  /** The engine now belongs to whoever takes this step. */
  record Done(byte[] flight, SSLEngine engine) implements Step {}

  record Failed() implements Step {}

  /** What is awaited from the page. */
  private enum State {
    HELLO,
    COOKIE,
    FINISHED,
    NOTHING
  }

  /** Bounds what the engine holds for reassembly, and the flights that are repeated. */
  private static final int MAX_DATAGRAMS = 40;

  /** The engine wants room for the largest record, whatever it writes. */
  private static final int BUFFER_BYTES = 17 * 1024;

  private @Nullable SSLEngine engine;
  private State state = State.HELLO;
  private byte[] flight = new byte[0];
  private int datagrams;

  /** Bytes received less bytes sent, which an address that is not yet proved must not overdraw. */
  private int credit;

  Step onDatagram(List<DtlsRecord> records) {
    if (state == State.NOTHING) {
      return new Wait();
    }
    try {
      return ++datagrams > MAX_DATAGRAMS ? fail() : advance(records);
    } catch (SSLException | RuntimeException refused) {
      // The engine's parsers throw unchecked exceptions at some malformed messages.
      return fail();
    }
  }

  private Step fail() {
    state = State.NOTHING;
    return new Failed();
  }

  private Step advance(List<DtlsRecord> records) throws SSLException {
    if (engine == null) {
      engine = newEngine();
    }
    ByteBuffer out = ByteBuffer.allocate(BUFFER_BYTES + DtlsRecord.MAX_DATAGRAM_BYTES);
    boolean isRepeat = false;
    for (DtlsRecord record : records) {
      credit += record.bytes().remaining();
      if (record.isAmongFirst(answeredMessages())) {
        isRepeat |= record.starts(DtlsRecord.CLIENT_HELLO);
      } else if (record.type() != DtlsRecord.ALERT && !record.isOfSession()) {
        if (feed(engine, record.bytes(), out)) {
          if (state != State.FINISHED) {
            return fail();
          }
          state = State.NOTHING;
          return new Done(Arrays.copyOf(out.array(), out.position()), engine);
        }
      }
    }
    if (out.position() > 0) {
      flight = Arrays.copyOf(out.array(), out.position());
      boolean tookCookie =
          DtlsRecord.split(flight).stream().anyMatch(sent -> sent.starts(DtlsRecord.SERVER_HELLO));
      state = tookCookie || state == State.FINISHED ? State.FINISHED : State.COOKIE;
    } else if (!isRepeat) {
      return new Wait();
    }
    if (state != State.FINISHED && flight.length > credit) {
      return new Wait();
    }
    credit -= flight.length;
    return new Reply(flight);
  }

  private int answeredMessages() {
    return state == State.HELLO ? 0 : state == State.COOKIE ? 1 : 2;
  }

  /** Gives the engine a record and lets it work. Returns whether the handshake has succeeded. */
  static boolean feed(SSLEngine engine, ByteBuffer record, ByteBuffer out) throws SSLException {
    ByteBuffer none = ByteBuffer.allocate(0);
    ByteBuffer unused = ByteBuffer.allocate(DtlsRecord.MAX_DATAGRAM_BYTES);
    HandshakeStatus status = statusAfter(engine.unwrap(record, unused));
    while (status != HandshakeStatus.NEED_UNWRAP) {
      switch (status) {
        case NEED_WRAP -> status = statusAfter(engine.wrap(none, out));
        case NEED_UNWRAP_AGAIN -> status = statusAfter(engine.unwrap(none, unused));
        case NEED_TASK -> {
          engine.getDelegatedTask().run();
          status = engine.getHandshakeStatus();
        }
        case FINISHED -> {
          return true;
        }
        // An engine that has refused a message also says that it is not handshaking.
        default -> throw new SSLException("the handshake stopped unfinished");
      }
    }
    return false;
  }

  private static HandshakeStatus statusAfter(SSLEngineResult result) throws SSLException {
    if (result.getStatus() != SSLEngineResult.Status.OK) {
      throw new SSLException("the handshake ended with " + result.getStatus());
    }
    return result.getHandshakeStatus();
  }

  /**
   * The JDK's cookie covers the hello and a context's secret, but not the address. Only a context
   * for each handshake makes a returned cookie prove that the page is where it says.
   */
  private static SSLEngine newEngine() throws SSLException {
    SSLEngine made;
    try {
      SSLContext context = SSLContext.getInstance("DTLSv1.2");
      context.init(new KeyManager[] {NodeCertificate.INSTANCE}, new TrustManager[0], null);
      made = context.createSSLEngine();
    } catch (GeneralSecurityException missing) {
      throw new SSLException("this JDK lacks DTLS 1.2", missing);
    }
    made.setUseClientMode(false);
    SSLParameters parameters =
        new SSLParameters(
            // The one suite that RFC 8827 demands of every browser.
            new String[] {"TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256"}, new String[] {"DTLSv1.2"});
    parameters.setEnableRetransmissions(false);
    parameters.setMaximumPacketSize(DtlsRecord.MAX_DATAGRAM_BYTES);
    made.setSSLParameters(parameters);
    made.beginHandshake();
    return made;
  }
}
