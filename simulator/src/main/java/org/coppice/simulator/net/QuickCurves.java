package org.coppice.simulator.net;

import java.util.Arrays;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.identity.Sha256;

/**
 * Real signatures, and a hash of the two public keys in place of X25519, which would take two
 * fifths of a large run's time. Only the bytes of the link keys differ, and no node's choice
 * depends on those.
 */
public final class QuickCurves implements Curves {
  private final Curves signatures = new SharedCurves();

  @Override
  public boolean verify(byte[] publicKey, byte[] message, byte[] signature) {
    return signatures.verify(publicKey, message, signature);
  }

  @Override
  public DhKey ephemeral(byte[] secret) {
    return new DhKey(secret, secret);
  }

  @Override
  public byte[] agree(byte[] privateKey, byte[] ownPublicKey, byte[] peerPublicKey) {
    return Arrays.compare(ownPublicKey, peerPublicKey) < 0
        ? Sha256.of(ownPublicKey, peerPublicKey)
        : Sha256.of(peerPublicKey, ownPublicKey);
  }
}
