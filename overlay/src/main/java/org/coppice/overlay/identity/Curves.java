package org.coppice.overlay.identity;

import org.bouncycastle.math.ec.rfc7748.X25519;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** The costly public-key operations, apart so that many nodes in one process can share results. */
public interface Curves {
  /** Computes every answer. */
  Curves DIRECT =
      new Curves() {
        @Override
        public boolean verify(byte[] publicKey, byte[] message, byte[] signature) {
          return signature.length == Ed25519.SIGNATURE_SIZE
              && Ed25519.verify(signature, 0, publicKey, 0, message, 0, message.length);
        }

        @Override
        public byte[] agree(byte[] privateKey, byte[] ownPublicKey, byte[] peerPublicKey) {
          byte[] shared = new byte[X25519.POINT_SIZE];
          X25519.scalarMult(privateKey, 0, peerPublicKey, 0, shared, 0);
          return shared;
        }
      };

  /** The key pair for one handshake, from 32 secret bytes. */
  default DhKey ephemeral(byte[] secret) {
    return DhKey.of(secret);
  }

  /** Checks an Ed25519 signature. */
  boolean verify(byte[] publicKey, byte[] message, byte[] signature);

  /** The X25519 shared secret, which depends on the two public keys alone. */
  byte[] agree(byte[] privateKey, byte[] ownPublicKey, byte[] peerPublicKey);
}
