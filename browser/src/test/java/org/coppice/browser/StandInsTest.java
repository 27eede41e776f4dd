package org.coppice.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.SplittableRandom;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.coppice.browser.jdk.MissingMethods;
import org.coppice.browser.jdk.java.security.TMessageDigest;
import org.coppice.browser.jdk.java.util.THexFormat;
import org.coppice.browser.jdk.java.util.TSplittableRandom;
import org.coppice.browser.jdk.javax.crypto.TAEADBadTagException;
import org.coppice.browser.jdk.javax.crypto.TCipher;
import org.coppice.browser.jdk.javax.crypto.TMac;
import org.coppice.browser.jdk.javax.crypto.spec.TGCMParameterSpec;
import org.coppice.browser.jdk.javax.crypto.spec.TSecretKeySpec;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.identity.Sha256;
import org.junit.jupiter.api.Test;

/** A page and a native node must compute the same, so each stand-in is set beside the JDK's. */
class StandInsTest {
  private static final int[] LENGTHS = {0, 1, 15, 16, 17, 55, 56, 64, 1152};

  private final Random random = new Random(1);

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  @Test
  void hashesAndTheirMacsAreTheJdks() throws Exception {
    TMessageDigest digest = TMessageDigest.getInstance("SHA-256");
    TMac mac = TMac.getInstance("HmacSHA256");
    Mac jdk = Mac.getInstance("HmacSHA256");
    for (int length : LENGTHS) {
      byte[] input = bytes(length);
      digest.update(input);
      assertThat(digest.digest()).isEqualTo(Sha256.of(input));
      byte[] key = bytes(32);
      mac.init(new TSecretKeySpec(key, "HmacSHA256"));
      jdk.init(new SecretKeySpec(key, "HmacSHA256"));
      assertThat(mac.doFinal(input)).isEqualTo(jdk.doFinal(input));
      assertThat(mac.doFinal(key)).isEqualTo(jdk.doFinal(key));
    }
  }

  @Test
  void aHashIsTheSameHoweverItsInputIsCut() throws Exception {
    TMessageDigest digest = TMessageDigest.getInstance("SHA-256");
    for (int length = 0; length < 400; length++) {
      byte[] input = bytes(length);
      for (int at = 0, step; at < length; at += step) {
        step = Math.min(length - at, random.nextInt(150));
        digest.update(input, at, step);
      }
      assertThat(digest.digest()).isEqualTo(Sha256.of(input));
    }
  }

  @Test
  void copiesAreTheJdks() {
    byte[] all = bytes(9);
    for (int from = 0; from <= all.length; from++) {
      assertThat(MissingMethods.copyOf(all, 2 * from)).isEqualTo(Arrays.copyOf(all, 2 * from));
      assertThat(MissingMethods.copyOfRange(all, from, from + 4))
          .isEqualTo(Arrays.copyOfRange(all, from, from + 4));
    }
  }

  @Test
  void theCipherSealsAsTheJdksDoesAndRefusesAChangedBit() throws Exception {
    TCipher cipher = TCipher.getInstance("AES/GCM/NoPadding");
    for (int length : LENGTHS) {
      byte[] key = bytes(32);
      byte[] plain = bytes(length);
      byte[] sealed = new Aead().encrypt(key, 7, key, plain);
      assertThat(run(cipher, TCipher.ENCRYPT_MODE, key, plain)).isEqualTo(sealed);
      byte[] forged = sealed.clone();
      forged[random.nextInt(forged.length)] ^= 1;
      assertThatThrownBy(() -> run(cipher, TCipher.DECRYPT_MODE, key, forged))
          .isInstanceOf(TAEADBadTagException.class);
      assertThat(run(cipher, TCipher.DECRYPT_MODE, key, sealed)).isEqualTo(plain);
    }
  }

  private static byte[] run(TCipher cipher, int mode, byte[] key, byte[] input) throws Exception {
    byte[] nonce = ByteBuffer.allocate(12).putLong(4, 7).array();
    cipher.init(mode, new TSecretKeySpec(key, "AES"), new TGCMParameterSpec(128, nonce));
    cipher.updateAAD(key);
    return cipher.doFinal(input);
  }

  @Test
  void randomLongsAndHexDigitsAreTheJdks() {
    SplittableRandom jdk = new SplittableRandom(-5);
    TSplittableRandom standIn = new TSplittableRandom(-5);
    for (int shift = 0; shift < 64; shift++) {
      long value = jdk.nextLong();
      assertThat(standIn.nextLong()).isEqualTo(value);
      String digits = HexFormat.of().toHexDigits(value >>> shift);
      assertThat(THexFormat.of().toHexDigits(value >>> shift)).isEqualTo(digits);
      assertThat(THexFormat.fromHexDigitsToLong(digits)).isEqualTo(value >>> shift);
      byte[] input = bytes(shift);
      assertThat(THexFormat.of().formatHex(input)).isEqualTo(HexFormat.of().formatHex(input));
    }
  }
}
