package org.coppice.simulator.net;

import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.DhKey;

/** Charges a machine's processor for the curve arithmetic of its handshakes. */
public record TimedCurves(Curves curves, Machine machine) implements Curves {
  /** A handshake takes four such steps at each end, and 0.65 ms on a small server's core. */
  private static final long STEP_NS = 160_000;

  @Override
  public boolean verify(byte[] publicKey, byte[] message, byte[] signature) {
    return curves.verify(publicKey, message, signature);
  }

  @Override
  public DhKey ephemeral(byte[] secret) {
    machine.spend(STEP_NS);
    return curves.ephemeral(secret);
  }

  @Override
  public byte[] agree(byte[] privateKey, byte[] ownPublicKey, byte[] peerPublicKey) {
    machine.spend(STEP_NS);
    return curves.agree(privateKey, ownPublicKey, peerPublicKey);
  }
}
