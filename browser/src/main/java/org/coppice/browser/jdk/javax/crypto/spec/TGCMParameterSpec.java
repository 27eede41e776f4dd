package org.coppice.browser.jdk.javax.crypto.spec;

import org.coppice.browser.jdk.java.security.spec.TAlgorithmParameterSpec;

/** A nonce, and the length of the tag in bits. */
public final class TGCMParameterSpec implements TAlgorithmParameterSpec {
  private final int tagBits;
  private final byte[] nonce;

  public TGCMParameterSpec(int tagBits, byte[] nonce) {
    this.tagBits = tagBits;
    this.nonce = nonce.clone();
  }

  public int getTLen() {
    return tagBits;
  }

  public byte[] getIV() {
    return nonce.clone();
  }
}
