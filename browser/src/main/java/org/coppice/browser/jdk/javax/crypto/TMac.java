package org.coppice.browser.jdk.javax.crypto;

import java.security.NoSuchAlgorithmException;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.coppice.browser.jdk.java.security.TKey;

/** HMAC-SHA256 only. */
public final class TMac {
  private final HMac mac = new HMac(new SHA256Digest());

  private TMac() {}

  public static TMac getInstance(String algorithm) throws NoSuchAlgorithmException {
    if (!algorithm.equals("HmacSHA256")) {
      throw new NoSuchAlgorithmException(algorithm);
    }
    return new TMac();
  }

  public void init(TKey key) {
    mac.init(new KeyParameter(key.getEncoded()));
  }

  public void update(byte[] input) {
    mac.update(input, 0, input.length);
  }

  public byte[] doFinal(byte[] input) {
    update(input);
    byte[] tag = new byte[mac.getMacSize()];
    mac.doFinal(tag, 0);
    return tag;
  }
}
