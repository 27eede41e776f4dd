package org.coppice.overlay.link;

import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.util.Arrays;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * The handshake Noise_IX_25519_AESGCM_SHA256. IX takes one round trip, and the caller need not know
 * the other's key, which a channel's link does not hold.
 *
 * <pre>
 *   -> e, s
 *   <- e, ee, se, s, es
 * </pre>
 */
final class Noise {
  private static final byte[] NAME =
      Arrays.copyOf("Noise_IX_25519_AESGCM_SHA256".getBytes(StandardCharsets.US_ASCII), 32);

  /** What a finished handshake leaves: the peer's key and payload, and a key for each direction. */
  record Result(byte[] peerKey, byte[] payload, byte[] sendKey, byte[] receiveKey) {}

  /** The responder's result and the message that completes the initiator's. */
  record Answer(Result result, byte[] message) {}

  private final DhKey identity;
  private final byte[] prologue;
  private final Curves curves;
  private final Aead aead;
  private final Mac hmac;

  Noise(DhKey identity, byte[] prologue, Curves curves, Aead aead) {
    this.identity = identity;
    this.prologue = prologue;
    this.curves = curves;
    this.aead = aead;
    try {
      hmac = Mac.getInstance("HmacSHA256");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has HMAC-SHA256", e);
    }
  }

  DhKey ephemeral(byte[] secret) {
    return curves.ephemeral(secret);
  }

  /**
   * The first message. Its payload is in the clear, and is authentic only once a transport message
   * is.
   */
  byte[] begin(DhKey ephemeral, byte[] payload) {
    return new WireWriter()
        .raw(ephemeral.publicKey())
        .raw(identity.publicKey())
        .raw(payload)
        .toBytes();
  }

  Answer answer(byte[] first, DhKey ephemeral, byte[] payload) {
    State state = new State(first);
    state.mixHash(ephemeral.publicKey());
    state.mixKey(ephemeral, state.firstEphemeral);
    state.mixKey(ephemeral, state.firstStatic);
    WireWriter out =
        new WireWriter().raw(ephemeral.publicKey()).raw(state.encrypt(identity.publicKey()));
    state.mixKey(identity, state.firstEphemeral);
    out.raw(state.encrypt(payload));
    byte[][] keys = state.derive(new byte[0]);
    return new Answer(
        new Result(state.firstStatic, state.firstPayload, keys[1], keys[0]), out.toBytes());
  }

  /** Returns null if the second message does not answer the first. */
  @Nullable Result finish(byte[] first, DhKey ephemeral, WireReader second) {
    State state = new State(first);
    byte[] peerEphemeral = second.raw(DhKey.BYTES);
    state.mixHash(peerEphemeral);
    state.mixKey(ephemeral, peerEphemeral);
    state.mixKey(identity, peerEphemeral);
    byte[] peerKey = state.decrypt(second.raw(DhKey.BYTES + Aead.TAG_BYTES));
    if (peerKey == null) {
      return null;
    }
    state.mixKey(ephemeral, peerKey);
    byte[] payload = state.decrypt(second.raw(second.remaining()));
    byte[][] keys = state.derive(new byte[0]);
    return payload == null ? null : new Result(peerKey, payload, keys[0], keys[1]);
  }

  /**
   * Noise's symmetric state after the first message. In IX each key is used once: the nonce is 0.
   */
  private final class State {
    final byte[] firstEphemeral;
    final byte[] firstStatic;
    final byte[] firstPayload;
    private byte[] chain = NAME;
    private byte[] hash = NAME;
    private byte[] key = {};

    State(byte[] first) {
      WireReader in = new WireReader(first);
      firstEphemeral = in.raw(DhKey.BYTES);
      firstStatic = in.raw(DhKey.BYTES);
      firstPayload = in.raw(in.remaining());
      List.of(prologue, firstEphemeral, firstStatic, firstPayload).forEach(this::mixHash);
    }

    void mixHash(byte[] data) {
      hash = Sha256.of(hash, data);
    }

    /**
     * A key of small order gives the secret zero whatever the other key is (RFC 7748, 6.1). Its
     * sender could then use the session without having seen the reply, so from any address.
     */
    void mixKey(DhKey own, byte[] peer) {
      byte[] secret = curves.agree(own.privateKey(), own.publicKey(), peer);
      if (Arrays.areAllZeroes(secret, 0, secret.length)) {
        throw new MalformedException("key of small order");
      }
      byte[][] keys = derive(secret);
      chain = keys[0];
      key = keys[1];
    }

    byte[] encrypt(byte[] plain) {
      byte[] sealed = aead.encrypt(key, 0, hash, plain);
      mixHash(sealed);
      return sealed;
    }

    byte @Nullable [] decrypt(byte[] sealed) {
      byte[] plain = aead.decrypt(key, 0, hash, sealed);
      mixHash(sealed);
      return plain;
    }

    /** HKDF with two outputs. */
    byte[][] derive(byte[] input) {
      try {
        hmac.init(new SecretKeySpec(chain, "HmacSHA256"));
        hmac.init(new SecretKeySpec(hmac.doFinal(input), "HmacSHA256"));
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException("HMAC takes any key", e);
      }
      byte[] first = hmac.doFinal(new byte[] {1});
      hmac.update(first);
      return new byte[][] {first, hmac.doFinal(new byte[] {2})};
    }
  }
}
