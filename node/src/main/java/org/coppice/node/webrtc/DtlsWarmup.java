package org.coppice.node.webrtc;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Arrays;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;

/** A handshake with nobody. A JVM's first takes half a second, which a page need not wait for. */
public final class DtlsWarmup {
  private DtlsWarmup() {}

  /** Blocks. Returns whether the handshake finished, as it does unless the JDK lacks DTLS. */
  public static boolean run() {
    // Loads HMAC, which the first ICE check needs.
    Stun.seal(new byte[Stun.HEADER_BYTES], new byte[1]);
    try {
      SSLEngine client = newClient();
      DtlsHandshake server = new DtlsHandshake();
      ByteBuffer flight = ByteBuffer.allocate(2 * client.getSession().getPacketBufferSize());
      client.wrap(ByteBuffer.allocate(0), flight);
      while (true) {
        byte[] datagram = Arrays.copyOf(flight.array(), flight.position());
        DtlsHandshake.Step step = server.onDatagram(DtlsRecord.split(datagram));
        if (!(step instanceof DtlsHandshake.Reply reply)) {
          return step instanceof DtlsHandshake.Done;
        }
        flight.clear();
        for (DtlsRecord record : DtlsRecord.split(reply.flight())) {
          DtlsHandshake.feed(client, record.bytes(), flight);
        }
      }
    } catch (GeneralSecurityException | IOException missing) {
      return false;
    }
  }

  /** A DTLS client that trusts the nodes' certificate. */
  static SSLEngine newClient() throws GeneralSecurityException, IOException {
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    trusted.setCertificateEntry("node", NodeCertificate.INSTANCE.getCertificateChain("")[0]);
    TrustManagerFactory trust = TrustManagerFactory.getInstance("SunX509");
    trust.init(trusted);
    SSLContext context = SSLContext.getInstance("DTLSv1.2");
    context.init(null, trust.getTrustManagers(), null);
    SSLEngine client = context.createSSLEngine();
    client.setUseClientMode(true);
    return client;
  }
}
