package org.coppice.overlay.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.WireReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The expected bytes come from dissononce 0.34.3, another implementation of Noise. */
class NoiseTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final byte[] NOTHING = {};

  private final Aead aead = new Aead();
  private final DhKey ephemeral = DhKey.of(Golden.filled(2));
  private final byte[] first = party(1).begin(ephemeral, bytes("first"));
  private final Noise.Answer answer =
      party(3).answer(first, DhKey.of(Golden.filled(4)), bytes("second"));

  @Test
  void theHandshakeAndItsKeysAreStandard() {
    Noise.Result initiator = party(1).finish(first, ephemeral, new WireReader(answer.message()));

    assertThat(HEX.formatHex(first))
        .isEqualTo(
            "ce8d3ad1ccb633ec7b70c17814a5c76ecd029685050d344745ba05870e587d59"
                + "a4e09292b651c278b9772c569f5fa9bb13d906b46ab68c9df9dc2b4409f8a2096669727374");
    assertThat(HEX.formatHex(answer.message()))
        .isEqualTo(
            "ac01b2209e86354fb853237b5de0f4fab13c7fcbf433a61c019369617fecf10b"
                + "1f97933851657cbbc45cb3269ca87fa5107a2b948f43b6b3f34408976a987e49"
                + "c2d6655aac844231d017f746830f7350f11fa0459b8d59bc4872bc416d8f7e329c1be74e70ff");
    assertThat(HEX.formatHex(aead.encrypt(initiator.sendKey(), 1, NOTHING, bytes("up"))))
        .isEqualTo("6b9113d8dc4dd212b3e871e0fb9aae3b8c1b");
    assertThat(HEX.formatHex(aead.encrypt(answer.result().sendKey(), 0, NOTHING, bytes("down"))))
        .isEqualTo("a6cdf0935b67fd05e7b8b4d6a4b7c225bb277ef3");
    assertThat(initiator.payload()).isEqualTo(bytes("second"));
    assertThat(initiator.receiveKey()).isEqualTo(answer.result().sendKey());
  }

  @Test
  void anAnswerWithAnyByteChangedIsRefused() {
    for (int at = 0; at < answer.message().length; at++) {
      byte[] changed = answer.message().clone();
      changed[at] ^= 1;
      assertThat(party(1).finish(first, ephemeral, new WireReader(changed))).isNull();
    }
  }

  /** The points of order 1, 2, 4 and 8, some of them written beyond the prime. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "0000000000000000000000000000000000000000000000000000000000000000",
        "0100000000000000000000000000000000000000000000000000000000000000",
        "e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800",
        "5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157",
        "ecffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
        "edffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
        "eeffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
      })
  void aKeyOfSmallOrderIsRefusedWhereverItStands(String point) {
    for (int at : new int[] {0, DhKey.BYTES}) {
      byte[] weak = first.clone();
      System.arraycopy(HEX.parseHex(point), 0, weak, at, DhKey.BYTES);
      assertThatThrownBy(() -> party(3).answer(weak, ephemeral, NOTHING))
          .isInstanceOf(MalformedException.class);
    }
    byte[] reply = answer.message().clone();
    System.arraycopy(HEX.parseHex(point), 0, reply, 0, DhKey.BYTES);
    assertThatThrownBy(() -> party(1).finish(first, ephemeral, new WireReader(reply)))
        .isInstanceOf(MalformedException.class);
  }

  @Test
  void aSessionTakesReorderedDatagramsOnceEach() {
    SessionKeys sender =
        new SessionKeys(
            party(1).finish(first, ephemeral, new WireReader(answer.message())), 1, 2, aead);
    SessionKeys receiver = new SessionKeys(answer.result(), 2, 1, aead);
    Random random = new Random(1);
    for (int round = 0; round < 10; round++) {
      List<byte[]> sealed =
          Stream.generate(() -> sender.seal(bytes("x"))).limit(300).collect(Collectors.toList());
      Collections.shuffle(sealed, random);
      assertThat(sealed).allMatch(datagram -> receiver.open(datagram, new Drops()) != null);
      assertThat(sealed).allMatch(datagram -> receiver.open(datagram, new Drops()) == null);
    }
  }

  private Noise party(int key) {
    return new Noise(DhKey.of(Golden.filled(key)), bytes("coppice/1"), Curves.DIRECT, aead);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }
}
