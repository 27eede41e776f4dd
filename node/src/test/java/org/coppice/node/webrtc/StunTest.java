package org.coppice.node.webrtc;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The vectors are those of RFC 5769. */
class StunTest {
  private static final byte[] PASSWORD = "VOkJxbRl1RmTxUk/WvJxBt".getBytes(US_ASCII);
  private static final String TRANSACTION = "2112a442 b7e7a701bc34d686fa87dfae";
  private static final byte[] REQUEST =
      hex(
          "00010058"
              + TRANSACTION
              + "80220010 5354554e207465737420636c69656e74 00240004 6e0001ff"
              + "80290008 932ff9b151263b36 00060009 6576746a3a68367659202020"
              + "00080014 9aeaa70cbfd8cb56781ef2b5b2d3f249c1b571a2 80280004 e57a3bcf");

  static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  @Test
  void theSampleRequestIsSignedWithItsPasswordAndNoOther() {
    Stun request = Objects.requireNonNull(Stun.parse(REQUEST));
    assertThat(request.ufrag()).asString(US_ASCII).isEqualTo("evtj");
    assertThat(request.isSignedWith(PASSWORD)).isTrue();
    assertThat(request.isSignedWith(request.ufrag())).isFalse();
  }

  @Test
  void noRequestWithABitChangedOrItsEndCutPassesAsSigned() {
    for (int bit = 0; bit < 8 * (REQUEST.length - 8); bit++) {
      byte[] changed = REQUEST.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));
      Stun request = Stun.parse(changed);
      assertThat(request == null || !request.isSignedWith(PASSWORD)).as("bit %d", bit).isTrue();
      assertThat(Stun.parse(Arrays.copyOf(REQUEST, bit / 8))).isNull();
    }
    byte[] wrongFingerprint = REQUEST.clone();
    wrongFingerprint[REQUEST.length - 1]++;
    assertThat(Stun.parse(wrongFingerprint)).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "c0000201, 003c, 00200008 0001a147 e112a643, 2b91f599fd9e90c38c7489f92af9ba53f06be7d7, c07d4c96",
    "20010db8123456780011223344556677, 0048, 00200014 0002a147 0113a9faa5d3f179bc25f4b5bed2b9d9,"
        + " a382954e4be67bf11784c97c8292c275bfe3ed41, c8fb0b4c"
  })
  void answersAreMadeAsTheSampleResponsesAre(
      String ip, String length, String mapped, String integrity, String fingerprint) {
    String software = "8022000b 7465737420766563746f7220";
    String body = "0101" + length + TRANSACTION + software + mapped;
    assertThat(Stun.seal(hex(body), PASSWORD))
        .isEqualTo(hex(body + "00080014" + integrity + "80280004" + fingerprint));

    Stun request = Objects.requireNonNull(Stun.parse(REQUEST));
    assertThat(request.answer(Address.of(hex(ip), 32853), PASSWORD))
        .isEqualTo(Stun.seal(hex("01010000" + TRANSACTION + mapped), PASSWORD));
  }
}
