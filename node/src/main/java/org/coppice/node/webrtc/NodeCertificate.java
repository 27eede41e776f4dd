package org.coppice.node.webrtc;

import java.io.ByteArrayInputStream;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/**
 * The one certificate of every node, with its key, which is <b>public on purpose</b>.
 *
 * <p>A browser talks only to a certificate whose fingerprint it was given, and a page has no way to
 * learn a node's own. So DTLS proves nothing here, and is only the wrapper that browsers demand.
 * The Noise link inside it gives secrecy and identity, exactly as it does over bare UDP.
 *
 * <p>Every page has the fingerprint, in paths.js: another certificate would shut them all out.
 */
final class NodeCertificate extends X509ExtendedKeyManager {
  private static final String CERTIFICATE =
      """
      MIIBDTCBtAIBATAKBggqhkjOPQQDAjASMRAwDgYDVQQDDAdjb3BwaWNlMCAXDTI2
      MTIyNDE2MTIwOVoYDzIxMjYxMTMwMTYxMjA5WjASMRAwDgYDVQQDDAdjb3BwaWNl
      MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEx/PzECeyEpOMCTWEW36CrxgvYElm
      GO5R/s31t2yp5DjGCqTTsoZfGuhQV5yW8smJU9Gm25d0MBeIL7Bp0WnK5jAKBggq
      hkjOPQQDAgNIADBFAiEAkSYAXh0iZIhdR+r9Gkzp6cVz/D+RmZlx2q7k7rfVXJkC
      ID9SUYaVUMp5xOT/l7jdQYmqTUu6hBInVZ2wyfIuTTt+
      """;

  private static final String PUBLISHED_KEY =
      """
      MIGHAgEAMBMGByqGSM49AgEGCCqGSM49AwEHBG0wawIBAQQglDBCGr+vXZ66qujO
      9gfp/ST97PrQUUTH500K5GCy6fGhRANCAATH8/MQJ7ISk4wJNYRbfoKvGC9gSWYY
      7lH+zfW3bKnkOMYKpNOyhl8a6FBXnJbyyYlT0abbl3QwF4gvsGnRacrm
      """;

  private static final String ALIAS = "node";

  /** Made when the first page calls. */
  static final NodeCertificate INSTANCE = new NodeCertificate();

  private final X509Certificate certificate;
  private final PrivateKey key;

  private NodeCertificate() {
    Base64.Decoder base64 = Base64.getMimeDecoder();
    try {
      certificate =
          (X509Certificate)
              CertificateFactory.getInstance("X.509")
                  .generateCertificate(new ByteArrayInputStream(base64.decode(CERTIFICATE)));
      key =
          KeyFactory.getInstance("EC")
              .generatePrivate(new PKCS8EncodedKeySpec(base64.decode(PUBLISHED_KEY)));
    } catch (GeneralSecurityException missing) {
      throw new IllegalStateException("this JDK lacks P-256, which pages need", missing);
    }
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String keyType, Principal[] issuers, SSLEngine engine) {
    return keyType.equals("EC") ? ALIAS : null;
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    return new X509Certificate[] {certificate};
  }

  @Override
  public PrivateKey getPrivateKey(String alias) {
    return key;
  }

  @Override
  public String[] getServerAliases(String keyType, Principal[] issuers) {
    return new String[] {ALIAS};
  }

  @Override
  public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
    return null;
  }

  @Override
  public String[] getClientAliases(String keyType, Principal[] issuers) {
    return new String[0];
  }

  @Override
  public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
    return null;
  }
}
