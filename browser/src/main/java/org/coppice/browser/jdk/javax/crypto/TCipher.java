package org.coppice.browser.jdk.javax.crypto;

import java.security.NoSuchAlgorithmException;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.modes.GCMModeCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.coppice.browser.jdk.java.security.TKey;
import org.coppice.browser.jdk.java.security.spec.TAlgorithmParameterSpec;
import org.coppice.browser.jdk.javax.crypto.spec.TGCMParameterSpec;

/** AES-GCM only. */
public final class TCipher {
  public static final int ENCRYPT_MODE = 1;
  public static final int DECRYPT_MODE = 2;

  private final GCMModeCipher gcm = GCMBlockCipher.newInstance(AESEngine.newInstance());

  private TCipher() {}

  public static TCipher getInstance(String transformation) throws NoSuchAlgorithmException {
    if (!transformation.equals("AES/GCM/NoPadding")) {
      throw new NoSuchAlgorithmException(transformation);
    }
    return new TCipher();
  }

  public void init(int mode, TKey key, TAlgorithmParameterSpec parameters) {
    TGCMParameterSpec spec = (TGCMParameterSpec) parameters;
    gcm.init(
        mode == ENCRYPT_MODE,
        new AEADParameters(new KeyParameter(key.getEncoded()), spec.getTLen(), spec.getIV()));
  }

  public void updateAAD(byte[] associated) {
    gcm.processAADBytes(associated, 0, associated.length);
  }

  public byte[] doFinal(byte[] input) throws TAEADBadTagException {
    byte[] output = new byte[gcm.getOutputSize(input.length)];
    try {
      gcm.doFinal(output, gcm.processBytes(input, 0, input.length, output, 0));
    } catch (InvalidCipherTextException forged) {
      throw new TAEADBadTagException();
    }
    return output;
  }
}
