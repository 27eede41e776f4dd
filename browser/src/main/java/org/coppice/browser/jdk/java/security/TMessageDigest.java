package org.coppice.browser.jdk.java.security;

import java.security.NoSuchAlgorithmException;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.util.Arrays;

/** SHA-256 only. */
public final class TMessageDigest {
  private final SHA256Digest digest = new SHA256Digest();

  private TMessageDigest() {}

  public static TMessageDigest getInstance(String algorithm) throws NoSuchAlgorithmException {
    if (!algorithm.equals("SHA-256")) {
      throw new NoSuchAlgorithmException(algorithm);
    }
    return new TMessageDigest();
  }

  public static boolean isEqual(byte[] one, byte[] other) {
    return Arrays.constantTimeAreEqual(one, other);
  }

  public void update(byte[] input) {
    update(input, 0, input.length);
  }

  public void update(byte[] input, int offset, int length) {
    digest.update(input, offset, length);
  }

  public byte[] digest() {
    byte[] hash = new byte[digest.getDigestSize()];
    digest.doFinal(hash, 0);
    return hash;
  }
}
