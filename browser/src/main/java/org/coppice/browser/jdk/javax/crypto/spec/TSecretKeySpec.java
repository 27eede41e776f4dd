package org.coppice.browser.jdk.javax.crypto.spec;

import org.coppice.browser.jdk.java.security.TKey;

/** A symmetric key. */
public final class TSecretKeySpec implements TKey {
  private final byte[] key;

  public TSecretKeySpec(byte[] key, String algorithm) {
    this.key = key.clone();
  }

  @Override
  public byte[] getEncoded() {
    return key.clone();
  }
}
