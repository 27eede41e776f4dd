package org.coppice.node.webrtc;

import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;

/**
 * Rations STUN answers and DTLS handshakes. Each subscriber has a share, and those that have proved
 * their address lately draw on a total of their own, which strangers cannot use up.
 */
final class Rations {
  static final long PROOF_LIFE_NS = Nanos.seconds(6 * 3600);
  private static final int MAX_PROVED = 16_384;
  private static final int MAX_SHARES = 4096;

  private final Timers timers;
  private final Recent<Address, Boolean> proved;
  private final Ration answers;
  private final Ration handshakes;

  Rations(Timers timers) {
    this.timers = timers;
    proved = new Recent<>(timers, MAX_PROVED, PROOF_LIFE_NS);
    answers = new Ration(500, 50);
    handshakes = new Ration(100, 10);
  }

  void onProved(Address address) {
    proved.put(address.subscriber(), true);
  }

  boolean isProved(Address address) {
    return proved.contains(address.subscriber());
  }

  boolean allowsAnswer(Address to) {
    return answers.take(to);
  }

  boolean allowsHandshake(Address with) {
    return handshakes.take(with);
  }

  static boolean hasNoShare(Address address) {
    return address.scope() == Address.Scope.LOOPBACK;
  }

  /** A total may be spent two seconds ahead, and a share four. */
  private final class Ration {
    private final TokenBucket forProved;
    private final TokenBucket forStrangers;
    private final Recent<Address, TokenBucket> shares =
        new Recent<>(timers, MAX_SHARES, Nanos.seconds(5));
    private final double share;

    Ration(double totalPerSecond, double sharePerSecond) {
      forProved = new TokenBucket(totalPerSecond, 2 * totalPerSecond);
      forStrangers = new TokenBucket(totalPerSecond, 2 * totalPerSecond);
      share = sharePerSecond;
    }

    boolean take(Address from) {
      long nowNs = timers.nowNs();
      TokenBucket total = isProved(from) ? forProved : forStrangers;
      return total.waitNs(1, nowNs) == 0
          && (hasNoShare(from) || shareOf(from).take(1, nowNs))
          && total.take(1, nowNs);
    }

    private TokenBucket shareOf(Address from) {
      return shares.renew(from.subscriber(), () -> new TokenBucket(share, 4 * share));
    }
  }
}
